"""Recognizes the benchmark formats for pickup and delivery, to say why they are not read."""

import re

from heurkit import InputError
from heurkit_routing._model.instance import Instance
from heurkit_routing_io._settings import ReadOptions


def _numbers(count: int) -> str:
    return rf"(?:[ \t]+-?[\d.]+){{{count}}}[ \t]*\n\s*"


LI_LIM = re.compile(rf"\s*\d+{_numbers(2)}0{_numbers(8)}1{_numbers(8)}", re.A)
"""The vehicles' count, capacity and speed, then nine numbers for each of the nodes 0, 1, ..."""
SARTORI = re.compile(rf"^ROUTE-TIME[ \t]*:.*\n(?:.*\n){{0,9}}NODES\s+0{_numbers(8)}", re.A | re.M)


def refuse_shipments(text: str, _: ReadOptions) -> Instance:
    authors = "Li and Lim" if LI_LIM.match(text) else "Sartori and Buriol"
    raise InputError(
        f"this is a pickup and delivery instance (PDPTW) in the format of {authors}. Shipments, "
        "whose pickup and delivery one vehicle serves in that order, are not supported"
    )
