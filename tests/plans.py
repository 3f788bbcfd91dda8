"""Shared by the tests of outputs: a small day whose only plan can be worked out by hand."""

import heurkit
from heurkit_routing import Instance, Stop, Vehicle
from tables import KM_PER_DEGREE

UNCOMPILED = {"engine.compile": False, "engine.samples": 10}


def at(km, id, **attributes):
    """A stop on the equator, `km` east of the depot."""
    return Stop(id, lat=0, lon=km / KM_PER_DEGREE, **attributes)


def solved(instance, moves=20):
    return heurkit.solve(instance, moves=moves, workers=1, settings=UNCOMPILED)


def office_day(names=("Cold", "Bo", "Spare"), **changes):
    """At 60 km/h, the first van serves 00123 and =Inn, the second Farm, and none the Quarry."""
    depot, shift = at(0, "Depot"), (480, 1020)
    stops = [
        at(
            10,
            "00123",
            windows=(510, 520),
            service=10,
            demand=(100, 1),
            skills=["chilled"],
            details={"Phone": "+358 40 1234567", "Weight": "100", "Zip": "00100"},
        ),
        at(
            30,
            "=Inn",
            windows=(540, 600),
            demand=(50, 2),
            pickup=(20, 0),
            skills=["chilled"],
            details={"Phone": "=1+1", "Weight": "50", "Zip": "10115"},
        ),
        at(-5, "Farm", demand=(7, 3), skills=["crane"], details={"Weight": "7", "Zip": "1e3"}),
        at(2, "Quarry", demand=(10, 9), details={"Weight": "10"}),
    ]
    skills = ["chilled", "ramp"], ["crane"], []
    vans = [
        Vehicle(name, depot, shift=shift, capacity=(500, 4), skills=own)
        for name, own in zip(names, skills, strict=True)
    ]
    settings = {"speed": 60, "time_style": "clock", "load_units": ("kg", "pallets")}
    return Instance(stops, vans, **settings | changes)


def day_with_a_collection():
    """One column of the sheet gave a delivery of 170, and a later pickup of 45."""
    stops = [
        at(1, "Bakery", windows=(0, 50), demand=170, details={"Weight (kg)": "170"}),
        at(2, "Hotel", windows=(100, 150), pickup=45, details={"Weight (kg)": "45"}),
    ]
    return Instance(stops, [Vehicle("Van", at(0, "Depot"), capacity=500)], time_unit="minutes")
