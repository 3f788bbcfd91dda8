"""What a comparison's folder shows: panels, PDFs and LaTeX."""

import itertools
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import heurkit
from heurkit._compare.figures import figures
from heurkit._compare.report import write_report
from heurkit._compare.results import StudyResults
from heurkit._compare.study import plan, read_design
from heurkit._compare.summary import RunTable
from heurkit._compare.tables import tallies
from heurkit._config.document import read_document
from heurkit._report import latex
from heurkit._report.axis import axis_positions
from heurkit._report.panels import Table
from support import ROOT, write

ODD = r"[a]_b & 50% #1 $x^2$ {~} \end <é|κ> 東 --"


def findings(variants, costs, scales=(1,), **settings):
    """Made-up runs: the best cost is 1,000 at first, and `costs[variant][seed]` from then on."""
    instances = [{"name": f"x{scale}", "generate": {"stops": 3}} for scale in scales]
    tables = {"problem": {"kind": "mtw-tsp"}, "compare": {"instances": instances, **settings}}
    study = plan(read_design(read_document(tables | {"variants": variants})))
    records = [
        {"variant": name, "instance": f"x{scale}", "seed": seed, "moves": 30, "seconds": 3 + seed}
        | {"cost": scale * cost, "penalty": 0, "feasible": True}
        | {"neighborhoods": [{"kind": "k", "proposed": 20, "accepted": seed, "improving": 1}] * 2}
        | {
            "trace": {"moves": [10, 20, 30], "seconds": [1, 2 + seed, 3 + seed]}
            | {"best_cost": [scale * 1000, scale * cost, scale * cost], "temperature": [9, 3, 1]}
            | {"pressure": [len(name)] * 3, "penalty": [0] * 3, "best_penalty": [0] * 3}
        }
        for name, own in zip(study.variants, costs, strict=True)
        for scale in scales
        for seed, cost in enumerate(own)
    ]
    return StudyResults(study, RunTable(records, {}))


def panels(*arguments, **options):
    return {panel.name: panel for panel in figures(findings(*arguments, **options))}


PAIR = {"a": {}, "bb": {}}, [[98, 99, 100, 101, 102], [100, 101, 102, 103, 104]]


def test_curves_have_bands_on_a_scale_of_their_ends_and_flat_panels_go():
    found = panels(*PAIR)
    assert set(found) == {
        "cost",
        "runs",
        "cost-by-moves",
        "cost-by-seconds",
        "target",
        "temperature",
    }
    curves = found["cost-by-moves"]
    ends = [(one.pen.name, one.band[0][-1], one.y[-1], one.band[1][-1]) for one in curves.series]
    assert ends == [("a", 99, 100, 101), ("bb", 101, 102, 103)]
    assert curves.y_range == (99, 106)


def test_pooled_curves_are_relative_to_each_instance():
    curves = panels(*PAIR, scales=(1, 1000))["cost-by-moves"]
    assert [one.y[-1] for one in curves.series] == pytest.approx([0, 2])


@pytest.mark.parametrize(
    ("settings", "times"),
    [({}, [[2, 3, 4, 5], [2, 3]]), ({"target_gap": 2.1}, [[2, 3, 4], [2]])],
    ids=["the median, 101", "2.1% above 98"],
)
def test_the_share_at_the_target_steps_up_as_each_run_arrives(settings, times):
    for series, own in zip(panels(*PAIR, **settings)["target"].series, times, strict=True):
        assert series.x[2:-1:2] == own
        assert series.y[-1] == 20 * len(own)


def test_a_sweep_is_one_curve_beside_a_level_line():
    variants = {"a": {}, "s": {"sweep": {"pressure.ratio": [0.99, 0.5, 0.9]}}}
    found = panels(variants, [[100, 100], [103, 105], [110, 110], [97, 99]])
    level, curve = found["cost-by-pressure.ratio"].series
    assert (level.y, curve.pen.name) == ([0, 0], "s")
    assert curve.y == pytest.approx([10, -2, 4])
    assert [one.pen.name for one in found["cost-by-moves"].series] == ["a", "s ratio=0.9"]


@pytest.mark.parametrize(
    ("values", "gaps"),
    [
        ([1, 2, 4, 5], [1, 2, 1]),
        ([1, 10, 1000], [1, 2]),
        ([0.5, 0.9, 81 / 82], [1, 1]),
        ([0, 1, 1000], [1, 1]),
        (["b", "a", 3], [1, 1]),
    ],
)
def test_swept_values_stand_on_the_scale_that_suits_them(values, gaps):
    places = axis_positions(values)
    steps = [(b - a) / (places[1] - places[0]) for a, b in itertools.pairwise(places)]
    assert steps == pytest.approx(gaps)


def test_a_sweep_weakens_no_other_verdict():
    variants = {"a": {}, "b": {}, "s": {"sweep": {"pressure.ratio": [0.5, 0.9]}}}
    rows = findings(variants, [[9] * 6, [8] * 6, [7] * 6, [6] * 6]).rows_of()
    assert [row["p_holm"] for row in rows] == [None, 2 / 64, 4 / 64, 4 / 64]


def test_each_neighborhood_has_its_tallies():
    assert tallies(findings(*PAIR), ["x1"]).rows[:2] == [
        ["a", "k", "20", "10.00", "5.00"],
        ["a", "k #2", "20", "10.00", "5.00"],
    ]


def test_old_figures_go_and_the_user_s_stay():
    write("figures/mine.pdf", "mine")
    write_report(findings(*PAIR), Path())
    assert Path("figures/temperature.pdf").read_bytes().startswith(b"%PDF")
    write_report(findings(*PAIR, scales=(1, 2)), Path())
    assert not Path("figures/temperature.pdf").exists()
    assert Path("figures/mine.pdf").read_text() == "mine"
    content = Path("figures/on-x2.pdf").read_bytes()
    assert (b"/Count 6" in content, b"/Type3" in content) == (True, False)


def test_the_page_names_an_instance_that_has_no_best_known_cost(quick_comparisons):
    best = write("best.csv", "file,best\nx1,90")
    write_report(findings({"a": {}}, [[99]], scales=(1, 2), best=best), Path())
    assert "best.csv has no cost for x2, which" in Path("report.html").read_text("utf-8")


def test_a_folder_of_format_1_gets_the_new_report():
    shutil.copytree(ROOT / "tests" / "fixtures" / "format-1", ".", dirs_exist_ok=True)
    heurkit.compare("comparison.toml", "comparison")
    assert "ruin-recreate" in Path("comparison/summary.tex").read_text()
    assert "<polygon" in Path("comparison/report.html").read_text("utf-8")
    assert Path("comparison/figures/pressure.pdf").exists()


def test_names_are_escaped_for_latex():
    assert latex.escaped(ODD) == (
        r"{[}a{]}\_b \& 50\% \#1 \$x\textasciicircum{}2\$ \{\textasciitilde{}\} "
        r"\textbackslash{}end \textless{}\'{e}\textbar{}$\kappa$\textgreater{} {[U+6771]} -{}-"
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
@pytest.mark.parametrize("name", ["tables.tex", "paper.tex"])
def test_the_latex_compiles_alone_and_in_a_paper(name):
    every = "".join(map(chr, range(0x3FF)))
    rows = [[text, "-1.5e-07 ± 2", *["1234567.89"] * 9] for text in re.findall(".{9}", every, re.S)]
    write("tables.tex", latex.document([Table(ODD, [ODD[:20], *"abcdefghij"], rows * 4, note=ODD)]))
    write("paper.tex", r"\documentclass{article}\begin{document}\input{tables}End.\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert "too large" not in done.stdout
