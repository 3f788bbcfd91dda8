"""Shared by the tests of offices: orders beside a sheet of vehicles, and pasting an answer."""

import re
import shlex

import pytest

import heurkit
from heurkit._config.document import Document, parse_assignments
from heurkit._config.resolving import resolve
from heurkit._interfaces.component import prepared
from support import write
from tables import table

ORDERS = {
    "name": ["Depot", "Mill", "Farm", "Dairy", "Forge"],
    "lat": [50.001, 50.021, 50.052, 50.033, 50.014],
    "lon": [8.001, 8.032, 8.013, 8.044, 8.055],
    "service": ["", 10, 10, 20, 10],
    "weight_kg": ["", 100, 250, 50, 120],
    "windows": ["08:00-18:00", "", "", "", ""],
}
NO_DEPOT = {title: cells[1:] for title, cells in ORDERS.items()}
VANS = {"name": ["Ann", "Bo", "Cy"], "capacity_kg": [400, 300, 500]}
CUSTOMERS = ORDERS["name"][1:]


class Office:
    """Two sheets, given by the columns that differ from the usual ones, and `--set` texts."""

    def __init__(self, orders=(), vans=(), *sets, base=ORDERS):
        self.path = write("orders.csv", table(orders, base))
        self.sets = [f"problem.vehicles={write('vans.csv', table(vans, VANS))}", *sets]

    def read(self):
        document = Document(
            {"problem": {"instance": self.path}}, None, parse_assignments(self.sets)
        )
        return prepared(resolve(document).problem, {}).data.graph.instance

    def question(self, *about):
        with pytest.raises(heurkit.InputError) as caught:
            self.read()
        assert all(title in str(caught.value) for title in about), caught.value
        return str(caught.value)

    def paste(self, answer, *about):
        """Read again with the first answer that starts so, as a shell would take it."""
        line = re.search(rf"^ +{answer}.*?: (--set .*)", self.question(*about), re.M)
        assert line, self.question()
        self.sets += shlex.split(line[1])[1::2]
        return self


def confirmed(office):
    """The instance, which must come with no warning but those that a setting can confirm."""
    instance = office.read()
    for warning in instance.warnings:
        setting = re.search(r"(If it is right|To confirm or change that): (--set .*)", warning)
        assert setting, warning
        office.sets += shlex.split(setting[2])[1::2]
    again = office.read()
    assert (again.warnings, again.vehicles) == ((), instance.vehicles)
    assert [stop.skills for stop in again.stops] == [stop.skills for stop in instance.stops]
    return again


def ids(things):
    return [one.id for one in things]


def able(instance):
    """The vehicles that may serve each stop, for the stops that keep any away."""
    found = {
        stop.id: ids(one for one in instance.vehicles if one.is_skilled_for(stop))
        for stop in instance.stops
    }
    return {stop: vans for stop, vans in found.items() if len(vans) < len(instance.vehicles)}
