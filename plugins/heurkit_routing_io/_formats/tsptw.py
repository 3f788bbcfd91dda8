"""TSPTW matrix files: the node count, a full matrix, then a window a node."""

import re

from heurkit import InputError
from heurkit_routing._model.faults import Faults
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import require_size
from heurkit_routing._model.matrices import read_only
from heurkit_routing._model.roads import Roads
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing_io._common.preview import Preview
from heurkit_routing_io._formats.benchmarks import read_numbers
from heurkit_routing_io._settings import FLEET_SETTINGS, ReadOptions


def preview_tsptw(preview: Preview) -> None:
    if count := re.match(r"(?:\s|#.*\n)*+([0-9]{1,18})\s", preview.text):
        require_size(int(count[1]) - 1)


def read_tsptw(text: str, options: ReadOptions) -> Instance:
    options.require_only("a TSPTW matrix file", "charset", *FLEET_SETTINGS)
    lines = enumerate(text.split("\n"), 1)
    numbers = read_numbers((number, line.partition("#")[0]) for number, line in lines)
    if not (1 <= numbers[0] < 1e18 and numbers[0] % 1 == 0):
        raise InputError(f"the first number is the count of nodes, and cannot be {numbers[0]:g}")
    count = int(numbers[0])
    require_size(count - 1)
    if len(numbers) - 1 != count * (count + 2):
        raise InputError(
            f"a file of bare numbers is read as a TSPTW matrix, in which {count} nodes need a "
            f"{count} by {count} matrix and {count} windows, which is {count * (count + 2):,} "
            f"numbers after the count, but there are {len(numbers) - 1:,}"
        )
    matrix = numbers[1 : 1 + count**2].reshape(count, count)
    pairs = numbers[1 + count**2 :].reshape(count, 2)
    with Faults() as faults:
        faults.matrix("matrix", matrix)
        windows = [faults.window(f"node {node}", pair) for node, pair in enumerate(pairs)]
    stops = [Stop(node, location=node, windows=[windows[node]]) for node in range(1, count)]
    vehicle = Vehicle(1, Stop(0, location=0), shift=windows[0], just_in_time=False)
    return Instance(stops, [vehicle], roads=Roads(read_only(matrix)))
