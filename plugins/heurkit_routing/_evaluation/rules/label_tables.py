"""Tables of labels. A kernel cannot build a tuple in a loop, so each width has a class."""

from typing import Any

import numpy as np

from heurkit import State, Values, kernel
from heurkit_routing._graph.rule import RuleLabel


class LabelTable(State):
    """Labels of one number. A subclass holds wider ones."""

    rows: Values

    @kernel(checked=False)
    def floats(self, x: Any) -> RuleLabel:
        """A row or a tuple of any numbers, as a tuple of floats."""
        return (float(x[0]),)

    @kernel(checked=False)
    def get(self, index: int) -> RuleLabel:
        return self.floats(self.rows[index])

    @kernel(checked=False)
    def put(self, index: int, label: RuleLabel) -> None:
        for column, number in enumerate(label):
            self.rows[index, column] = number


class _Two(LabelTable):
    @kernel(checked=False)
    def floats(self, x: Any) -> RuleLabel:
        return float(x[0]), float(x[1])


class _Three(LabelTable):
    @kernel(checked=False)
    def floats(self, x: Any) -> RuleLabel:
        return float(x[0]), float(x[1]), float(x[2])


class _Four(LabelTable):
    @kernel(checked=False)
    def floats(self, x: Any) -> RuleLabel:
        return float(x[0]), float(x[1]), float(x[2]), float(x[3])


class _Five(LabelTable):
    @kernel(checked=False)
    def floats(self, x: Any) -> RuleLabel:
        return float(x[0]), float(x[1]), float(x[2]), float(x[3]), float(x[4])


class _Six(LabelTable):
    @kernel(checked=False)
    def floats(self, x: Any) -> RuleLabel:
        a, b, c, d = float(x[0]), float(x[1]), float(x[2]), float(x[3])
        return a, b, c, d, float(x[4]), float(x[5])


class _Seven(LabelTable):
    @kernel(checked=False)
    def floats(self, x: Any) -> RuleLabel:
        a, b, c, d = float(x[0]), float(x[1]), float(x[2]), float(x[3])
        return a, b, c, d, float(x[4]), float(x[5]), float(x[6])


class _Eight(LabelTable):
    @kernel(checked=False)
    def floats(self, x: Any) -> RuleLabel:
        a, b, c, d = float(x[0]), float(x[1]), float(x[2]), float(x[3])
        return a, b, c, d, float(x[4]), float(x[5]), float(x[6]), float(x[7])


def label_table(length: int, width: int) -> LabelTable:
    by_width = LabelTable, _Two, _Three, _Four, _Five, _Six, _Seven, _Eight
    return by_width[width - 1](rows=np.zeros((length, width)))
