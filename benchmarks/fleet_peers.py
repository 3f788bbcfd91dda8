"""Solver adapters for fleets: each maps a fleet, a time limit and a seed to routes."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fleet_scoring import Fleet
from peers import pyvrp_clients, vroom_solution


class Task(NamedTuple):
    path: Path
    rounding: str
    fleet: Fleet
    seconds: float
    seed: int


class Outcome(NamedTuple):
    routes: list[list[int]]
    seconds: float
    """Search time. No solver is charged for reading or for building its model."""
    result: dict[str, Any] | None = None


def run_heurkit(task: Task) -> Outcome:
    import heurkit

    settings = {} if task.path.suffix == ".json" else {"problem.rounding": task.rounding}
    result = heurkit.solve(
        task.path, time=task.seconds, seed=task.seed, workers=1, settings=settings
    )
    ids = task.fleet.day.ids
    routes = [[ids.index(stop, 1) for stop in one["tour"]] for one in result.solution["routes"]]
    return Outcome(routes, result.seconds, result.to_dict())


def run_pyvrp(task: Task) -> Outcome:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    fleet, day = task.fleet, task.fleet.day
    clients, groups, nodes = pyvrp_clients(day, fleet.demands)
    shift = dict(zip(("tw_early", "tw_late"), day.windows[0][0], strict=True))
    vehicles = pyvrp.VehicleType(
        fleet.vehicles, [fleet.capacity], fixed_cost=fleet.fixed_cost, **shift
    )
    places = [pyvrp.Location(0, 0) for _ in day.ids]
    data = pyvrp.ProblemData(
        places, clients, [pyvrp.Depot(0, **shift)], [vehicles], [day.travel], [day.travel], groups
    )
    result = pyvrp.solve(data, MaxRuntime(task.seconds), task.seed, collect_stats=False)
    schedules = (route.schedule() for route in result.best.routes())
    routes = [[nodes[step.idx] for step in steps if step.is_client()] for steps in schedules]
    return Outcome(routes, result.runtime)


def run_vroom(task: Task) -> Outcome:
    import vroom

    fleet, day, problem = task.fleet, task.fleet.day, vroom.Input()
    problem.set_durations_matrix("car", day.travel.astype(np.uint32))
    shift, costs = vroom.TimeWindow(*day.windows[0][0]), vroom.VehicleCosts(fixed=fleet.fixed_cost)
    for number in range(fleet.vehicles):
        own = {"capacity": [fleet.capacity], "time_window": shift, "costs": costs}
        problem.add_vehicle(vroom.Vehicle(number, 0, 0, **own))
    for node, windows in enumerate(day.windows[1:], 1):
        own = {"default_service": day.service[node], "delivery": [fleet.demands[node]]}
        times = [vroom.TimeWindow(*window) for window in windows]
        problem.add_job(vroom.Job(node, node, time_windows=times, **own))
    began = time.perf_counter()
    steps = vroom_solution(problem, task.seconds).routes
    spent, jobs = time.perf_counter() - began, steps[steps["type"] == "job"]
    return Outcome([list(map(int, own["id"])) for _, own in jobs.groupby("vehicle_id")], spent)


SOLVERS: dict[str, Callable[[Task], Outcome]] = {
    "heurkit": run_heurkit,
    "PyVRP": run_pyvrp,
    "VROOM": run_vroom,
}
