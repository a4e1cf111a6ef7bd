"""Find a survey's header and its rows of points."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ....errors import quote
from .cells import SPACES, Cell, Row, read_rows
from .columns import SurveyColumns
from .files import SurveyFile
from .names import TOTALS, UNIT_OF, Role, role_of, words


class SurveyLayout:
    """`columns` are the horizontal one, or the two of a plan, and then the vertical one, from 0."""

    def __init__(self, file: SurveyFile, asked: Sequence[str | int]) -> None:
        """`asked` is `arch.columns`, which may be empty."""
        self._file = file
        self._asked = asked
        rows, self._separator = read_rows(file)
        self._headers, self._rows = self._split(rows)
        self._full = [row for row in self._rows if len(row.numeric) > 1]
        self._check_widths()
        self.table = SurveyColumns(file, self._headers, self._full)
        self.columns = self.table.chosen(asked)
        self.points = self._points()
        self._check_totals()

    @property
    def header_line(self) -> int | None:
        return self._headers[0].line if self._headers else None

    def unit(self, column: int) -> str | None:
        """Return the unit that the header gives a column: the last, as in "x in mm"."""
        units = [UNIT_OF[word] for word in words(self.table.name(column)) if word in UNIT_OF]
        return units[-1] if units else None

    def cells(self, column: int) -> list[Cell]:
        return [Cell(row.line, row.cell(column)) for row in self.points]

    def other_plan_column(self) -> int | None:
        """Return the northing if only the easting was chosen beside the height, or the other way round."""
        roles = {self.table.role(column): column for column in self.table.numeric}
        for plan in ((Role.EAST, Role.NORTH), (Role.ALONG, Role.Y)):
            if all(role in roles for role in plan) and roles.get(Role.UP) == self.columns[-1]:
                left_out = {roles[role] for role in plan} - set(self.columns)
                if len(left_out) == 1 and all(left_out <= row.numeric for row in self.points):
                    return left_out.pop()
        return None

    def _split(self, rows: list[Row]) -> tuple[list[Row], list[Row]]:
        """Return the header with any row of units, and the rows below it.

        Without a header whose names are known, a title cannot be told from a broken row. So all rows stay.
        """
        first = next(index for index, row in enumerate(rows) if len(row.numeric) > 1)
        runs = (index for index, pair in enumerate(pairwise(rows)) if all(len(r.numeric) > 1 for r in pair))
        known = [index for index in range(next(runs, first)) if self._names_columns(rows[index])]
        if known:
            top = known[-1]
        else:
            above = range(first - 1, -1, -1)
            top = next((i for i in above if _is_text(rows[i]) and not _is_units(rows[i])), -1)
            if top < 0 or self._width(rows[top]) < 2:
                return [row for row in rows[:first] if _is_units(row)][-1:], rows
        headers = [rows[top], *(row for row in rows[top + 1 : top + 2] if _is_units(row))]
        below = rows[top + len(headers) :]
        if not any(len(row.numeric) > 1 for row in below):
            return [], rows
        if self._separator == SPACES:
            headers = [row for row in headers if self._fits_between_spaces(row, below)]
        return headers, below

    def _fits_between_spaces(self, header: Row, below: list[Row]) -> bool:
        """Tell whether each word stands for one column."""
        return any(len(row.cells) == len(header.cells) for row in below if len(row.numeric) > 1)

    def _names_columns(self, row: Row) -> bool:
        asked = {tuple(words(name)) for name in self._asked if isinstance(name, str)}
        known = [cell for cell in row.cells if role_of(cell) is not None or tuple(words(cell)) in asked]
        return _is_text(row) and len(known) > 1

    @staticmethod
    def _width(row: Row) -> int:
        return max((column + 1 for column, cell in enumerate(row.cells) if cell), default=0)

    def _check_widths(self) -> None:
        """Refuse a row whose numbers may have moved to other columns, as a stray decimal comma does."""
        if self._separator not in (",", SPACES):
            return
        usual, _ = Counter(len(row.cells) for row in self._full).most_common(1)[0]
        if self._headers and _is_text(self._headers[0]) and self._names_columns(self._headers[0]):
            usual = len(self._headers[0].cells)
        for row in self._full:
            if max(row.numeric) >= usual:
                raise self._file.fault(
                    f"this has more numbers than the {usual} columns. With decimal commas, put semicolons "
                    "between the columns, and put nothing between thousands.",
                    row.line,
                )

    def _points(self) -> list[Row]:
        """Return the rows of the points. Text may stand above and below them, but not among them."""
        wanted = set(self.columns)
        lines = [row.line for row in self._rows if wanted <= row.numeric]
        if not lines:
            raise self.table.refusal("no line has numbers in all the columns of the points.")
        repeated = [row.cells for row in self._headers]
        for row in self._rows:
            if wanted <= row.numeric or row.cells in repeated:
                continue
            is_among = lines[0] < row.line < lines[-1]
            if is_among or self._is_broken_point(row):
                column = min(wanted - row.numeric)
                found = f"holds {quote(row.cell(column))}" if row.cell(column) else "is empty"
                raise self._file.fault(
                    f"column {column + 1} {found}, and needs a number. Correct the line, or begin it with "
                    '"# " if it is no point.',
                    row.line,
                )
        return [row for row in self._rows if wanted <= row.numeric]

    def _check_totals(self) -> None:
        for row in (self.points[0], self.points[-1]):
            for cell in row.cells:
                if TOTALS.intersection(words(cell)[:1]) and len(words(cell)) == 1:
                    raise self._file.fault(
                        f'{quote(cell)} is no point. Delete the line, or begin it with "# ".', row.line
                    )

    def _is_broken_point(self, row: Row) -> bool:
        """Tell whether a row above or below the points has a number, or the start of one, as they do."""
        starts_as_number = [bool(re.match(r"[+-]?[.,]?[0-9]", row.cell(column))) for column in self.columns]
        if self._separator == SPACES:  # The words of a title fall into any columns.
            return 0 in row.numeric or all(starts_as_number)
        return bool(row.numeric & set(self.table.numeric)) or all(starts_as_number)


def _is_text(row: Row) -> bool:
    return not row.numeric


def _is_units(row: Row) -> bool:
    found = words(" ".join(row.cells))
    return bool(found) and all(word in UNIT_OF for word in found)
