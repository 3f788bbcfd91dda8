"""The results of a study: its runs, their summary and the conclusions."""

import functools
from collections import defaultdict

import attrs

from heurkit._compare.formatting import conclusions
from heurkit._compare.study import Study
from heurkit._compare.summary import OVERALL, Row, RunTable
from heurkit._report.panels import Pen, pen


@attrs.frozen
class StudyResults:
    study: Study
    runs: RunTable

    @property
    def instances(self) -> list[str]:
        return list(self.study.design.instances)

    @functools.cached_property
    def rows(self) -> list[Row]:
        """The summary. Each sweep is its own family of tests, so it weakens no other verdict."""
        variants = self.study.variants.items()
        families = {name: one.curve if one.point else "" for name, one in variants}
        return self.runs.summary(families, self.instances, self.study.baseline)

    @functools.cached_property
    def representatives(self) -> list[str]:
        """The names of the variants, with each sweep represented by its best value."""
        curves = defaultdict(list)
        for row in self.rows_of():
            effect = 0.5 if row["variant"] == self.study.baseline else row["effect"] or 0
            curves[self.study.variants[row["variant"]].curve].append((effect, row["variant"]))
        return [max(points, key=lambda point: point[0])[1] for points in curves.values()]

    def rows_of(self, instance: str = OVERALL) -> list[Row]:
        return [row for row in self.rows if row["instance"] == instance]

    def row_of(self, variant: str, instance: str = OVERALL) -> Row:
        return next(row for row in self.rows_of(instance) if row["variant"] == variant)

    def pen(self, variant: str) -> Pen:
        """A variant's line style, which is the same in every figure and throughout a sweep."""
        curves = list(dict.fromkeys(one.curve for one in self.study.variants.values()))
        return pen(curves.index(self.study.variants[variant].curve), variant)

    def conclusions(self) -> list[str]:
        return conclusions(self.rows_of(), self.study.variants, self.study.baseline)
