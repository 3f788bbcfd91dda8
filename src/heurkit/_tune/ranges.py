"""The `[tune]` table."""

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

import attrs

from heurkit._compare.variants import require_setting
from heurkit._config.building import read_table
from heurkit._config.document import Document, flattened, format_value
from heurkit._interfaces.settings import SettingError, Settings, build, setting

_FORMS = "a range, as in { low = 0.1, high = 10, log = true }, or a list of choices"
_DIGITS = 3


@attrs.frozen
class TuneSettings(Settings):
    ranges: Any = setting(None, "For each key of --set, a range or a list of choices.")
    trials: int = setting(30, "Settings to try for each variant.", minimum=1, maximum=10_000)
    batch: int = setting(4, "Trials of a variant that run side by side.", minimum=1)
    test_seeds: int = setting(20, "New seeds for the closing comparison.", minimum=1)
    hold_back: int | list[str] | None = setting(
        None, "Instances that only the closing comparison sees: a count, or names.", minimum=0
    )


@attrs.frozen
class Range(Settings):
    low: float = setting(help="The least value.")
    high: float = setting(help="The greatest value.")
    log: bool = setting(False, "Whether a factor counts, rather than a difference.")

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.low >= self.high:
            ends = f"low, {format_value(self.low)}, must be below high, {format_value(self.high)}"
            raise SettingError("", f"the range is empty: {ends}")
        if self.log and self.low <= 0:
            raise SettingError("low", "must be above 0 on a log scale")
        if math.isinf(self.high - self.low):
            raise SettingError("", "the range is too wide")

    def rounded(self, value: float) -> float:
        """Round to the digits that matter within the range, so that people can type it."""
        narrowness = math.log10(max(1, abs(value) / (self.high - self.low)))
        return min(max(float(f"{value:.{_DIGITS + round(narrowness)}g}"), self.low), self.high)


Domain: TypeAlias = Range | list[Any]


def read_tune(document: Document) -> tuple[TuneSettings, dict[str, Domain]]:
    others = {k: v for k, v in document.overrides.items() if not k.startswith("tune.ranges.")}
    settings = read_table(TuneSettings, "tune", attrs.evolve(document, overrides=others))
    if not isinstance(table := settings.ranges or {}, Mapping):
        raise document.error("tune.ranges", f"must be a table that gives each setting {_FORMS}")
    leaves = flattened(table) | flattened(document.under("tune.ranges"))
    found: dict[str, Any] = {}
    for key, value in leaves.items():
        name, _, part = key.rpartition(".")
        if isinstance(value, list):
            found[key] = value
        elif any(f"{name}.{own}" in leaves for own in ("low", "high")):
            found[name] = (found[name] if isinstance(found.get(name), dict) else {}) | {part: value}
        else:
            raise document.error(f"tune.ranges.{key}", f"give each setting {_FORMS}")
    if not found:
        cause = f'is required: give it a key such as "temperature.start", with {_FORMS}'
        raise document.error("tune.ranges", cause)
    return settings, {key: _domain(key, value, document) for key, value in found.items()}


def _domain(key: str, value: Any, document: Document) -> Domain:
    place = f"tune.ranges.{key}"
    try:
        require_setting(key)
        if isinstance(value, dict):
            return build(Range, value)
    except SettingError as error:
        raise document.error(error.within(place).key, error.cause) from None
    except ValueError as error:
        raise document.error("tune.ranges", str(error)) from None
    if not value:
        raise document.error(place, "the list of choices is empty")
    return [choice for index, choice in enumerate(value) if choice not in value[:index]]
