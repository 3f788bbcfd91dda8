"""The rows of `summary.csv`: each variant on each instance, and overall."""

import csv
import io
import math
import statistics
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from heurkit._base.errors import InputError
from heurkit._base.files import read_text
from heurkit._compare.folder import Record
from heurkit._compare.statistics import Block, holm, paired_test, verdict

Row: TypeAlias = dict[str, Any]

OVERALL = "overall"
COLUMNS = (
    *("instance", "variant", "runs", "failed", "feasible"),
    *("cost_min", "cost_mean", "cost_median", "cost_std", "penalty_mean", "penalty_min"),
    *("gap_percent", "moves_mean", "seconds_mean"),
    *("change_percent", "effect", "p", "p_holm", "verdict"),
)


def summarize(
    records: Sequence[Record],
    variants: Sequence[str],
    instances: Sequence[str],
    baseline: str,
    best: Mapping[str, float],
) -> list[Row]:
    """The tests by instance are one family for Holm's correction, and the overall ones another."""
    cells: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for record in records:
        cells[record["instance"], record["variant"]].append(record)

    def family(groups: Mapping[str, Sequence[str]]) -> list[Row]:
        rows, tested = [], []
        for name, group in groups.items():
            for variant in variants:
                row = _describe(
                    name, variant, [r for one in group for r in cells[one, variant]], best
                )
                rows.append(row)
                blocks = [_pairs(cells[one, variant], cells[one, baseline]) for one in group]
                if variant == baseline:
                    row["verdict"] = "baseline"
                elif blocks := [block for block in blocks if block]:
                    tested.append((row, paired_test(blocks)))
                    row["change_percent"] = _change(blocks)
        for (row, test), adjusted in zip(tested, holm([test.p for _, test in tested]), strict=True):
            row.update(
                effect=test.effect, p=test.p, p_holm=adjusted, verdict=verdict(test, adjusted)
            )
        return rows

    return family({instance: [instance] for instance in instances}) + family({OVERALL: instances})


def _describe(instance: str, variant: str, records: list[Record], best: Mapping[str, float]) -> Row:
    """Cost covers all finished runs, to be read beside the penalty. Gaps cover the feasible."""
    done = [record for record in records if "error" not in record]
    row: Row = dict.fromkeys(COLUMNS)
    row.update(instance=instance, variant=variant, runs=len(done), failed=len(records) - len(done))
    row.update(feasible=sum(record["feasible"] for record in done), verdict="not tested")
    if not done:
        return row
    costs = [record["cost"] for record in done]
    gaps = [
        100 * (record["cost"] - known) / abs(known)
        for record in done
        if record["feasible"] and (known := best.get(record["instance"]))
    ]
    # The least cost is that of the best run, never that of a cheap and infeasible one.
    row["penalty_min"], row["cost_min"] = min(
        (record["penalty"], record["cost"]) for record in done
    )
    row.update(cost_mean=statistics.fmean(costs), cost_median=statistics.median(costs))
    row["cost_std"] = statistics.stdev(costs) if len(costs) > 1 else None
    row["gap_percent"] = statistics.fmean(gaps) if gaps else None
    for name in ("penalty", "moves", "seconds"):
        row[f"{name}_mean"] = statistics.fmean(record[name] for record in done)
    return row


def _pairs(own: list[Record], baseline: list[Record]) -> Block:
    mine, theirs = (
        {r["seed"]: (r["penalty"], r["cost"]) for r in records if "error" not in r}
        for records in (own, baseline)
    )
    return [(mine[seed], theirs[seed]) for seed in sorted(mine.keys() & theirs.keys())]


def _change(blocks: Sequence[Block]) -> float | None:
    """The change in mean cost from the baseline's, averaged over instances."""
    totals = [[sum(pair[side][1] for pair in block) for side in (0, 1)] for block in blocks]
    changes = [100 * (mine - theirs) / abs(theirs) for mine, theirs in totals if theirs]
    return statistics.fmean(changes) if changes else None


def to_csv(rows: Sequence[Row]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    writer.writerows([_cell(row[column]) for column in COLUMNS] for row in rows)
    return text.getvalue().encode()


def _cell(value: Any) -> Any:
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
        return f"'{value}"  # or a spreadsheet would run the name as a formula
    return f"{value:.10g}" if isinstance(value, float) else value


def read_best(path: Path, instances: Sequence[str]) -> dict[str, float]:
    """Best known costs by instance. A file is matched by its name, with or without the suffix."""
    text = read_text(path, 1 << 24).strip()
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    try:
        header, *rows = [*csv.reader(io.StringIO(text), delimiter=delimiter)] or [[]]
    except csv.Error as error:
        raise InputError(f"{path}: not a CSV file: {error}") from None
    titles = [title.strip().lower() for title in header]
    name = next((title for title in ("file", "instance", "name") if title in titles), None)
    if name is None or "best" not in titles:
        raise InputError(f"{path}: the first row must name the columns file and best")
    known = {}
    for number, cells in enumerate(rows, 2):
        row = dict(zip(titles, map(str.strip, cells), strict=False))
        if not (row.get(name) and row.get("best")):
            continue
        try:
            cost = float(row["best"] if delimiter == "," else row["best"].replace(",", "."))
        except ValueError:
            cost = math.nan
        if not math.isfinite(cost):
            raise InputError(f"{path}: row {number}: {row['best']!r} is not a number")
        known[Path(row[name]).name] = cost
    found = {one: known.get(one, known.get(Path(one).stem)) for one in instances}
    return {instance: cost for instance, cost in found.items() if cost is not None}
