"""Coordinates, and the code pages of names."""

import pytest

import heurkit
from tables import read, table, warnings

SYDNEY = 151.2125, -33.8575


def point(**columns):
    rows = {"name": ["Depot", "Mill"]} | {title: [cell] * 2 for title, cell in columns.items()}
    return read(table(base=rows)).stops[0].point


@pytest.mark.parametrize(
    ("lat", "lon"),
    [
        ("33°51'27\"S", "151°12'45\"E"),
        ("33° 51′ 27″ S", "151º 12′ 45″ E"),
        ("S 33° 51.45'", "E 151° 12,75'"),
        ("-33°51'27''", "151:12:45"),
        ("33 51 27 S", "151.2125 E"),
    ],
)
def test_degrees_and_minutes_in_two_cells_or_one(lat, lon):
    assert point(lat=lat, lon=lon) == pytest.approx(SYDNEY)
    assert point(GPS=f"{lat} {lon}") == pytest.approx(SYDNEY)


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Location", "(-33.8575, 151.2125)"),
        ("Xq", "-33,8575; 151,2125"),
        ("lat/lng", "-33.8575,151.2125"),
        ("Lon, Lat", "[151.2125, -33.8575]"),
        ("geometry", "POINT (151.2125 -33.8575)"),
        ("coords", "151.2125E 33.8575S"),
    ],
)
def test_one_cell_of_coordinates(title, cell):
    assert point(**{title: cell}) == pytest.approx(SYDNEY)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"lat": "8°30'E", "lon": "50°N"}, "swapped"),
        ({"lat": "50°75'N", "lon": "8"}, "not a number"),
        ({"coords": "[8.123, 50.123]"}, "either first"),
        ({"coords": "50.123N 8.123N"}, "one axis twice"),
    ],
)
def test_coordinates_that_are_wrong_or_unclear(columns, message):
    with pytest.raises(heurkit.InputError, match=message):
        point(**columns)


def town(*strays):
    places = [(50 + n / 100, 8 + n % 3 / 50) for n in range(6)] + list(strays)
    return "name,lat,lon\n" + "".join(f"P{n},{a},{b}\n" for n, (a, b) in enumerate(places))


@pytest.mark.parametrize("stray", [(0, 0), (-50.02, 8), (8, 50), (51.02, 8)])
def test_stops_far_from_all_others_are_named(stray):
    assert "more: P6." in warnings(town(stray))
    assert "more: P6, P7." in warnings(town(stray, stray))


def test_a_village_nearby_and_the_date_line_are_not_far():
    assert warnings(town((50.15, 8.1))) == ""
    assert warnings(table({"lat": [-17] * 3, "lon": [179.98, 179.99, -179.99]})) == ""


CODE_PAGES = {
    "cp1250": [
        *("Piekarnia Łoś|Szkoła", "Łódź|Sklep", "Gdańsk|Poznań", "Biała|Café", "Pekárna|Dvořák"),
        *("Plzeň|Brno", "Květiny|Náměstí", "Čakovec|Đakovo", "Győr|Fő utca", "Braşov|Constanţa"),
        *("Ľubica|Lekáreň", "Petrović|Split", "Księgarnia|Sklep"),
    ],
    "iso8859_2": ["Śląsk|Łąka"],
    "cp852": ["Łódź|Główna"],
    "cp1251": ["Зупо Залапу|Mill"],
    "cp1254": ["Fırın|Beyoğlu"],
    "cp1252": [
        *("Crème|Bäckerei", "Café Noël|Peña", "Søren|Århus", "São João|Conceição", "Forlì|Città"),
        *("Niccolò|Caffè", "Þór|Sigurður", "Nº 5|1ª planta", "Brûlée|Août", "Færgen|Høje Tåstrup"),
        *("Lager 20 m³|£5 Shop", "Camões|Guimarães", "Mère|Bière"),
    ],
}


@pytest.mark.parametrize(
    ("page", "names"), [(page, names) for page, own in CODE_PAGES.items() for names in own]
)
def test_names_come_out_as_typed(page, names):
    text = table({"name": ["Depot", *names.split("|")]})
    assert [stop.id for stop in read(text.encode(page)).stops] == names.split("|")
