"""Reloads and release times, as in the multi-trip VRP with release dates."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from heurkit import Values
from heurkit_routing import Kind, ProblemData, Requests, SumRule, field


class Reloads(SumRule):
    """A vehicle may load for further trips, and no trip begins before its goods are released."""

    kind = "reloads"
    stop_fields = (
        field(
            "release",
            Kind.TIME,
            "When its goods reach the depot. The trip that serves it begins no earlier.",
            titles="release, release time",
            section="RELEASE_TIME_SECTION",
            is_reported=True,
        ),
    )
    vehicle_fields = (field("reload", Kind.RELOAD, "Lets the vehicle go back for further loads."),)

    def shape(self, requests: Requests) -> None:
        for node, stop in requests.having("release"):
            requests.release(node, stop.release)
        for index, vehicle in enumerate(requests.instance.vehicles):
            for place in vehicle.reload_places:
                requests.allow_reloads(index, place, vehicle.reload.service, vehicle.reload.max)

    def split(self, data: ProblemData) -> Sequence[Self]:
        return [self] if data.is_reload.any() else []

    def amounts(self, data: ProblemData) -> list[Values]:
        """A vehicle's own reloads count 1, and any other is above every limit."""
        forbidden, nodes = data.is_reload * len(data.nodes), np.arange(len(data.nodes))
        rows = {own: np.where(np.isin(nodes, own), 1, forbidden) for own in set(data.reload_nodes)}
        return [rows[own] for own in data.reload_nodes]

    def limits(self, data: ProblemData) -> Values:
        return data.max_reloads.clip(max=data.is_reload.sum())

    def explain(self, vehicle: int, label: tuple[float]) -> str:
        return "the vehicle reloads too often, or where it may not"
