"""The tables of a comparison's report."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from heurkit._compare.formatting import CELLS, titles_for
from heurkit._compare.results import StudyResults
from heurkit._compare.summary import OVERALL, Row
from heurkit._interfaces.result import MOVE_COUNTS
from heurkit._report.panels import BETTER, WORSE, Table


def summary(results: StudyResults, instance: str = OVERALL, is_narrow: bool = False) -> Table:
    """The summary table. A narrow one fits a printed page, and shows a verdict as a mark."""
    rows, names = results.rows_of(instance), results.instances
    is_pooled = instance == OVERALL and len(names) > 1
    omitted = ("Verdict", "Median", "Moves") if is_narrow else ("Verdict",)
    titles = [title for title in titles_for(rows, is_pooled) if title not in omitted]

    def cells(row: Row) -> list[str]:
        verdict = _mark(row) if is_narrow else f"{_mark(row)} {row['verdict']}".strip()
        return [*(CELLS[title](row) for title in titles), verdict]

    notes = (
        f"The baseline is {results.study.baseline}. Change is that of the mean cost from it",
        ", averaged over instances, and SD the spread between seeds" * is_pooled,
        ". Costs cover all runs, so read them beside the mean penalty.",
        " Gap is that of the feasible runs to the best known cost." * ("Gap %" in titles),
        " ± is a 95% confidence interval. With runs ranked by penalty, then cost, A is the chance"
        " of beating the baseline, and p is from Wilcoxon's signed-rank test with Holm's"
        f" correction. {BETTER} is better and {WORSE} worse, at p < 0.05.",
    )
    title = f"Results on {len(names)} instances" if is_pooled else f"Results on {names[0]}"
    columns = [*titles, "" if is_narrow else "Verdict"]
    return Table(title, columns, [*map(cells, rows)], (0, len(titles)), "".join(notes))


def by_instance(results: StudyResults) -> Table:
    def cell(row: Row) -> str:
        if not row["runs"]:
            return "failed"
        spread = f" ({CELLS['SD'](row)})" if row["cost_std"] is not None else ""
        star = "*" * (row["feasible"] < row["runs"])
        return f"{CELLS['Mean'](row)}{spread}{star} {_mark(row)}".strip()

    rows = [
        [
            name,
            *(
                cell(row)
                for row in results.rows_of(name)
                if row["variant"] in results.representatives
            ),
        ]
        for name in results.instances
    ]
    note = (
        f"The standard deviation is in parentheses. {BETTER} is better and {WORSE} worse than "
        f"{results.study.baseline}. * Some runs are not feasible."
    )
    return Table("Mean cost by instance", ["Instance", *results.representatives], rows, note=note)


def tallies(results: StudyResults, instances: Sequence[str]) -> Table:
    rows = []
    for variant in results.representatives:
        runs = results.runs.finished(variant, *instances)
        totals: dict[str, Counter[str]] = defaultdict(Counter)
        for run in runs:
            seen: Counter[str] = Counter()
            for own in run["neighborhoods"]:
                seen[kind := own["kind"]] += 1
                name = kind if seen[kind] == 1 else f"{kind} #{seen[kind]}"
                totals[name].update({count: own[count] for count in MOVE_COUNTS})
        for name, total in totals.items():
            shares = (100 * total[count] / (total["proposed"] or 1) for count in MOVE_COUNTS[1:])
            proposed = f"{total['proposed'] / len(runs):,.0f}"
            rows.append([variant, name, proposed, *(f"{share:.2f}" for share in shares)])
    columns = "Variant", "Neighborhood", "Proposed", "Accepted %", "Improving %"
    note = "Proposed is the mean number of moves in a run, and the others are shares of those."
    return Table("Neighborhoods", columns, rows, (0, 1), note)


def _mark(row: Row) -> str:
    return {"better": BETTER, "worse": WORSE}.get(row["verdict"].split()[0], "")
