"""Writes a comparison's summary, page, figures and LaTeX into its folder."""

import functools
import itertools
import json
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from heurkit._base.credentials import without_credentials
from heurkit._base.files import read_text, write_atomically
from heurkit._compare import tables
from heurkit._compare.figures import figures
from heurkit._compare.results import StudyResults
from heurkit._compare.summary import to_csv
from heurkit._report import latex
from heurkit._report.page import render_page
from heurkit._report.panels import Panel, Table
from heurkit._report.picture import pdf

_FIGURES, _LISTING = "figures", ".written"
_ON_FIGURES = (
    "A hollow dot is, or includes, an infeasible run. Against moves or seconds, a curve is the "
    "median of the runs, and its band their middle half; the scale fits their end. Other bands and "
    "bars are 95% confidence intervals. The best solution is that of least penalty, so its cost "
    "can rise. A panel that is flat for all variants is left out."
)
_ON_SWEEPS = " Outside its own curves, a sweep is shown by its best value."


class Section(NamedTuple):
    title: str
    tables: Sequence[Table]
    panels: Sequence[Panel]
    note: str = ""


def write_report(
    results: StudyResults,
    path: Path,
    conclusions: Sequence[str] | None = None,
    extras: Sequence[Section] = (),
    doubts: Sequence[str] = (),
) -> None:
    names = results.instances
    others = [*[tables.by_instance(results)] * (len(names) > 1), tables.tallies(results, names)]
    is_swept = len(results.representatives) < len(results.study.variants)
    note = _ON_FIGURES + _ON_SWEEPS * is_swept
    overall = Section("Overall", [tables.summary(results), *others], figures(results), note)
    instances = [_section(results, name) for name in names] if names[1:] else []
    page = render_page(
        "comparison.html",
        conclusions=conclusions or results.conclusions(),
        warnings=[without_credentials(text) for text in (*doubts, *results.study.warnings)],
        sections=[overall, *extras],
        instances=instances,
        **_provenance(results),
    )
    more = (table for section in extras for table in section.tables)
    printed = [tables.summary(results, is_narrow=True), *others, *more]
    delete_report(path)
    write_atomically(path / "summary.csv", to_csv(results.rows))
    write_atomically(path / "summary.tex", latex.document(printed))
    write_atomically(path / "report.html", page)
    _draw(_files([overall, *extras], instances), path / _FIGURES)


def delete_report(path: Path) -> None:
    listing = path / _FIGURES / _LISTING
    for name in listing.read_text("utf-8", "replace").split() if listing.is_file() else []:
        if re.fullmatch(r"[a-z0-9-]+\.pdf", name):
            listing.with_name(name).unlink(missing_ok=True)
    for file in (listing, path / "summary.csv", path / "summary.tex", path / "report.html"):
        file.unlink(missing_ok=True)


def _section(results: StudyResults, name: str) -> Section:
    own = tables.summary(results, name), tables.tallies(results, [name])
    return Section(name, own, figures(results, name))


def _files(sections: Sequence[Section], instances: Sequence[Section]) -> dict[str, Sequence[Panel]]:
    named: list[tuple[str, Sequence[Panel]]] = [
        *((panel.name, [panel]) for section in sections for panel in section.panels),
        *((f"on {section.title}", section.panels) for section in instances if section.panels),
    ]
    files: dict[str, Sequence[Panel]] = {}
    for name, panels in named:
        slug = _slug(name)
        names = itertools.chain([slug], (f"{slug}-{number}" for number in itertools.count(2)))
        files[next(f"{one}.pdf" for one in names if f"{one}.pdf" not in files)] = panels
    return files


def _slug(name: str) -> str:
    """A file name that any system and `\\includegraphics` take."""
    return "-".join(re.findall(r"[a-z0-9]+", name.lower()[:120]))


def _draw(files: dict[str, Sequence[Panel]], folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    write_atomically(folder / _LISTING, "\n".join(files).encode())
    for name, panels in files.items():
        write_atomically(folder / name, pdf(panels))


def _provenance(results: StudyResults) -> dict[str, Any]:
    """Template values for the config, seeds, versions and failures of a study."""
    study, records = results.study, results.runs.records
    path, overrides = study.design.document.path, study.design.document.overrides
    dump = functools.partial(json.dumps, indent=1, default=str)
    first_cells = (cell for cell in study.cells if cell.instance == results.instances[0])
    return {
        "title": path.name if path else "Comparison",
        "errors": Counter(
            (r["variant"], r["instance"], r["error"]) for r in records if "error" in r
        ),
        "source": without_credentials(read_text(path)) if path and path.is_file() else None,
        "overrides": without_credentials(dump(overrides)) if overrides else None,
        "seeds": sorted({record["seed"] for record in records}),
        "configs": {cell.variant: dump(cell.config.tables()) for cell in first_cells},
        "versions": sorted({pair for run in records for pair in run.get("versions", {}).items()}),
    }
