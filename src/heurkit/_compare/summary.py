"""The rows of `summary.csv`: each variant on each instance, and overall."""

import csv
import io
import math
import statistics
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from heurkit._compare.folder import Record
from heurkit._compare.intervals import change_of, mean_of
from heurkit._compare.statistics import Block, holm, paired_test, verdict

Row: TypeAlias = dict[str, Any]

OVERALL = "overall"
COLUMNS = (
    *("instance", "variant", "runs", "failed", "feasible"),
    *("cost_min", "cost_mean", "cost_median", "cost_std", "penalty_mean", "penalty_min"),
    *("gap_percent", "moves_mean", "seconds_mean"),
    *("change_percent", "effect", "p", "p_holm", "verdict"),
    *("change_low", "change_high", "gap_low", "gap_high", "spread_percent"),
)


class Contrast(NamedTuple):
    title: str
    instances: Sequence[str]
    variant: str
    baseline: str
    family: str = ""
    """The family of tests, which share one Holm correction."""


class RunTable:
    def __init__(self, records: Sequence[Record], best: Mapping[str, float]) -> None:
        self.records, self.best = records, best
        self._cells: dict[tuple[str, str], list[Record]] = defaultdict(list)
        for record in records:
            self._cells[record["variant"], record["instance"]].append(record)

    def finished(self, variant: str, *instances: str) -> list[Record]:
        return [r for one in instances for r in self._cells[variant, one] if "error" not in r]

    def summary(
        self, families: Mapping[str, str], instances: Sequence[str], baseline: str
    ) -> list[Row]:
        """Rows by instance, then overall. `families` gives each variant's family of tests."""

        def contrasts(title: str, group: Sequence[str]) -> list[Contrast]:
            return [Contrast(title, group, name, baseline, own) for name, own in families.items()]

        each = [contrast for one in instances for contrast in contrasts(one, [one])]
        return self.tested(each) + self.tested(contrasts(OVERALL, instances))

    def tested(self, contrasts: Sequence[Contrast]) -> list[Row]:
        rows, families = [self._describe(contrast) for contrast in contrasts], defaultdict(list)
        for row, contrast in zip(rows, contrasts, strict=True):
            if contrast.variant == contrast.baseline:
                row["verdict"] = "baseline"
            elif blocks := self._blocks(contrast):
                families[contrast.family].append((row, paired_test(blocks)))
                costs = [[(mine[1], theirs[1]) for mine, theirs in block] for block in blocks]
                row["change_percent"], row["change_low"], row["change_high"] = change_of(costs)
        for tests in families.values():
            for (row, test), p in zip(tests, holm([test.p for _, test in tests]), strict=True):
                row.update(effect=test.effect, p=test.p, p_holm=p, verdict=verdict(test, p))
        return rows

    def _describe(self, contrast: Contrast) -> Row:
        """Descriptive statistics. Costs cover all finished runs, and gaps the feasible ones."""
        title, instances, variant, *_ = contrast
        done = self.finished(variant, *instances)
        begun = sum(len(self._cells[variant, one]) for one in instances)
        row: Row = dict.fromkeys(COLUMNS)
        row.update(instance=title, variant=variant, runs=len(done), failed=begun - len(done))
        row.update(feasible=sum(record["feasible"] for record in done), verdict="not tested")
        if not done:
            return row
        # The least cost is that of the best run, never that of a cheap and infeasible one.
        row["penalty_min"], row["cost_min"] = min((run["penalty"], run["cost"]) for run in done)
        row["cost_median"] = statistics.median(run["cost"] for run in done)
        for name in ("cost", "penalty", "moves", "seconds"):
            row[f"{name}_mean"] = statistics.fmean(run[name] for run in done)
        costs = [[run["cost"] for run in self.finished(variant, one)] for one in instances]
        spreads = [(statistics.stdev(own), statistics.fmean(own)) for own in costs if own[1:]]
        row["cost_std"] = _root_mean_square([std for std, _ in spreads])
        row["spread_percent"] = _root_mean_square(
            [100 * std / mean for std, mean in spreads if mean]
        )
        gaps = [own for one in instances if (own := self._gaps(variant, one))]
        row["gap_percent"], row["gap_low"], row["gap_high"] = mean_of(gaps, [*map(len, gaps)])
        return row

    def _gaps(self, variant: str, instance: str) -> list[float]:
        known, runs = self.best.get(instance), self.finished(variant, instance)
        return [100 * (r["cost"] - known) / abs(known) for r in runs if r["feasible"] and known]

    def _blocks(self, contrast: Contrast) -> list[Block]:
        blocks: list[Block] = []
        for instance in contrast.instances:
            mine, theirs = (
                {
                    run["seed"]: (run["penalty"], run["cost"])
                    for run in self.finished(side, instance)
                }
                for side in (contrast.variant, contrast.baseline)
            )
            if seeds := sorted(mine.keys() & theirs.keys()):
                blocks.append([(mine[seed], theirs[seed]) for seed in seeds])
        return blocks


def _root_mean_square(values: Sequence[float]) -> float | None:
    return math.hypot(*values) / math.sqrt(len(values)) if values else None


def to_csv(rows: Sequence[Row]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(rows[0])
    writer.writerows(map(_cell, row.values()) for row in rows)
    return text.getvalue().encode()


def _cell(value: Any) -> Any:
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
        return f"'{value}"  # or a spreadsheet would run the name as a formula
    return f"{value:.10g}" if isinstance(value, float) else value
