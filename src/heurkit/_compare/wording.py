"""A summary in words and cells, the same for the terminal and the page."""

from collections.abc import Callable, Sequence
from typing import Any

from heurkit._compare.summary import OVERALL, Row
from heurkit._report.numbers import figure

_FEWEST_PAIRS = 6


def _rounded(column: str, form: str) -> Callable[[Row], str]:
    return lambda row: "" if row[column] is None else format(row[column], form)


def _figure(column: str) -> Callable[[Row], str]:
    return lambda row: figure(row[column])


def _feasible(row: Row) -> str:
    failed = f", {row['failed']} failed" if row["failed"] else ""
    return f"{row['feasible']}/{row['runs']}{failed}"


def _moves(row: Row) -> str:
    moves = row["moves_mean"]
    return "" if moves is None else f"{moves / 1e6:.2f}M" if moves >= 1e6 else f"{moves:,.0f}"


CELLS: dict[str, Callable[[Row], str]] = {
    "Variant": lambda row: str(row["variant"]),
    "Feasible": _feasible,
    "Min": _figure("cost_min"),
    "Mean": _figure("cost_mean"),
    "Median": _figure("cost_median"),
    "SD": _figure("cost_std"),
    "Penalty": _figure("penalty_mean"),
    "Gap %": _rounded("gap_percent", "z.2f"),
    "Moves": _moves,
    "Seconds": _rounded("seconds_mean", ".2f"),
    "A": _rounded("effect", ".2f"),
    "p": _rounded("p_holm", ".2g"),
    "Verdict": lambda row: str(row["verdict"]),
}


def titles_for(rows: Sequence[Row]) -> list[str]:
    """The columns in which some row has something to say."""
    return [title for title, cell in CELLS.items() if any(map(cell, rows))]


def conclusions(rows: Sequence[Row], baseline: str) -> list[str]:
    """A sentence for each variant that was tested against the baseline."""
    overall: dict[str, Any] = {row["variant"]: row for row in rows if row["instance"] == OVERALL}
    base, sentences = overall[baseline], []
    for variant, row in overall.items():
        if row["p"] is None:
            continue
        details = [
            f"it wins {row['effect']:.0%} of match-ups by penalty, then cost",
            f"p = {row['p_holm']:.2g}",
        ]
        if row["change_percent"] is not None:
            details.append(f"mean cost {row['change_percent']:+z.2f}%")
        if row["penalty_mean"] or base["penalty_mean"]:
            details.append(
                f"mean penalty {figure(row['penalty_mean'])} against {figure(base['penalty_mean'])}"
            )
        if abs(row["moves_mean"] - base["moves_mean"]) > 0.05 * base["moves_mean"] > 0:
            details.append(f"it made {row['moves_mean'] / base['moves_mean']:.2f} times the moves")
        if row["runs"] < _FEWEST_PAIRS:
            details.append(f"a difference cannot show in under {_FEWEST_PAIRS} runs")
        sentences.append(f"{variant} against {baseline}: {row['verdict']}; {'; '.join(details)}.")
    return sentences
