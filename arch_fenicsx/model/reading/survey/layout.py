"""Find a survey's header and its rows of points, and which columns hold the coordinates."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import IntEnum
from itertools import pairwise

from ....errors import quote
from ...faults import Fault
from .cells import SPACES, Cell, Row, numbers, read_rows
from .files import SurveyFile


class Role(IntEnum):
    """This is what a column's name says of it. Of two coordinates, the later one is the vertical."""

    POINT_NUMBER = 0
    ALONG = 1
    EAST = 2
    NORTH = 3
    Y = 4
    UP = 5


# A column's name counts by the first of its words that is here.
NAMES = {
    Role.POINT_NUMBER: "# id no nr num number n° point pt pnt punkt index name",
    Role.ALONG: "x chainage ch distance dist offset horizontal abscissa",
    Role.EAST: "e east easting eastings rechtswert",
    Role.NORTH: "n north northing northings hochwert",
    Role.Y: "y",
    Role.UP: "z h level rl elevation elev height altitude vertical ordinate höhe hoehe",
}
ROLES = {name: role for role, names in NAMES.items() for name in names.split()}
# The units that a header may name
UNITS = {
    "mm": "mm millimetre millimetres millimeter millimeters",
    "cm": "cm centimetre centimetres centimeter centimeters",
    "m": "m metre metres meter meters maod",
    "ft": "ft foot feet",
    "in": "in inch inches",
}
UNIT_OF = {word: unit for unit, words in UNITS.items() for word in words.split()}


class SurveyLayout:
    """`columns` are the horizontal one, or the two of a plan, and then the vertical one, from 0."""

    def __init__(self, file: SurveyFile, asked: Sequence[str | int]) -> None:
        """`asked` is `arch.columns`, which may be empty."""
        self._file = file
        self._asked = asked
        rows, self._separator = read_rows(file)
        self._headers, self._rows = self._split(rows)
        self._full = [row for row in self._rows if len(row.numeric) > 1]
        counts = Counter(column for row in self._full for column in row.numeric)
        self._numeric = sorted(column for column, count in counts.items() if 2 * count > len(self._full))
        self._check_widths()
        self.columns = [self._named(column) for column in asked] or self._guessed()
        if len(set(self.columns)) < len(self.columns):
            raise file.fault("arch.columns names one column twice.")
        self.points = self._points()

    @property
    def header_line(self) -> int | None:
        return self._headers[0].line if self._headers else None

    def name(self, column: int) -> str:
        """Return what the header says of a column, with any unit in the row below."""
        return " ".join(row.cell(column) for row in self._headers).strip()

    def unit(self, column: int) -> str | None:
        """Return the unit that the header gives a column: the last, as in "x in mm"."""
        units = [UNIT_OF[word] for word in _words(self.name(column)) if word in UNIT_OF]
        return units[-1] if units else None

    def cells(self, column: int) -> list[Cell]:
        return [Cell(row.line, row.cell(column)) for row in self.points]

    def other_plan_column(self) -> int | None:
        """Return the northing if only the easting was chosen beside the height, or the other way round."""
        roles = {self._role(column): column for column in self._numeric}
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
        asked = {tuple(_words(name)) for name in self._asked if isinstance(name, str)}
        known = [cell for cell in row.cells if _role(cell) is not None or tuple(_words(cell)) in asked]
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

    def _role(self, column: int) -> Role | None:
        return _role(self.name(column))

    def _named(self, asked: str | int) -> int:
        if isinstance(asked, int):
            found = [asked - 1]
        else:
            words = _words(asked)
            names = {column: _words(self.name(column)) for column in self._numeric}
            found = [column for column, name in names.items() if name == words]
            found = found or [
                column for column, name in names.items() if words and name[: len(words)] == words
            ]
        if len(found) > 1:
            raise self._refusal(f"{quote(asked)} of arch.columns fits several columns. Give its number.")
        if not found or found[0] not in self._numeric:
            raise self._refusal(f"arch.columns asks for {quote(asked)}, which is no column of numbers.")
        return found[0]

    def _guessed(self) -> list[int]:
        columns = [column for column in self._numeric if self._role(column) is not Role.POINT_NUMBER]
        if len(columns) > 2:
            columns = [column for column in columns if len({row.cell(column) for row in self._full}) > 1]
        if len(columns) > 2 and self._role(columns[0]) is None and self._counts_points(*columns[:2]):
            columns = columns[1:]
        named = sorted((role, column) for column in columns if (role := self._role(column)) is not None)
        roles = [role for role, _ in named]
        is_pair = len(roles) == 2 and roles[0] < roles[1] and (roles[1] >= Role.Y or len(columns) == 2)
        if is_pair or roles == [Role.EAST, Role.NORTH, Role.UP]:
            return [column for _, column in named]
        if len(columns) == 2:
            is_swapped = self._role(columns[0]) is Role.UP or self._role(columns[1]) is Role.ALONG
            return columns[::-1] if is_swapped else columns
        if len(columns) < 2:
            raise self._refusal("a point needs a horizontal and a vertical coordinate.")
        raise self._refusal(
            "it is not clear which columns hold the points. Name the horizontal and the vertical one in "
            "arch.columns, or the two of a plan and then the vertical one."
        )

    def _counts_points(self, column: int, next_column: int) -> bool:
        """Tell whether a column numbers the rows. An x in whole metres is followed by a rise and a fall."""
        rows = [row for row in self._full if {column, next_column} <= row.numeric]
        if not rows or not all(row.cell(column).isdecimal() for row in rows):
            return False
        steps = Counter(
            int(second.cell(column)) - int(first.cell(column)) for first, second in pairwise(rows)
        )
        values = numbers(self._file, [Cell(row.line, row.cell(next_column)) for row in rows])
        goes_across = 2 * abs(values[-1] - values[0]) > max(values) - min(values)
        return goes_across and 2 * max(steps[1], steps[-1]) >= len(rows)

    def _refusal(self, text: str) -> Fault:
        names = [
            f"{column + 1} {quote(name)}" if (name := self.name(column)) else str(column + 1)
            for column in self._numeric
        ]
        return self._file.fault(f"{text} The columns of numbers are: {', '.join(names) or 'none'}.")

    def _points(self) -> list[Row]:
        """Return the rows of the points. Text may stand above and below them, but not among them."""
        wanted = set(self.columns)
        lines = [row.line for row in self._rows if wanted <= row.numeric]
        if not lines:
            raise self._refusal("no line has numbers in all the columns of the points.")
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

    def _is_broken_point(self, row: Row) -> bool:
        """Tell whether a row above or below the points has a number, or the start of one, as they do."""
        starts_as_number = [bool(re.match(r"[+-]?[.,]?[0-9]", row.cell(column))) for column in self.columns]
        if self._separator == SPACES:  # The words of a title fall into any columns.
            return 0 in row.numeric or all(starts_as_number)
        return bool(row.numeric & set(self._numeric)) or all(starts_as_number)


def _words(name: str) -> list[str]:
    """Split a name such as "PointNo" or "x_mm" into its words, in lower case."""
    return re.findall(r"[^\W\d_]+°?|\d+|#", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name).casefold())


def _role(name: str) -> Role | None:
    """A name such as "point x" is a coordinate."""
    roles = [ROLES[word] for word in _words(name) if word in ROLES]
    return next((role for role in roles if role is not Role.POINT_NUMBER), roles[0] if roles else None)


def _is_text(row: Row) -> bool:
    return not row.numeric


def _is_units(row: Row) -> bool:
    words = _words(" ".join(row.cells))
    return bool(words) and all(word in UNIT_OF for word in words)
