"""The sources of an instance: a file, a model, a VROOM request or a DataFrame."""

import abc
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import attrs
import numpy as np

from heurkit import InputError
from heurkit_routing._model.faults import quoted
from heurkit_routing._model.instance import Instance
from heurkit_routing._readers import read, readers
from heurkit_routing_io._common.preview import limits_only
from heurkit_routing_io._common.report import TableReport
from heurkit_routing_io._formats.vroom.reader import lists_several_vehicles, read_vroom
from heurkit_routing_io._reading import (
    file_holds_fleet,
    is_workbook,
    read_file,
    table_reports,
    with_fleet_settings,
)
from heurkit_routing_io._settings import FLEET_SETTINGS, ReadOptions
from heurkit_routing_io._tables.files.rows import Row

if TYPE_CHECKING:
    from heurkit_routing_io._tables.stop_table import StopTable


class InMemory(abc.ABC):
    """Input that is a Python object, and that is read only once the settings are known."""

    @abc.abstractmethod
    def read(self, options: ReadOptions) -> Instance: ...

    def holds_fleet(self, options: ReadOptions) -> bool:
        return len(self.read(options).vehicles) > 1


InstanceSource: TypeAlias = Path | Instance | InMemory


@attrs.frozen(repr=False)
class VroomRequest(InMemory):
    text: str

    def read(self, options: ReadOptions) -> Instance:
        return with_fleet_settings(read_vroom(self.text, options), options)

    def holds_fleet(self, options: ReadOptions) -> bool:
        return lists_several_vehicles(self.text)

    def __fingerprint__(self) -> bytes:
        return self.text.encode()


@attrs.frozen(repr=False)
class DataFrame(InMemory):
    rows: list[Row]

    def read(self, options: ReadOptions) -> Instance:
        return self._table(options).instance()

    def holds_fleet(self, options: ReadOptions) -> bool:
        with limits_only():
            return self._table(options).holds_fleet()
        return False

    def __fingerprint__(self) -> bytes:
        return repr([row.cells for row in self.rows]).encode()

    def _table(self, options: ReadOptions) -> "StopTable":
        from heurkit_routing_io._tables.frames import frame_table

        return frame_table(self.rows, options)


def as_source(value: Any) -> Any:
    """A snapshot of a dict or of a DataFrame. Any other value is returned as it is."""
    if isinstance(value, Mapping):
        try:
            return VroomRequest(json.dumps(dict(value), default=_as_json))
        except (TypeError, ValueError) as error:
            raise InputError(f"a VROOM request holds only what JSON can: {error}") from None
    if hasattr(value, "itertuples"):
        from heurkit_routing_io._tables.frames import frame_rows

        return DataFrame(frame_rows(value))
    return value


def _as_json(value: Any) -> Any:
    if not hasattr(value, "tolist") or np.asarray(value).dtype.kind in "mM":
        raise TypeError(f"{quoted(value)} is no number, text, list or dict")
    return value.tolist()


def read_source(source: InstanceSource, options: ReadOptions, is_tour: bool = False) -> Instance:
    """The instance. For one tour, a workbook's sheet of vehicles is not read unasked."""
    if isinstance(source, Path) and is_tour and _may_have_vehicle_sheet(source, options):
        settings = options.given_options() | {"vehicles": 1}
        return _read_by_plugin(source, options) or read_file(source, settings)
    if isinstance(source, Path):
        return read(source, **options.given_options())
    if isinstance(source, InMemory):
        return source.read(options)
    options.require_only("an instance that was made in Python", *FLEET_SETTINGS)
    instance = with_fleet_settings(source, options)
    if warnings := list(_unused_attributes(instance)):
        return attrs.evolve(instance, warnings=[*instance.warnings, *warnings])
    return instance


def _may_have_vehicle_sheet(path: Path, options: ReadOptions) -> bool:
    """Whether the vehicles would come from a workbook's own sheet, since no setting gives them."""
    return options.vehicles is None and is_workbook(path)


def _unused_attributes(instance: Instance) -> Iterator[str]:
    """Warnings of what the vehicles of a model have to no effect."""
    if any(one.capacity for one in instance.vehicles) and not instance.stops.load_bound():
        yield (
            "The capacity has no effect, since no stop has a demand or a pickup. To get the loads "
            "in a table, give the capacity to heurkit_routing.read."
        )
    if any(one.profile for one in instance.vehicles) and not isinstance(instance.roads, Mapping):
        yield "The vehicles' profiles have no effect without roads for each profile."


def holds_fleet(source: InstanceSource, options: ReadOptions) -> bool:
    """Whether there are several vehicles. The built-in formats tell without being read whole."""
    if options.vehicles is not None and options.vehicles != 1:
        return True
    if options.vehicles is None and options.columns and "driver" in options.columns.labels():
        return True
    if isinstance(source, Instance):
        return options.vehicles is None and len(source.vehicles) > 1
    if isinstance(source, InMemory):
        return source.holds_fleet(options)
    instance = _read_by_plugin(source, options)
    return len(instance.vehicles) > 1 if instance else file_holds_fleet(source, options)


def reports_on(
    source: InstanceSource | None, options: ReadOptions, is_tour: bool
) -> list[TableReport]:
    """How the tables are read, if the source is a file of tables."""
    if isinstance(source, Path) and not _read_by_plugin(source, options):
        if is_tour and _may_have_vehicle_sheet(source, options):
            options = attrs.evolve(options, vehicles=1)
        return table_reports(source, options)
    return []


def _read_by_plugin(path: Path, options: ReadOptions) -> Instance | None:
    found = (
        reader(path, options.given_options()) for reader in readers() if reader is not read_file
    )
    return next(filter(None, found), None)
