"""The tables of the model, condensed as far as the report's pages demand."""

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from ...model.structure import Structure
from ..description.lists import list_tables
from ..description.tables import COMBINATIONS, LOADS, model_tables
from ..display import Display
from ..tables.table import TextTable, words
from .fitting import with_short_cells

# The first table has the axis, the material, the supports and the analysis, and keeps at least so many rows.
ESSENTIAL_ROWS = 16


class TableRows(NamedTuple):
    """The most rows that each table of the model may have."""

    loads: int
    combinations: int
    others: int


class ModelTables:
    """`governing` names the combinations under which the items have their values. They are always shown."""

    def __init__(self, structure: Structure, display: Display, governing: Collection[str]) -> None:
        self._structure = structure
        self._whole = model_tables(structure, display)
        self._brief = model_tables(structure, display, with_points=False)
        self._governing = governing

    def condensed(self, most_rows: TableRows, most_letters: int, is_brief: bool) -> list[TextTable]:
        """Brief tables give places only as they are written, so that a load takes one line."""
        tables: list[TextTable] = []
        for table in self._brief if is_brief else self._whole:
            count = most_rows.others if tables else max(most_rows.others, ESSENTIAL_ROWS)
            if table.title == LOADS:
                count = most_rows.loads
                if len(table.rows) > count:
                    table = self._loads_by_case()
            elif table.title == COMBINATIONS:
                count = most_rows.combinations
                if len(table.rows) > count:
                    rows = sorted(table.rows, key=lambda row: row[0] not in self._governing)
                    table = table._replace(rows=rows)
            tables.append(_first_rows(table, count, most_letters))
        return tables

    def lists(self, most_tables: int, most_entries: int) -> list[TextTable]:
        tables = list_tables(self._structure.model, most_entries)
        shown = tables[:most_tables]
        if len(shown) < len(tables):
            note = f"The model's input has {len(tables):,} such lists. This report has room for {len(shown)}."
            shown[-1] = shown[-1]._replace(notes=[*shown[-1].notes, note])
        return shown

    def _loads_by_case(self) -> TextTable:
        loads = self._structure.model.load
        counts: dict[str, Counter[str]] = {}
        for load in loads:
            counts.setdefault(load.case, Counter())[load.type] += 1
        rows = [
            [case, ", ".join(f"{count:,} × {kind}" for kind, count in own.items())]
            for case, own in counts.items()
        ]
        note = f"The sizes and the places of the {len(loads):,} loads are left to the model's input."
        return TextTable("Load cases", words("case", "its loads"), rows, [note])


def _first_rows(table: TextTable, count: int, most_letters: int) -> TextTable:
    notes = list(table.notes)
    if len(table.rows) > count:
        notes.append(f"These are {count} of {len(table.rows):,} rows. The model's input has the rest.")
    shown = table._replace(rows=table.rows[:count])
    if any(len(cell) > most_letters for row in shown.rows for cell in row):
        notes.append("What ends in … goes on in the model's input.")
    return with_short_cells(shown, most_letters)._replace(notes=notes)
