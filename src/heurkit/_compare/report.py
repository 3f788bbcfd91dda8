"""`report.html`: the tables, the plots and the config, in one file that needs no network."""

import functools
import json
from collections import Counter
from pathlib import Path

from heurkit._base.credentials import without_credentials
from heurkit._base.files import read_text, write_whole
from heurkit._compare.findings import Findings
from heurkit._compare.summary import OVERALL, to_csv
from heurkit._compare.wording import CELLS, titles_for
from heurkit._report.page import render_page
from heurkit._report.panels import COLORS, distribution_panels, trace_panels


def publish(findings: Findings, path: Path) -> None:
    write_whole(path / "summary.csv", to_csv(findings.rows))
    write_whole(path / "report.html", _page(findings))


def withdraw(path: Path) -> None:
    for name in ("summary.csv", "report.html"):
        (path / name).unlink(missing_ok=True)


def _page(findings: Findings) -> bytes:
    study, records, rows = findings.study, findings.outcomes.records, findings.rows
    variants = list(study.variants)
    done = [record for record in records if "error" not in record]

    def section(instance: str) -> dict[str, object]:
        runs = {
            variant: [r for r in done if (r["instance"], r["variant"]) == (instance, variant)]
            for variant in variants
        }
        traces = {variant: [run["trace"] for run in own] for variant, own in runs.items()}
        return {
            "name": instance,
            "rows": [row for row in rows if row["instance"] == instance],
            "panels": [*distribution_panels(runs), *trace_panels(traces)],
        }

    errors = Counter((r["variant"], r["instance"], r["error"]) for r in records if "error" in r)
    path, dump = study.design.document.path, functools.partial(json.dumps, indent=1, default=str)
    overrides = study.design.document.overrides
    return render_page(
        "comparison.html",
        title=path.name if path else "Comparison",
        conclusions=findings.conclusions(),
        baseline=study.baseline,
        colors={variant: COLORS[index % len(COLORS)] for index, variant in enumerate(variants)},
        cells={title: CELLS[title] for title in titles_for(rows, False)},
        overall=[row for row in rows if row["instance"] == OVERALL],
        sections=[section(name) for name in dict.fromkeys(cell.instance for cell in study.cells)],
        errors=errors,
        source=without_credentials(read_text(path)) if path and path.is_file() else None,
        overrides=without_credentials(dump(overrides)) if overrides else None,
        seeds=study.design.settings.seeds,
        configs={cell.variant: dump(cell.config.tables()) for cell in study.cells[: len(variants)]},
        versions=sorted({pair for record in done for pair in record["versions"].items()}),
    )
