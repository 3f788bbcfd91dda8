"""Decides from the final test whether tuning gained anything, and which settings to keep."""

import functools
from collections.abc import Sequence
from typing import Any

import attrs

from heurkit._compare.folder import Record
from heurkit._compare.formatting import conclusions, sentence
from heurkit._compare.results import StudyResults
from heurkit._compare.summary import OVERALL, Contrast, Row
from heurkit._tune import ranking
from heurkit._tune.setup import Setup
from heurkit._tune.trials import VariantTrials


@attrs.frozen
class Validation:
    setup: Setup
    searches: Sequence[VariantTrials]
    test: StudyResults
    """The final test, on the held-out instances if there are any."""
    training: StudyResults | None
    """The final test on the training instances, if some are held out."""

    def kept(self, search: VariantTrials) -> dict[str, Any]:
        """The best trial's settings, or none if the final test favors the untuned ones."""
        given, tuned = ranking.scores([*map(self._runs, self.setup.names(search.name))])
        verdict = self._gains[search]["verdict"]
        is_ahead = verdict.startswith("better") or (
            tuned < given and not verdict.startswith("worse")
        )
        if tuned.failed != given.failed:  # the test ignores failed runs
            is_ahead = tuned.failed < given.failed
        return search.settings if is_ahead else {}

    def winner(self) -> VariantTrials:
        """The variant whose kept settings did best in the final test."""
        names = (self.setup.names(one.name)[bool(self.kept(one))] for one in self.searches)
        return self.searches[ranking.leader([*map(self._runs, names)])]

    def conclusions(self) -> list[str]:
        count = len(self.setup.holdout)
        where = "On new seeds" + f" and {count} held-back instance{'s' * (count > 1)}" * bool(count)
        places = [(where, self.test, self._gains)]
        if training := self.training:
            places.append(("On the instances tuned on", training, self._gains_in(training)))
        found = []
        for search in self.searches:
            found.append(self._headline(search))
            for place, results, gains in places if search.settings else ():
                if (row := gains[search])["p"] is not None:
                    given = results.row_of(self.setup.names(search.name)[0])
                    found.append(f"{place}, {sentence(row, given)}")
        return found + [f"{where}, {text}" for text in self._between_variants()]

    def _between_variants(self) -> list[str]:
        """Conclusions that compare the variants: untuned, then tuned, then the sweeps."""
        test, variants = self.test, self.test.study.variants
        names = [self.setup.names(search.name)[0] for search in self.searches]
        first, baseline = self.setup.names(self.setup.baseline)[0], test.study.baseline
        contrasts = [Contrast(OVERALL, test.instances, name, first) for name in names]
        rows = [
            row
            for row in test.rows_of()
            if row["variant"] == baseline
            or variants[row["variant"]].point
            or (names[1:] and row["variant"] not in names)
        ]
        before = conclusions(test.runs.tested(contrasts), variants, first)
        return before + conclusions(rows, variants, baseline)

    @functools.cached_property
    def _gains(self) -> dict[VariantTrials, Row]:
        return self._gains_in(self.test)

    def _gains_in(self, results: StudyResults) -> dict[VariantTrials, Row]:
        """Test each tuned variant against its untuned version, as one family of tests."""
        pairs = (self.setup.names(search.name) for search in self.searches)
        contrasts = [Contrast(OVERALL, results.instances, tuned, given) for given, tuned in pairs]
        return dict(zip(self.searches, results.runs.tested(contrasts), strict=True))

    def _runs(self, variant: str) -> list[Record]:
        return [run for run in self.test.runs.records if run["variant"] == variant]

    def _headline(self, search: VariantTrials) -> str:
        suffix = f" for {search.name}" * self.setup.has_variants
        nothing = f"Nothing was gained{suffix}"
        given, tuned = map(self.test.row_of, self.setup.names(search.name))
        if not search.settings:
            return f"{nothing}: no trial beat the given settings, so they stay."
        if not self.kept(search):
            return f"{nothing}: the best trial did not hold up, so the given settings stay."
        if tuned["failed"] < given["failed"]:
            return (
                f"Tuning helped{suffix}: {tuned['failed']} runs fail, where {given['failed']} did."
            )
        if self._gains[search]["verdict"].startswith("better"):
            return f"Tuning helped{suffix}{', but no run is feasible' * (not tuned['feasible'])}."
        return f"{nothing} that these runs can show. The best trial is a little ahead, and is kept."
