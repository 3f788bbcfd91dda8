"""A stop, and the declaration of each of its attributes."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import attrs

from heurkit_routing._model.attributes import Kind, attribute
from heurkit_routing._model.entity import ExtensibleEntity, RuleFields
from heurkit_routing._model.faults import Faults
from heurkit_routing._model.limits import MAX_COORDINATE
from heurkit_routing._model.windows import ALWAYS, CLOSED, Window

Point: TypeAlias = tuple[float, float]
"""x and y, or longitude and latitude."""

_OF_A_DEPOT = "id", "name", "lat", "lon", "x", "y", "location", "address", "details", "extra"


@attrs.frozen(slots=False, repr=False)
class Stop(ExtensibleEntity):
    """A place that one vehicle visits once, or a depot at which vehicles start or end.

    Service starts within one of the `windows`, and a vehicle that comes early waits. The vehicle
    must have all the `skills`. It carries the `demand` from its start, and the `pickup` to its end.
    A depot has only an id, a name, a position and notes: its hours are the vehicle's shift.

    The fields of rules, such as `prize` or `release`, are keywords and attributes too.
    """

    noun = "stop"

    # Of several columns that could give the ids, the one whose title is earliest here is taken.
    # Stored results rely on that order.
    id: int | str = attribute(
        Kind.ID,
        "What the plan calls the stop. No two stops of one type share one.",
        json="id",
        titles="""name, id, stop name, customer name, location name, stop id, customer id, stop,
            customer, client, job, job id, node, site, label, place, location, cust no, address""",
    )
    name: str = attribute(
        Kind.TEXT,
        "A name to show beside the id.",
        "",
        json="description",
        likely_titles="""company, business, store, shop, recipient, patient, facility, account,
            title, description, kunde, firma, nom, nombre, cliente, nome, naam, klant, nazwa,
            klient""",
        is_reported=True,
    )
    type: str = attribute(
        Kind.TEXT,
        "Whether the stop is a job of its own, or one end of a shipment.",
        "job",
        choices="job, pickup, delivery",
        is_derived=True,
    )
    lat: float | None = attribute(
        Kind.NUMBER,
        "The latitude.",
        None,
        unit="degrees",
        minimum=-90,
        maximum=90,
        titles="lat, latitude",
        likely_titles="breite, breitengrad, latitud, latitudine, breedtegraad",
    )
    lon: float | None = attribute(
        Kind.NUMBER,
        "The longitude.",
        None,
        unit="degrees",
        minimum=-180,
        maximum=180,
        titles="lon, lng, long, longitude",
        likely_titles="lange, langengrad, longitud, longitudine, lengtegraad",
    )
    x: float | None = attribute(
        Kind.NUMBER,
        "The first coordinate on a plane.",
        None,
        minimum=-MAX_COORDINATE,
        maximum=MAX_COORDINATE,
        titles="x, x coord, x coordinate, easting",
    )
    y: float | None = attribute(
        Kind.NUMBER,
        "The second coordinate on a plane.",
        None,
        minimum=-MAX_COORDINATE,
        maximum=MAX_COORDINATE,
        titles="y, y coord, y coordinate, northing",
    )
    location: int | None = attribute(
        Kind.COUNT,
        "The stop's row and column in the matrices of the `Roads`, from 0.",
        None,
        json="location_index",
        is_derived=True,
    )
    windows: Sequence[Window] = attribute(
        Kind.WINDOWS,
        "When the setup and service may start. Both ends count, and `math.inf` never closes.",
        (ALWAYS,),
        json="time_windows",
        section="TIME_WINDOW_SECTION",
        titles="""windows, window, time windows, time window, tw, hours, opening hours, open hours,
            opening times, business hours, delivery window, delivery windows, availability,
            time slots, slots""",
        likely_titles="""slot, time slot, delivery slot, delivery hours, service hours,
            service window, arrival window, appointment window, appointment, appointment time,
            working hours, visiting hours, store hours, hours of operation, operating hours,
            zeitfenster, offnungszeiten, horaires, horario, orario, openingstijden, tijdvenster""",
    )
    service: float = attribute(
        Kind.DURATION,
        "How long the visit takes.",
        0.0,
        json="service",
        section="SERVICE_TIME_SECTION",
        titles="""service, service time, service duration, duration, stop time, stop duration,
            dwell, dwell time, visit duration, visit time, time on site""",
        likely_titles="""time at stop, time at location, time at site, time per stop, on site time,
            job duration, task duration, appointment duration, appointment length, visit length,
            stop length, job length, stay, handling time, unloading time, unload time, dauer,
            servicezeit, duree, duracion, durata, duur""",
    )
    setup: float = attribute(
        Kind.DURATION,
        "Time before the service, which is not spent after a stop at the same place.",
        0.0,
        json="setup",
    )
    priority: float = attribute(
        Kind.NUMBER,
        "How much the stop matters. If not all stops fit, the least sum of these is left out.",
        0.0,
        json="priority",
        title_words="""priority, prio, urgency, urgent, importance, prioritat, priorite, prioridad,
            prioriteit""",
    )
    demand: Sequence[float] = attribute(
        Kind.LOAD,
        "What is delivered.",
        (),
        unit="that of the capacity",
        json="delivery",
        section="DEMAND_SECTION",
        title_words="""demand, load, weight, volume, quantity, qty, pallets, parcels, packages,
            boxes, crates, units, pieces, kg, lbs, gewicht, menge, demanda, cantidad, quantite""",
    )
    pickup: Sequence[float] = attribute(
        Kind.LOAD,
        "What is picked up.",
        (),
        unit="that of the capacity",
        json="pickup",
        title_words="pickup, pickups, pick, collection, collect",
    )
    skills: Sequence[str] = attribute(
        Kind.LABELS, "What the vehicle must have.", (), json="skills", title_words="skill, skills"
    )
    address: str = attribute(
        Kind.TEXT, "Where to navigate to, if there are no coordinates.", "", is_derived=True
    )
    details: Sequence[tuple[str, str]] = attribute(
        Kind.COLUMNS, "Notes for the driver.", (), is_derived=True, is_reported=True
    )
    extra: Sequence[tuple[str, str]] = attribute(
        Kind.COLUMNS, "Columns for plugins, which `Route.column` reads.", (), is_derived=True
    )
    rule_fields: RuleFields = attrs.field(default=(), kw_only=True)

    def _check_together(self, owner: str, faults: Faults) -> None:
        given = [name for name in ("lat", "lon", "x", "y") if getattr(self, name) is not None]
        if given not in ([], ["lat", "lon"], ["x", "y"]):
            faults.add(f"{owner}, {' and '.join(given)}", "give lat and lon, or x and y")

    @property
    def key(self) -> tuple[str, str]:
        """What tells the stop from all others, since a job and a shipment may share an id."""
        return self.type, str(self.id)

    @property
    def point(self) -> Point | None:
        if self.lon is not None and self.lat is not None:
            return self.lon, self.lat
        return None if self.x is None or self.y is None else (self.x, self.y)

    @property
    def is_closed(self) -> bool:
        return self.windows == (CLOSED,)

    def as_depot(self) -> "Stop":
        """A copy without the work that is to be done here."""
        return Stop(**{name: getattr(self, name) for name in _OF_A_DEPOT})


def coordinates(point: Point | None, is_geographic: bool) -> dict[str, Any]:
    """The attributes of a stop at `point`."""
    return dict(zip(("lon", "lat") if is_geographic else ("x", "y"), point or (), strict=False))
