"""TSPLIB's tours, LKH-3's TSPTW, and the fleets of VRPLIB and its dialects."""

import re

import attrs

from heurkit import InputError, Values
from heurkit_routing._model.faults import Faults, quoted
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import require_size
from heurkit_routing._model.matrices import LazyMatrix, read_only
from heurkit_routing._model.roads import Roads
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.preview import Preview
from heurkit_routing_io._formats import benchmarks
from heurkit_routing_io._formats.tsplib.document import Document, keyword_of, read_document
from heurkit_routing_io._formats.tsplib.fleet import RELOADS, FleetReader, vehicle_sections
from heurkit_routing_io._formats.tsplib.nodes import GROUPS, PAIRS, read_nodes, stop_columns
from heurkit_routing_io._formats.tsplib.sections import fixed_rows
from heurkit_routing_io._formats.tsplib.weights import listed_weights, measured_weights
from heurkit_routing_io._settings import FLEET_SETTINGS, ReadOptions

_WINDOWS, _BACKHAULS = "TIME_WINDOW_SECTION", "BACKHAUL_SECTION"
_LOADS = "DEMAND_SECTION", "LINEHAUL_SECTION", _BACKHAULS, PAIRS
_TOURS: dict[str, tuple[str, ...]] = {"TSP": (), "ATSP": (), "TSPTW": (_WINDOWS,)}
_FLEETS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("CVRP", "ACVRP", "DCVRP", "ADCVRP", "HFVRP", "MDVRP"), ()),
    **dict.fromkeys(("VRPTW", "CVRPTW", "MDVRPTW", "SDVRPTW"), (_WINDOWS,)),
    **dict.fromkeys(("VRPB", "VRPSPD"), (_BACKHAULS,)),
    **dict.fromkeys(("MTVRPTW", "MTVRPTWR"), (_WINDOWS, RELOADS)),
    "MTVRP": (RELOADS,),
    "PCVRPTW": (_WINDOWS, "PRIZE_SECTION"),
    "GVRP": (GROUPS,),
    "PDPTW": (PAIRS,),
}
"""Each TYPE, with the sections without which a file would state another problem."""
KEYWORD = re.compile(r"^[ \t]*(DIMENSION[ \t]*[: ]|[A-Z_]+_SECTION[ \t:]*$)", re.I | re.M)
_TYPE = re.compile(r"^[ \t]*TYPE[ \t:=]+([^\s:=]+)", re.I | re.M)
_DEMANDS = re.compile(r"^[ \t]*(DEMAND|LINEHAUL)_SECTION", re.I | re.M)
_COUNT = re.compile(r"^[ \t]*(DIMENSION|VEHICLES)[ \t:=]+([0-9]{1,18})[ \t]*\n", re.I | re.M)


def lists_fleet(text: str, options: ReadOptions) -> bool:
    return options.vehicles is None and _type_of(text) in _FLEETS


def _type_of(text: str) -> str:
    """A file's TYPE, which VRPLIB files may omit."""
    if given := _TYPE.search(text):
        return given[1].upper()
    return "CVRP" if _DEMANDS.search(text) else "TSP"


def preview_tsplib(preview: Preview) -> None:
    counts = {key.upper(): int(count) for key, count in _COUNT.findall(preview.text)[::-1]}
    is_mixed = _type_of(preview.text) == "HFVRP"  # so it may list more vehicles than it can use
    vehicles = 1 if is_mixed else counts.get("VEHICLES", 1)
    benchmarks.require_declared_size(counts.get("DIMENSION", 1) - 1, vehicles)


def read_tsplib(text: str, options: ReadOptions) -> Instance:
    options.require_only("a TSPLIB file", "charset", "rounding", *FLEET_SETTINGS)
    document, kind = read_document(text, [*stop_columns(), *vehicle_sections()]), _type_of(text)
    _check_type(document, kind)
    warnings, count = _drop_overridden(document), _node_count(document)
    points = _points(document, "NODE_COORD_SECTION", count)
    shown = _points(document, "DISPLAY_DATA_SECTION", count) if points is None else points
    depots, stops = read_nodes(document, count, shown, _metric(document).startswith("GEO"))
    roads = _roads(document, count, points, options.rounding)
    if kind in _FLEETS:
        fleet = FleetReader(document, kind, depots, stops)
        vehicles, stops = fleet.vehicles(roads), fleet.stops
        warnings += fleet.warnings
    elif len(depots) > 1:
        raise InputError(f"DEPOT_SECTION: lists {len(depots)} depots, but a {kind} has only one")
    else:
        vehicles = [Vehicle(1, one.as_depot(), shift=one.windows[0]) for one in depots.values()]
    if any(vehicle.needs_distances for vehicle in vehicles):
        roads = attrs.evolve(roads, distances=roads.durations)
    warnings += [] if isinstance(roads.durations, LazyMatrix) else options.rounding_warnings()
    return Instance(stops, vehicles, roads=roads, names_places_by_index=True, warnings=warnings)


