"""The folder with a page for each driver."""

import base64
import re
import shutil
import urllib.parse
from pathlib import Path

import attrs
import pytest

from heurkit._cli import main
from heurkit_mtwtsp import MtwVrp
from heurkit_routing import Instance, Vehicle
from heurkit_routing_io._views import page
from office import Office
from plans import at, day_with_a_collection, office_day, solved
from support import write

FOLDER = Path("plan-drivers")


@pytest.fixture
def _no_pictures(monkeypatch):
    for name in ("map_figure", "timeline_figure"):
        monkeypatch.setattr(page, name, lambda *_, **__: None)
    monkeypatch.setattr(page, "_encoded", lambda _: "data:,")


def files():
    return sorted(path.name for path in FOLDER.iterdir())


def day_of(*ids, stops=None):
    """Each van serves one stop, as long as there are any."""
    vans = [Vehicle(id, at(0, "Depot"), max_stops=1) for id in ids]
    return Instance([at(n + 1, n) for n in range(stops or len(ids))], vans)


def all_of(path):
    """A page's markup, and that of its pictures."""
    text = path.read_text("utf-8")
    pictures = re.findall(r'base64,([^"]+)', text)
    return re.sub(r'base64,[^"]+', "", text) + "".join(
        base64.b64decode(one).decode() for one in pictures
    )


@pytest.mark.parametrize("has_other_route", [True, False])
def test_a_page_holds_one_route_and_nothing_of_other_stops(has_other_route, monkeypatch):
    """The map of the only route must not pass for that of the whole plan."""
    monkeypatch.setattr(page, "_map", lambda *_, **__: None)
    monkeypatch.setattr(page, "_timelines", lambda _: [])
    day = office_day(warnings=["Farm looks odd"], notes=["Quarry was read"])
    if not has_other_route:
        day = attrs.evolve(day, vehicles=day.vehicles[::2])
    solved(day).write("plan.html")
    assert files() == ["Bo.html", "Cold.html"][not has_other_route :]
    text = all_of(FOLDER / "Cold.html")
    assert not re.search("Farm|Quarry|crane|Spare|1e3|×", text)
    facts = "00123", "=Inn", "tel:+358401234567", "Distance 60.0 km", ">50 kg,<", "chilled", "<svg"
    assert [fact for fact in facts if fact not in text] == []
    office = Path("plan.html").read_text("utf-8")
    assert all(name in office for name in ("00123", "Farm", "Quarry", "Spare stays in"))


@pytest.mark.usefixtures("_no_pictures")
class TestTheFolder:
    def test_names_are_safe_and_distinct_and_the_office_links_to_each(self):
        solved(day_of("../up", "Van", "van", "CON", "?", "Åsa #1", "x" * 300)).write("a #b.html")
        names = ["up", "Van", "van (2)", "CON (2)", "vehicle", "Åsa-1", "x" * 60]
        links = re.findall(r'href="([^"]*\.html)"', Path("a #b.html").read_text("utf-8"))
        paths = [Path(urllib.parse.unquote(link)) for link in links]
        assert paths == [Path("a #b-drivers", f"{name}.html") for name in names]
        assert all(path.is_file() for path in paths) and "#" not in "".join(links)

    def test_earlier_pages_go_and_the_user_s_files_stay(self):
        solved(day_of("A", "B", "C")).write("plan.html")
        shutil.copy(FOLDER / "C.html", FOLDER / "C on Monday.html")
        write(FOLDER / "notes.html", "mine")
        solved(day_of("A", "B", "C", stops=1)).write("plan.html")
        assert files() == ["A.html", "C on Monday.html", "notes.html"]

    def test_a_single_vehicle_needs_no_folder(self):
        solved(day_of("A", "B")).write("plan.html")
        solved(day_of("A")).write("plan.html")
        assert not FOLDER.exists() and "drivers" not in Path("plan.html").read_text("utf-8")

    @pytest.mark.parametrize("path", [FOLDER, FOLDER / "a.html"])
    def test_a_file_in_the_way_is_named_and_kept(self, path):
        write(path, "mine")
        with pytest.raises(OSError, match=f"{path} is in the way"):
            solved(day_of("A", "B")).write("plan.html")
        assert path.read_text() == "mine" and not Path("plan.html").exists()

    def test_the_command_names_it(self, capsys):
        stops = write("stops.csv", "name,x,y\nDepot,0,0\nMill,1,1")
        flags = "--set=problem.vehicles=2", "--set=engine.compile=false", "--moves=9"
        assert main(["solve", str(stops), *flags, "--out=plan.html"]) == 0
        assert "a page for each driver is in plan-drivers/" in capsys.readouterr().err

    def test_a_writer_still_gives_one_file_and_may_be_replaced(self):
        class Signed(MtwVrp):
            def writers(self):
                plain = super().writers()[".html"]
                return {".html": lambda result: plain(result) + b"signed"}

        solved(Signed(instance=day_of("A", "B"))).write("plan.html")
        text = Path("plan.html").read_text("utf-8")
        assert text.endswith("signed") and "drivers" not in text and not FOLDER.exists()


@pytest.mark.usefixtures("_no_pictures")
def test_a_column_of_deliveries_and_collections_is_shown_once_with_its_direction():
    solved(day_with_a_collection()).write("plan.html")
    text = " ".join(re.sub("<[^>]*>", " ", Path("plan.html").read_text("utf-8")).split())
    assert re.findall(r"(Deliver|Pick up|Weight \(kg\)) ?: (\d+)", text) == [
        ("Deliver", "170"),
        ("Pick up", "45"),
    ]


@pytest.mark.usefixtures("_no_pictures")
def test_on_a_phone_the_start_and_the_window_come_between_the_name_and_the_details():
    solved(office_day()).write("plan.html")
    text = (FOLDER / "Cold.html").read_text("utf-8")
    rules = re.findall(r"([^{}]+)\{[^}]*\border: (-?\d+)", text)
    order = {name: int(rank) for names, rank in rules for name in re.findall(r"\.(\w+)", names)}
    assert order["name"] < order["start"] == order["window"] < order["details"] < 0
    assert all(f'<td class="{name}' in text for name in ("name", "start", "window", "details"))


@pytest.mark.usefixtures("_no_pictures")
def test_a_column_that_says_just_what_we_say_is_shown_once():
    office = Office({"Needs": ["", "fridge", "", "", ""]}, {"skills": ["fridge", "", ""]})
    solved(office.read()).write("plan.html")
    text = " ".join(re.sub("<[^>]*>", " ", Path("plan.html").read_text("utf-8")).split())
    assert len(re.findall("Needs ?: fridge", text)) == 1
