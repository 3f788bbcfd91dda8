"""Solver adapters for fleets: each maps a fleet, a time limit and a seed to routes."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fleet_files import Fleet
from fleet_scoring import Routes
from peers import pyvrp_clients, vroom_solution


class Task(NamedTuple):
    path: Path
    rounding: str
    fixed_cost: int
    fleet: Fleet
    seconds: float
    seed: int


class Outcome(NamedTuple):
    routes: Routes
    seconds: float
    """Search time. No solver is charged for reading or for building its model."""
    result: dict[str, Any] | None = None


def run_heurkit(task: Task) -> Outcome:
    import heurkit

    settings: dict[str, Any] = {"problem.fixed_cost": task.fixed_cost} if task.fixed_cost else {}
    settings |= {} if task.path.suffix == ".json" else {"problem.rounding": task.rounding}
    result = heurkit.solve(
        task.path, time=task.seconds, seed=task.seed, workers=1, settings=settings
    )
    routes = {}
    for number, one in enumerate(result.solution["routes"]):
        nodes = [task.fleet.day.ids.index(stop, 1) for stop in one["tour"]]
        for reload in reversed(one["reloads"]):
            nodes.insert(reload["stops_before"], reload["at"])
        routes[one["vehicle"] - 1 if task.fleet.dialect else number] = nodes
    return Outcome(routes, result.seconds, result.to_dict())


def run_pyvrp(task: Task) -> Outcome:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    fleet = task.fleet
    rounding = {"nearest": "round", "dimacs": "dimacs", "none": fleet.scaled}[task.rounding]
    data = pyvrp.read(task.path, rounding) if fleet.dialect else _pyvrp_model(fleet)
    result = pyvrp.solve(data, MaxRuntime(task.seconds), task.seed, collect_stats=False)
    places = {
        "DEPOT": data.depots(),
        "CLIENT": data.clients(),
        "PICKUP": [shipment.pickup for shipment in data.shipments()],
        "DELIVERY": [shipment.delivery for shipment in data.shipments()],
    }
    unused = [map(int, kind.name.split(",")) for kind in data.vehicle_types()]
    routes = {}
    for route in result.best.routes():
        nodes = [places[step.type.name][step.idx].location for step in route.schedule()[1:-1]]
        routes[next(unused[route.vehicle_type()])] = nodes
    return Outcome(routes, result.runtime)


def _pyvrp_model(fleet: Fleet) -> Any:
    """Identical vehicles, with jobs or shipments.

    As in PyVRP's reader, a vehicle type's name lists its vehicles, and shipments are scaled like
    the costs, so that the penalty for overloading can outweigh a fixed cost.
    """
    import pyvrp

    day, first, count = fleet.day_in_integers(), fleet.vehicles[0], len(fleet.vehicles)
    clients, groups, _ = ([], [], []) if fleet.pairs else pyvrp_clients(day, fleet.demands)
    times = [(*own[0], service) for own, service in zip(day.windows, day.service, strict=True)]
    unit = fleet.scale if fleet.pairs else 1
    shipments = [
        pyvrp.Shipment(a, b, *times[a], *times[b], [unit * fleet.loads[a]])
        for a, b in fleet.pairs.items()
    ]
    shift = dict(zip(("tw_early", "tw_late"), day.windows[0][0], strict=True))
    own = {"fixed_cost": fleet.scale * first.fixed_cost, "name": ",".join(map(str, range(count)))}
    vehicles = [pyvrp.VehicleType(count, [unit * first.capacity], **own, **shift)]
    places, depots = [pyvrp.Location(0, 0) for _ in day.ids], [pyvrp.Depot(0, **shift)]
    return pyvrp.ProblemData(
        places, clients, depots, vehicles, [day.travel], [day.travel], groups, shipments
    )


def run_vroom(task: Task) -> Outcome:
    import vroom

    fleet, day, problem = task.fleet, task.fleet.day_in_integers(), vroom.Input()
    problem.set_durations_matrix("car", day.travel.astype(np.uint32))
    shift = vroom.TimeWindow(*day.windows[0][0])
    for number, vehicle in enumerate(fleet.vehicles):
        costs = vroom.VehicleCosts(fixed=fleet.scale * vehicle.fixed_cost)
        own = {"capacity": [vehicle.capacity], "time_window": shift, "costs": costs}
        problem.add_vehicle(vroom.Vehicle(number, 0, 0, **own))
    for node, windows in enumerate(day.windows[1:], 1):
        own = {"default_service": day.service[node], "delivery": [fleet.demands[node]]}
        times = [vroom.TimeWindow(*window) for window in windows]
        problem.add_job(vroom.Job(node, node, time_windows=times, **own))
    began = time.perf_counter()
    steps = vroom_solution(problem, task.seconds).routes
    spent, jobs = time.perf_counter() - began, steps[steps["type"] == "job"]
    routes = {int(key): list(map(int, own["id"])) for key, own in jobs.groupby("vehicle_id")}
    return Outcome(routes, spent)


SOLVERS: dict[str, Callable[[Task], Outcome]] = {
    "heurkit": run_heurkit,
    "PyVRP": run_pyvrp,
    "VROOM": run_vroom,
}
