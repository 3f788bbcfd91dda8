"""Whether tuning gained anything, and what to keep."""

import functools
from collections.abc import Sequence
from typing import Any

import attrs

from heurkit._compare.folder import Record
from heurkit._compare.formatting import conclusions, sentence
from heurkit._compare.results import Findings
from heurkit._compare.summary import OVERALL, Contrast, Row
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
        """The best trial's settings, unless they were behind the given ones in the end."""
        given, tuned = ranking.standings([*map(self._runs, self.setup.names(contest.name))])
        verdict = self._gains[contest]["verdict"]
        is_ahead = verdict.startswith("better") or (
            tuned < given and not verdict.startswith("worse")
        )
        if tuned.failed != given.failed:  # the test passes over failed runs
            is_ahead = tuned.failed < given.failed
        return contest.settings if is_ahead else {}

    def winner(self) -> Contest:
        """The variant whose kept settings did best in the closing comparison."""
        names = (self.setup.names(one.name)[bool(self.kept(one))] for one in self.contests)
        return self.contests[ranking.leader([*map(self._runs, names)])]

    def conclusions(self) -> list[str]:
        count = len(self.setup.held_back)
        where = "On new seeds" + f" and {count} held-back instance{'s' * (count > 1)}" * bool(count)
        places = [(where, self.closing, self._gains)]
        if familiar := self.familiar:
            places.append(("On the instances tuned on", familiar, self._gains_in(familiar)))
        found = []
        for contest in self.contests:
            found.append(self._headline(contest))
            for place, findings, gains in places if contest.settings else ():
                if (row := gains[contest])["p"] is not None:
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
        before = conclusions(closing.outcomes.tested(contrasts), variants, first)
        return before + conclusions(rows, variants, baseline)

    @functools.cached_property
    def _gains(self) -> dict[Contest, Row]:
        return self._gains_in(self.closing)

    def _gains_in(self, findings: Findings) -> dict[Contest, Row]:
        """Each variant tuned against itself as given. These tests are one family."""
        pairs = (self.setup.names(contest.name) for contest in self.contests)
        contrasts = [Contrast(OVERALL, findings.instances, tuned, given) for given, tuned in pairs]
        return dict(zip(self.contests, findings.outcomes.tested(contrasts), strict=True))

    def _runs(self, variant: str) -> list[Record]:
        return [run for run in self.closing.outcomes.records if run["variant"] == variant]

    def _headline(self, contest: Contest) -> str:
        whose = f" for {contest.name}" * self.setup.has_variants
        nothing = f"Nothing was gained{whose}"
        given, tuned = map(self.closing.row_of, self.setup.names(contest.name))
        if not contest.settings:
            return f"{nothing}: no trial beat the given settings, so they stay."
        if not self.kept(contest):
            return f"{nothing}: the best trial did not hold up, so the given settings stay."
        if tuned["failed"] < given["failed"]:
            return (
                f"Tuning helped{whose}: {tuned['failed']} runs fail, where {given['failed']} did."
            )
        if self._gains[contest]["verdict"].startswith("better"):
            return f"Tuning helped{whose}{', but no run is feasible' * (not tuned['feasible'])}."
        return f"{nothing} that these runs can show. The best trial is a little ahead, and is kept."