def _check_type(document: Document, kind: str) -> None:
    """Refuse a file whose keywords and sections do not bear out its TYPE."""
    if kind not in (types := _TOURS | _FLEETS):
        raise InputError(f"TYPE: {quoted(kind)} is not solved here; {', '.join(types)} are")
    if PAIRS in document and kind != "PDPTW":  # in LKH's other types, its columns differ
        raise InputError(f"{PAIRS} is not supported for a {kind}, but only for a PDPTW")
    if kind in _TOURS:
        _check_one_vehicle(document, kind)
    for section in types[kind]:
        if not document.gives(section):
            raise InputError(f"TYPE is {kind}, but there is no {section}")
    has_loads = any(map(document.gives, _LOADS))
    if kind in _FLEETS and (
        has_loads != document.gives("CAPACITY_SECTION") or not (has_loads or kind == "VRPTW")
    ):
        loads = PAIRS if kind == "PDPTW" else "DEMAND_SECTION"
        raise InputError(f"a {kind} needs both a CAPACITY and a {loads}")


def _check_one_vehicle(document: Document, kind: str) -> None:
    for key in ("SALESMEN", "VEHICLES"):
        if (count := document.word(key, "1")) != "1":
            advice = "remove it, and set problem.vehicles to the most that may be used"
            raise InputError(f"{key}: must be 1 for a {kind}, not {quoted(count)}; {advice}")
    sections = *_LOADS, *vehicle_sections()
    for word in ("DISTANCE", *map(keyword_of, sections), *sections):
        if word in document:
            raise InputError(f"{word} is not supported for a {kind}; set TYPE to CVRP or VRPTW")


def _drop_overridden(document: Document) -> list[str]:
    """Remove each section that a keyword overrides, and return warnings of them."""
    if not document.amount("SERVICE_TIME"):
        document.keys.pop("SERVICE_TIME", None)
    overridden = {
        "SERVICE_TIME": ("SERVICE_TIME_SECTION", "SERVICE_TIME" in document),
        "EDGE_WEIGHT_TYPE": ("EDGE_WEIGHT_SECTION", _metric(document) != "EXPLICIT"),
    }
    return [
        f"{section} is ignored, since {key} is {document.word(key)}."
        for key, (section, applies) in overridden.items()
        if applies and document.sections.pop(section, None) is not None
    ]


def _metric(document: Document) -> str:
    return document.word("EDGE_WEIGHT_TYPE", "EXPLICIT")


def _node_count(document: Document) -> int:
    if not re.fullmatch(r"0*[1-9][0-9]{0,17}", dimension := document.word("DIMENSION")):
        raise InputError(f"DIMENSION: must be the count of nodes, not {quoted(dimension or None)}")
    require_size(int(dimension) - 1)
    return int(dimension)


def _points(document: Document, section: str, count: int) -> Values | None:
    if section not in document:
        return None
    is_spatial = section == "NODE_COORD_SECTION" and (
        _metric(document).endswith("3D") or document.word("NODE_COORD_TYPE") == "THREED_COORDS"
    )
    return fixed_rows(section, document.sections[section], count, 3 if is_spatial else 2)


def _roads(document: Document, count: int, points: Values | None, rounding: str | None) -> Roads:
    metric, scale = _metric(document), document.whole_number("SCALE")
    if metric != "EXPLICIT":
        return Roads(measured_weights(metric, points, rounding, scale))
    matrix = listed_weights(document, count)
    with Faults() as faults:
        faults.matrix("edge weights", matrix, first_row=1)
    if scale:
        matrix = benchmarks.ROUNDINGS["nearest"](scale * matrix) / scale
    return Roads(read_only(matrix))
