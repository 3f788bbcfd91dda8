"""The state that the stages of the table reader share, for one table."""

from collections.abc import Iterable, Mapping

import attrs

from heurkit_routing._model.faults import quoted, some
from heurkit_routing_io._common.text import normalized
from heurkit_routing_io._settings import ReadOptions
from heurkit_routing_io._tables.cells.bare_numbers import BareNumbers
from heurkit_routing_io._tables.cells.notation import Notation
from heurkit_routing_io._tables.columns.header import ROW_NUMBER, Column, RowNumbers, make_columns
from heurkit_routing_io._tables.columns.mapping import ColumnMapping, named_columns
from heurkit_routing_io._tables.diagnostics import Diagnostics
from heurkit_routing_io._tables.files.rows import Row
from heurkit_routing_io._tables.questions import Answer, Overrides, Question


@attrs.define
class TableContext(Diagnostics):
    """The settings, what is known of one table so far, and the diagnostics about it."""

    options: ReadOptions = attrs.field(kw_only=True)
    noun: str = "stop"
    """What a row is: a stop, a vehicle or a depot."""
    source: str = ""
    """The file or the sheet, for a table that comes with the stops."""
    companions: dict[str, "TableContext"] = attrs.Factory(dict)
    """The tables of vehicles and of depots, by their nouns."""
    rows: list[Row] = attrs.Factory(list)
    """Every row of the sheet."""
    header: Row = attrs.Factory(lambda: Row(0, []))
    body: list[Row] = attrs.Factory(list)
    """The rows that hold data."""
    columns: list[Column] = attrs.Factory(list)
    mapping: ColumnMapping = attrs.Factory(ColumnMapping)
    in_question: set[Column] = attrs.Factory(set)
    unlisted_rules: dict[Column, str] = attrs.Factory(dict)
    """For each column with the title of an installed rule's field, how to list that rule."""
    notation: Notation = attrs.Factory(lambda: Notation(usual_mark="."))
    bare_numbers: BareNumbers = attrs.Factory(lambda: BareNumbers(()))
    usual_mark: str | None = "."
    """The decimal mark to assume where no cell shows one."""

    def companion(self, noun: str, source: str) -> "TableContext":
        """Add the context of a table that comes with this one. The two share their questions."""
        other = TableContext(
            options=self.options, noun=noun, source=source, questions=self.questions
        )
        self.companions[noun] = other
        return other

    def adopt(self, other: "TableContext") -> None:
        """Take over the notes and warnings about a companion."""
        self.notes += [f"{other.heading}: {text}" for text in other.notes]
        self.warnings += [f"{other.heading}: {text}" for text in other.warnings]

    @property
    def heading(self) -> str:
        plural = f"{self.noun.capitalize()}s"
        return f"{plural} from {self.source}" if self.source else plural

    def is_fleet(self, vehicles: int) -> bool:
        """Whether this many vehicles count as a fleet. Even one does, if a table gives it."""
        return vehicles > 1 or "vehicle" in self.companions

    def make_columns(self, units: Row | None, labels: Mapping[str, list[str]]) -> None:
        """Make the columns of the header and the body, and map those that `labels` names."""
        self.columns = make_columns(self.header, units, self.body, self.options.synonyms())
        if labels.get("id") == [ROW_NUMBER] and ROW_NUMBER not in self.header.cells:
            self.columns.append(RowNumbers(self.body))
        chosen = named_columns(labels, self.setting("columns"), self.columns)
        self.mapping = ColumnMapping(chosen=chosen)

    def setting(self, name: str) -> str:
        """The key of `columns` or `skip` for this kind of table."""
        return f"vehicle_{name}" if self.noun == "vehicle" else name

    def has_skip_list(self, column: Column) -> bool:
        """Whether a setting says which of a column's cells mark a row as skipped."""
        titles = self.options.skipped_cells(self.setting("skip"))
        return normalized(column.label) in map(normalized, titles)

    def unread(self) -> list[Column]:
        """The columns that hold something, and that no role, setting or question has taken."""
        taken = {*self.mapping.all_roles(), *self.mapping.named, *self.in_question}
        return [column for column in self.columns if column.cells and column not in taken]

    def naming(self, role: str, *columns: Column) -> Overrides:
        """The setting that gives columns a role."""
        labels = [part.label for column in columns for part in column.parts]
        return {(self.setting("columns"), role): labels if labels[1:] else labels[0]}

    def translating(self, column: Column, meanings: Mapping[str, str]) -> Overrides:
        """The setting that gives cells other meanings, besides those that it gives already."""
        known = self.options.synonyms().get(column.label, {})
        return {("cells", column.label): {**known, **meanings}} if meanings else {}

    def ignoring(self, *columns: Column) -> Overrides:
        """The setting that ignores columns, besides those that it ignores already."""
        ignored = *self.mapping.chosen.get("ignore", []), *columns
        return {
            (self.setting("columns"), "ignore"): [p.label for one in ignored for p in one.parts]
        }

    def mention(self, column: Column, with_source: bool = True) -> str:
        """A column with a few of its cells, for a message."""
        cells = some([quoted(cell[:30]) for cell in column.values], 3) or "empty"
        source = f" of {self.source}" if self.source and with_source else ""
        return f"{quoted(column.label)}{source} ({cells})"

    def ask(
        self, column: Column, doubt: str, *answers: Answer, also: Iterable[Column] = ()
    ) -> None:
        """Ask about a column, and `also` its partners. Unless it is named, it may be ignored."""
        self.in_question.update(asked := [column, *also])
        ignoring = {} if column in self.mapping.named else self.ignoring(*asked)
        text = f"the column {self.mention(column)} {doubt}."
        if advice := self.unlisted_rules.get(column):
            text += (
                f"\n  It may be for {advice}\n  To compare plans with and without that rule, "
                "ignore the column only in the variant without it: "
                f"variants.NAME.problem.{self.setting('columns')}.ignore"
            )
        self.questions.append(Question(text, answers, ignoring))

    def ask_for_role(self, column: Column, doubt: str, *roles: str) -> None:
        """Ask about a column, with an answer for each role that it could have."""
        answers = (Answer(f"To read it as {role}", self.naming(role, column)) for role in roles)
        self.ask(column, doubt, *answers)

    def hours_for_words(self, column: Column, example: str) -> Answer:
        """The answer that gives hours to a column's words, such as "Early"."""
        hours = self.translating(column, dict.fromkeys(column.values[:6], example))
        return Answer("Replace these hours with what each word means", hours)

    def assume(self, column: Column, reading: str, confirming: Overrides) -> None:
        """Warn of a reading that rests on the cells alone, until a setting confirms it."""
        self.warn(
            f"Took the column {self.mention(column, with_source=False)} {reading}. If that is "
            f"wrong, list it in problem.{self.setting('columns')}.ignore. "
            f"{Answer('If it is right', confirming)}"
        )

    def note_ignored(self, columns: Iterable[Column]) -> None:
        if labels := [part.label for column in columns for part in column.parts]:
            self.note(f"Columns ignored: {', '.join(labels)}.")

    def note_charset(self, charset: str) -> None:
        """Note an encoding that was guessed."""
        if not (self.options.charset or charset.startswith("utf")):
            self.note(f"Read as {charset} text (problem.charset).")

    def infer_notation(self, columns: Iterable[Column]) -> None:
        cells, options = (cell for column in columns for cell in column.cells), self.options
        self.notation = Notation(cells, options.decimal_mark, options.date_order, self.usual_mark)
