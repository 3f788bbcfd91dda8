"""Reads the vehicles: a count or a list in `problem.vehicles`, or a table with a row for each."""

import contextlib
import itertools
from collections.abc import Collection
from pathlib import Path

from heurkit import InputError, read_bytes
from heurkit_routing._model.faults import blamed_on, quoted, some
from heurkit_routing._model.limits import MAX_VEHICLES, LimitError, require_fleet_size
from heurkit_routing_io._common.preview import limits_only, preview_of
from heurkit_routing_io._settings import ReadOptions, VehicleOptions
from heurkit_routing_io._tables.assembly.own_places import OwnPlaces
from heurkit_routing_io._tables.assembly.vehicle_rows import VehicleRowReader
from heurkit_routing_io._tables.assembly.vehicle_specs import VehicleSpec, vehicle_specs
from heurkit_routing_io._tables.columns import vehicle_mapping
from heurkit_routing_io._tables.columns.capacities import titled_capacities
from heurkit_routing_io._tables.columns.context import TableContext
from heurkit_routing_io._tables.columns.features import stands_for_its_title, translate_to_skills
from heurkit_routing_io._tables.columns.fields import (
    map_built_in_fields,
    map_plugin_fields,
    warn_of_unlisted_rules,
)
from heurkit_routing_io._tables.columns.header import rows_below
from heurkit_routing_io._tables.columns.remarks import warn_of_vehicle_remarks
from heurkit_routing_io._tables.columns.states import RowFilter, ask_about_states
from heurkit_routing_io._tables.columns.working_hours import map_working_hours
from heurkit_routing_io._tables.diagnostics import Diagnostics
from heurkit_routing_io._tables.files.rows import (
    WORKBOOK_MARKS,
    Row,
    csv_rows,
    hidden_rows,
    require_few_rows,
)
from heurkit_routing_io._tables.sheets import read_rows

_PREVIEWED_ROWS = 2 * MAX_VEHICLES


class VehicleTable:
    """A table of vehicles. The constructor maps the columns that do not depend on the stops.

    `in_km` are the keys whose columns are converted to km.
    """

    def __init__(self, context: TableContext, in_km: Collection[str]) -> None:
        self.context, self._in_km, options = context, in_km, context.options
        with self._blamed():
            header = _header(context.rows, options)
            units, context.body = rows_below(header, context.rows, "vehicle", context)
            require_fleet_size(f"below row {header.number}", len(context.body))
            width = max(len(row.cells) for row in (header, *context.body))
            context.header = header._replace(cells=[header.at(index) for index in range(width)])
            named = options.vehicle_columns
            context.make_columns(units, named.labels() if named else {})
            map_plugin_fields(context)
            row_filter = RowFilter(context)
            self._running = row_filter.kept()
            row_filter.map_states()
            map_built_in_fields(context)
            vehicle_mapping.VehicleMapper(in_km, context).map()
            map_working_hours(context)
        if hidden := hidden_rows(self._running):
            context.warn(f"Rows that are hidden are planned like the others: {hidden}.")

    def check_columns(self) -> None:
        """Ask or warn about the columns that are left, once the stops have had their say."""
        ask_about_states(self.context)
        vehicle_mapping.map_labels(self.context)
        warn_of_vehicle_remarks(self.context)
        warn_of_unlisted_rules(self.context)
        vehicle_mapping.report_columns(self.context)

    def specs(self, places: OwnPlaces, outer: TableContext) -> list[VehicleSpec]:
        context = self.context
        with self._blamed():
            for column in context.mapping.attributes.get("skills", []):
                if stands_for_its_title(column):
                    translate_to_skills(column)
            context.infer_notation(context.columns)
            listed = VehicleRowReader(self._in_km, places, context).read(self._running)
        outer.adopt(context)
        specs = vehicle_specs(listed, outer)
        unlimited = [quoted(spec.id) for spec in specs if "capacity" not in spec.values]
        if context.mapping.attributes.get("capacity") and unlimited:
            outer.warn(f"With no capacity given, any load fits on {some(unlimited)}.")
        return specs

    def bases(self) -> set[str]:
        """The places that any vehicle starts or ends at, even one that does not run."""
        mapped = self.context.mapping.attributes
        columns = (*mapped.get("start", []), *mapped.get("end", []))
        return {cell for column in columns for cell in column.cells}

    def _blamed(self) -> contextlib.AbstractContextManager[None]:
        source, is_set = self.context.source, self.context.options.vehicles is not None
        return blamed_on(f"problem.vehicles, {source}" if is_set else source)


def open_vehicle_table(outer: TableContext, in_km: Collection[str] = ()) -> VehicleTable | None:
    """The table that `problem.vehicles` names, or else the workbook's sheet of vehicles."""
    options = outer.options
    if isinstance(path := options.vehicles, Path):
        with blamed_on(f"problem.vehicles, {path.name}"):
            with limits_only():
                _preview(path, options)
            read_rows(read_bytes(path), outer.companion("vehicle", path.name))
    if context := outer.companions.get("vehicle"):
        return VehicleTable(context, in_km)
    for key in ("vehicle_columns", "vehicle_skip"):
        if getattr(options, key):
            raise InputError(f"problem.{key} has no effect unless problem.vehicles names a table")
    return None


def listed_vehicles(options: ReadOptions) -> list[VehicleOptions]:
    """The vehicles of the settings, by default one."""
    listed = options.vehicles
    if isinstance(listed, list):
        return listed
    return [VehicleOptions(count=listed if isinstance(listed, int) else 1)]


def list_vehicles(context: TableContext) -> list[VehicleSpec]:
    """The vehicles for an instance that is no table, so that capacities go by their titles."""
    if not (table := open_vehicle_table(context)):
        return vehicle_specs(listed_vehicles(context.options), context)
    table.context.mapping.attributes["capacity"] = titled_capacities(table.context)
    table.check_columns()
    context.require_answers()
    return table.specs(OwnPlaces(), context)


def _preview(path: Path, options: ReadOptions) -> None:
    """Refuse a table whose first rows already hold too many vehicles."""
    if not (preview := preview_of(path, options.charset)):
        return
    context = TableContext(options=options, noun="vehicle")
    if preview.head.startswith(WORKBOOK_MARKS):
        from heurkit_routing_io._tables.files.workbooks import first_rows

        if content := first_rows(path, _PREVIEWED_ROWS):
            read_rows(content, context)
    else:
        search = vehicle_mapping.vehicle_header(options.vehicle_columns)
        delimiter = search.delimiter(preview.text) or ","
        with preview.open() as text:
            require_few_rows(text, delimiter)
            context.rows = list(itertools.islice(csv_rows(text, delimiter), _PREVIEWED_ROWS))
    _, body = rows_below(_header(context.rows, options), context.rows, "vehicle", Diagnostics())
    if len(body) > MAX_VEHICLES:
        raise LimitError.of("the table has", f"{MAX_VEHICLES:,} vehicles")


def _header(rows: list[Row], options: ReadOptions) -> Row:
    """The row with the most known titles, or else the first one with several cells of text."""
    texts = (row for row in rows if sum(cell[:1].isalpha() for cell in row.cells) > 1)
    search = vehicle_mapping.vehicle_header(options.vehicle_columns)
    header = search.best(rows)[1] or next(texts, None)
    if header is None:
        known = "id, capacity, skills, start, end, shift and fixed cost"
        raise InputError(f"no header was found; it needs column names such as {known}")
    return header
