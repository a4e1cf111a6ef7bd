"""A table whose cells are text, and whose columns say what they hold."""

from collections.abc import Iterable, Sequence
from enum import Enum
from typing import NamedTuple

from ..rounding import ZERO


class Holds(Enum):
    """What a column holds. That decides how it is aligned, and what a table without zeros keeps."""

    WORDS = "names and remarks"
    FLAG = "a word that makes its row worth showing, even if the results are 0"
    PLACE = "coordinates"
    RESULT = "results"
    OPTIONAL_RESULT = "results that are not worth a column if all of them are 0"


class TableColumn(NamedTuple):
    head: str
    holds: Holds = Holds.RESULT

    @property
    def is_text(self) -> bool:
        return self.holds in (Holds.WORDS, Holds.FLAG)

    @property
    def is_result(self) -> bool:
        return self.holds in (Holds.RESULT, Holds.OPTIONAL_RESULT)


def words(*heads: str) -> list[TableColumn]:
    return [TableColumn(head, Holds.WORDS) for head in heads]


def numbers(*heads: str) -> list[TableColumn]:
    return [TableColumn(head, Holds.RESULT) for head in heads]


def places(*heads: str) -> list[TableColumn]:
    return [TableColumn(head, Holds.PLACE) for head in heads]


class TextTable(NamedTuple):
    """Each row has a cell for each column. The notes belong right under the table."""

    title: str
    columns: Sequence[TableColumn]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()

    def with_words(self, head: str, cells: Sequence[str]) -> "TextTable":
        """Return the table with one more column of words, unless all its cells are empty."""
        return self._with_column(TableColumn(head, Holds.WORDS), cells)

    def with_numbers(self, head: str, cells: Sequence[str]) -> "TextTable":
        """Return the table with one more column of results, unless all its cells are empty."""
        return self._with_column(TableColumn(head, Holds.RESULT), cells)

    def _with_column(self, column: TableColumn, cells: Sequence[str]) -> "TextTable":
        if not any(cells):
            return self
        rows = [[*row, cell] for row, cell in zip(self.rows, cells, strict=True)]
        return self._replace(columns=[*self.columns, column], rows=rows)

    def without_empty_columns(self) -> "TextTable":
        return self.only_columns(
            [index for index, cells in enumerate(zip(*self.rows, strict=True)) if any(cells)]
        )

    def only_columns(self, columns: Sequence[int]) -> "TextTable":
        return self._replace(
            columns=[self.columns[index] for index in columns],
            rows=[[row[index] for index in columns] for row in self.rows],
        )

    def without_zeros(self) -> "TextTable":
        """Return the table without the rows, and the optional columns, whose results are all rounded to 0."""
        rows = [row for row in self.rows if self._is_worth_showing(row)]
        kept = [
            index
            for index, column in enumerate(self.columns)
            if column.holds is not Holds.OPTIONAL_RESULT or any(row[index] != ZERO for row in rows)
        ]
        return self._replace(rows=rows).only_columns(kept)

    def _is_worth_showing(self, row: Sequence[str]) -> bool:
        cells = list(zip(self.columns, row, strict=True))
        if any(cell for column, cell in cells if column.holds is Holds.FLAG):
            return True
        results = [cell for column, cell in cells if column.is_result]
        return not results or any(cell != ZERO for cell in results)


def filled(tables: Iterable[TextTable]) -> list[TextTable]:
    """Return the tables that have any row."""
    return [table for table in tables if table.rows]
