"""Formats a summary as cells and sentences, for the terminal, the page and LaTeX."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from heurkit._compare.statistics import MIN_PAIRS
from heurkit._compare.summary import Row
from heurkit._compare.variants import Variant
from heurkit._config.document import format_value
from heurkit._report.panels import format_number


def _rounded(column: str, form: str) -> Callable[[Row], str]:
    return lambda row: "" if row[column] is None else format(row[column], form)


def _figure(column: str) -> Callable[[Row], str]:
    return lambda row: format_number(row[column])


def _estimate(name: str, form: str) -> Callable[[Row], str]:
    """A percentage, and the half width of its confidence interval."""

    def cell(row: Row) -> str:
        value, high = row[f"{name}_percent"], row[f"{name}_high"]
        if value is None:
            return ""
        return format(value, form) + ("" if high is None else f" ± {high - value:z.2f}")

    return cell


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
    "SD %": _rounded("spread_percent", ".2f"),
    "Penalty": _figure("penalty_mean"),
    "Change %": _estimate("change", "+z.2f"),
    "Gap %": _estimate("gap", "z.2f"),
    "Moves": _moves,
    "Seconds": _rounded("seconds_mean", ".2f"),
    "A": _rounded("effect", ".2f"),
    "p": _rounded("p_holm", ".2g"),
    "Verdict": lambda row: str(row["verdict"]),
}


def titles_for(rows: Sequence[Row], is_pooled: bool) -> list[str]:
    """The titles of the columns that are not empty. Pooled rows show no raw cost."""
    unfit = ("Min", "Mean", "Median", "SD") if is_pooled else ("SD %",)
    return [title for title, cell in CELLS.items() if title not in unfit and any(map(cell, rows))]


def conclusions(
    overall: Sequence[Row], variants: Mapping[str, Variant], baseline: str
) -> list[str]:
    """A sentence for each variant that was tested against the baseline, and one for each sweep."""
    base = next(row for row in overall if row["variant"] == baseline)
    sentences = []
    sweeps: dict[tuple[str, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for row in overall:
        if row["p"] is None:
            continue
        if point := variants[row["variant"]].point:
            word = row["verdict"].partition(" (")[0]
            sweeps[point.curve, point.key][word].append(format_value(point.value))
        else:
            sentences.append(sentence(row, base))
    for (name, key), verdicts in sweeps.items():
        parts = (f"{word} at {', '.join(values)}" for word, values in verdicts.items())
        sentences.append(f"{name} against {baseline}, by {key}: {'; '.join(parts)}.")
    return sentences


def sentence(row: Row, base: Row) -> str:
    """The conclusion for a row that was tested against `base`."""
    details = [
        row["verdict"],
        f"it wins {row['effect']:.0%} of match-ups by penalty, then cost",
        f"p = {row['p_holm']:.2g}",
    ]
    if row["change_percent"] is not None:
        details.append(f"mean cost {row['change_percent']:+z.2f}%")
        if row["change_low"] is not None:
            details[-1] += (
                f" (95% interval {row['change_low']:+z.2f} to {row['change_high']:+z.2f})"
            )
    if any(one["feasible"] < one["runs"] or one["failed"] for one in (row, base)):
        details.append(f"feasible {_feasible(row)} against {_feasible(base)}")
    if row["penalty_mean"] or base["penalty_mean"]:
        own, other = (format_number(one["penalty_mean"]) for one in (row, base))
        details.append(f"mean penalty {own} against {other}")
    if abs(row["moves_mean"] - base["moves_mean"]) > 0.05 * base["moves_mean"] > 0:
        details.append(f"it made {row['moves_mean'] / base['moves_mean']:.2f} times the moves")
    if row["runs"] < MIN_PAIRS:
        details.append(f"a difference cannot show in under {MIN_PAIRS} runs")
    return f"{row['variant']} against {base['variant']}: {'; '.join(details)}."
