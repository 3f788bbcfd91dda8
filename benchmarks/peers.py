"""Solver adapters for tours: each maps an instance, a time limit and a seed to a tour."""

import datetime
import itertools
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from scoring import Day

Outcome = tuple[list[int], float]
"""The tour, and the seconds of search. No solver is charged for reading or building its model."""

_TIME_WEIGHT = 100
"""The weight of time, against 1 for travel, which breaks a peer's ties in time."""


def run_heurkit(path: Path, day: Day, seconds: float, seed: int) -> Outcome:
    import heurkit

    settings = {"problem.objective": day.objective}
    result = heurkit.solve(path, time=seconds, seed=seed, workers=1, settings=settings)
    return [day.ids.index(stop, 1) for stop in result.solution["tour"]], result.seconds


def pyvrp_clients(
    day: Day, demands: list[int] | None = None
) -> tuple[list[Any], list[Any], list[int]]:
    """The clients, their groups and their nodes.

    A stop with several windows is a required group of clients, one for each window.
    """
    import pyvrp

    clients, groups, nodes = [], [], []  # type: ignore[var-annotated]
    for node, windows in enumerate(day.windows[1:], 1):
        group = len(groups) if len(windows) > 1 else None
        if group is not None:
            groups.append(pyvrp.ClientGroup(range(len(nodes), len(nodes) + len(windows))))
        for opens, closes in windows:
            own = {"service_duration": day.service[node], "tw_early": opens, "tw_late": closes}
            load = [demands[node]] if demands else []
            clients.append(pyvrp.Client(node, load, required=group is None, group=group, **own))
            nodes.append(node)
    return clients, groups, nodes


def run_pyvrp(path: Path, day: Day, seconds: float, seed: int) -> Outcome:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    day = day.in_integers()
    clients, groups, nodes = pyvrp_clients(day)
    shift = dict(zip(("tw_early", "tw_late"), day.windows[0][0], strict=True))
    costs: dict[str, float] = (
        {}
        if day.objective == "travel"
        else {"unit_distance_cost": 1, "unit_duration_cost": _TIME_WEIGHT}
    )
    costs |= {"start_late": shift["tw_early"]} if day.objective == "finish" else {}
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in day.ids],
        clients,
        [pyvrp.Depot(0, **shift)],
        [pyvrp.VehicleType(1, **shift, **costs)],
        [day.travel],
        [day.travel],
        groups,
    )
    result = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False)
    steps = [step for route in result.best.routes() for step in route.schedule()]
    return [nodes[step.idx] for step in steps if step.is_client()], result.runtime


def run_ortools(path: Path, day: Day, seconds: float, seed: int) -> Outcome:
    """Run OR-Tools. Gaps between windows are cut from the time domain, and drops are penalized."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    day = day.in_integers()
    manager = pywrapcp.RoutingIndexManager(len(day.ids), 1, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(day.travel.tolist()))
    transit = model.RegisterTransitMatrix((day.travel + np.c_[day.service]).tolist())
    horizon = max(windows[-1][1] for windows in day.windows)
    model.AddDimension(transit, horizon, horizon, False, "time")
    clock = model.GetDimensionOrDie("time").CumulVar
    for index in (model.Start(0), model.End(0)):
        clock(index).SetRange(*day.windows[0][0])
    if day.objective != "travel":
        model.GetDimensionOrDie("time").SetSpanCostCoefficientForAllVehicles(_TIME_WEIGHT)
    if day.objective == "finish":
        clock(model.Start(0)).SetValue(day.windows[0][0][0])
    for node, windows in enumerate(day.windows[1:], 1):
        index = manager.NodeToIndex(node)
        clock(index).SetRange(windows[0][0], windows[-1][1])
        for (_, closes), (opens, _) in itertools.pairwise(windows):
            if opens > closes + 1:
                clock(index).RemoveInterval(closes + 1, opens - 1)
        model.AddDisjunction(
            [index],
            int(day.travel.max()) * len(day.ids)
            + (day.objective != "travel") * _TIME_WEIGHT * horizon,
        )
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    )
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.time_limit.FromMilliseconds(round(seconds * 1000))
    began = time.perf_counter()
    solution = model.SolveWithParameters(search)
    spent, tour, index = time.perf_counter() - began, [], model.Start(0)
    while solution and not model.IsEnd(index := solution.Value(model.NextVar(index))):
        tour.append(manager.IndexToNode(index))
    return tour, spent


def vroom_solution(problem: Any, seconds: float) -> Any:
    """Solve at VROOM's highest exploration level. It may end well before or after the limit."""
    return problem.solve(5, nb_threads=1, timeout=datetime.timedelta(seconds=seconds))


def run_vroom(path: Path, day: Day, seconds: float, seed: int) -> Outcome:
    import vroom

    day = day.in_integers()
    problem = vroom.Input()
    problem.set_durations_matrix("car", day.travel.astype(np.uint32))
    problem.add_vehicle(vroom.Vehicle(1, 0, 0, time_window=vroom.TimeWindow(*day.windows[0][0])))
    for node, windows in enumerate(day.windows[1:], 1):
        own = [vroom.TimeWindow(*window) for window in windows]
        problem.add_job(vroom.Job(node, node, default_service=day.service[node], time_windows=own))
    began = time.perf_counter()
    steps = vroom_solution(problem, seconds).routes
    spent = time.perf_counter() - began
    return [int(node) for node in steps[steps["type"] == "job"]["id"]], spent


def run_lkh(path: Path, day: Day, seconds: float, seed: int) -> Outcome:
    """One LKH run, without windows. The time includes preprocessing, which its limit does not."""
    from elkai import _elkai  # the public interface takes neither a seed nor a limit

    travel = day.in_integers().travel
    problem = [
        f"TYPE : {'TSP' if np.array_equal(travel, travel.T) else 'ATSP'}",
        f"DIMENSION : {len(travel)}",
        "EDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION",
        *(" ".join(map(str, row)) for row in travel.tolist()),
    ]
    settings = f"RUNS = 1\nSEED = {seed}\nTIME_LIMIT = {seconds}\nPROBLEM_FILE = :stdin:\n"
    began = time.perf_counter()
    cycle = [node - 1 for node in _elkai.solve_problem(settings, "\n".join(problem) + "\n")]
    return cycle[cycle.index(0) + 1 :] + cycle[: cycle.index(0)], time.perf_counter() - began


SOLVERS: dict[str, Callable[[Path, Day, float, int], Outcome]] = {
    "heurkit": run_heurkit,
    "PyVRP": run_pyvrp,
    "OR-Tools": run_ortools,
    "VROOM": run_vroom,
    "LKH": run_lkh,
}
TRAVEL_ONLY = {"VROOM", "LKH"}
WITHOUT_WINDOWS = {"LKH"}
UNSEEDED = {"OR-Tools", "VROOM"}
