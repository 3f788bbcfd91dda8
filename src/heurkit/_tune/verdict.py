"""Whether tuning gained anything, and what to keep."""

from collections.abc import Sequence
from typing import Any

import attrs

from heurkit._compare.findings import Findings
from heurkit._compare.summary import OVERALL, Contrast, Row
from heurkit._compare.wording import conclusions, sentence
from heurkit._tune import ranking
from heurkit._tune.setup import Setup
from heurkit._tune.trials import Contest


@attrs.frozen
class Verdict:
    setup: Setup
    contests: Sequence[Contest]
    closing: Findings
    """On the held-back instances, if there are any."""
    familiar: Findings | None
    """Then, on those that were tuned on."""

    def kept(self, contest: Contest) -> dict[str, Any]:
        """The best trial's settings, unless they proved worse than the given ones."""
        is_worse = self._gains(self.closing)[contest]["verdict"].startswith("worse")
        return {} if is_worse else contest.settings

    def winner(self) -> Contest:
        """The variant whose kept settings did best in the closing comparison."""
        names = (self.setup.names(one.name)[bool(self.kept(one))] for one in self.contests)
        runs = self.closing.outcomes.records
        entries = [[run for run in runs if run["variant"] == name] for name in names]
        return self.contests[ranking.leader(entries)]

    def conclusions(self) -> list[str]:
        count = len(self.setup.held_back)
        where = "On new seeds" + f" and {count} held-back instance{'s' * (count > 1)}" * bool(count)
        places = [(where, self.closing), ("On the instances tuned on", self.familiar)]
        found = []
        for contest in self.contests:
            found.append(self._headline(contest))
            for place, findings in places if contest.settings else ():
                if findings and (row := self._gains(findings)[contest])["p"] is not None:
                    given = findings.row_of(self.setup.names(contest.name)[0])
                    found.append(f"{place}, {sentence(row, given)}")
        return found + [f"{where}, {text}" for text in self._between_variants()]

    def _between_variants(self) -> list[str]:
        """As they were given, then tuned, and the sweeps."""
        closing, variants = self.closing, self.closing.study.variants
        names = [self.setup.names(contest.name)[0] for contest in self.contests]
        first, baseline = self.setup.names(self.setup.baseline)[0], closing.study.baseline
        contrasts = [Contrast(OVERALL, closing.instances, name, first) for name in names]
        rows = [
            row
            for row in closing.rows_of()
            if row["variant"] == baseline
            or variants[row["variant"]].point
            or (names[1:] and row["variant"] not in names)
        ]
        before = conclusions(closing.outcomes.family(contrasts), variants, first)
        return before + conclusions(rows, variants, baseline)

    def _gains(self, findings: Findings) -> dict[Contest, Row]:
        """Each variant tuned against itself as given. These tests are one family."""
        pairs = (self.setup.names(contest.name) for contest in self.contests)
        contrasts = [Contrast(OVERALL, findings.instances, tuned, given) for given, tuned in pairs]
        return dict(zip(self.contests, findings.outcomes.family(contrasts), strict=True))

    def _headline(self, contest: Contest) -> str:
        whose = f" for {contest.name}" * self.setup.has_variants
        verdict = self._gains(self.closing)[contest]["verdict"]
        if not contest.settings:
            return f"Nothing was gained{whose}: no trial beat the given settings."
        if verdict.startswith("better"):
            return f"Tuning helped{whose}."
        if verdict.startswith("worse"):
            return f"Nothing was gained{whose}: the best trial proved worse, and is not kept."
        return f"Nothing was gained{whose} that these runs can show."
