"""Random instances of the kind that Zhang and Ni solve."""

import attrs

from heurkit import Random, Settings, setting
from heurkit_routing._model.instance import Instance
from heurkit_routing._model.limits import MAX_STOPS
from heurkit_routing._model.stop import Stop
from heurkit_routing._model.vehicle import Vehicle
from heurkit_routing._model.windows import Window

DEFAULT_SPEED = 60.0
_DAY, _OPEN_HOURS = 12.0, 6.0


@attrs.frozen
class Generate(Settings):
    """Stops uniform in [10, 50]², the depot at (30, 30), and disjoint windows in [0, 12]."""

    stops: int = setting(help="How many stops.", minimum=0, maximum=MAX_STOPS)
    windows: int = setting(1, "Windows a stop.", minimum=1, maximum=100)
    seed: int = setting(1, "The places depend on this alone.", minimum=0)

    def instance(self, speed: float | None) -> Instance:
        places, times = Random(self.seed, 0), Random(self.seed, 1)
        points = [(30.0, 30.0)]
        points += [
            (10 + 40 * places.uniform(), 10 + 40 * places.uniform()) for _ in range(self.stops)
        ]
        depot, *stops = (
            Stop(node, x=x, y=y, windows=self._windows(times) if node else ())
            for node, (x, y) in enumerate(points)
        )
        note = f"Generated, and driven at speed {speed or DEFAULT_SPEED:g}"
        note += "." if speed else ", the default (problem.speed)."
        vehicle = Vehicle(1, depot, just_in_time=False)
        return Instance(stops, [vehicle], speed=speed or DEFAULT_SPEED, notes=[note])

    def _windows(self, rng: Random) -> list[Window]:
        """The windows are 3 to 6 long in total, whatever their number, and lie anywhere."""
        lengths = [
            _OPEN_HOURS / self.windows * (1 + rng.uniform()) / 2 for _ in range(self.windows)
        ]
        idle = sorted((_DAY - sum(lengths)) * rng.uniform() for _ in lengths)
        opens = [before + sum(lengths[:index]) for index, before in enumerate(idle)]
        return [(start, start + length) for start, length in zip(opens, lengths, strict=True)]
