"""Choose the columns of a survey that hold the coordinates."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ....errors import quote
from ....numerics.piecewise import Array
from ...faults import Fault
from .cells import Cell, Row, numbers
from .files import SurveyFile
from .names import Role, role_of, words

LARGEST_COORDINATE = 1e15
# Points lie on a line if they are within a strip of this share of their length.
STRAIGHT = 0.02
# In an upright plane, that strip in plan is at most this share of the one that the arch takes up.
UPRIGHT = 0.25

_NUMBER_LIKE = re.compile(r"\W{0,2}[0-9].*|.*[0-9][.,][0-9].*")
_DATE_OR_TIME = re.compile(r"[0-9]+([-/.])\w+\1[0-9]+|[0-9]:[0-9]{2}")
_NAME_THEM = (
    "Name the horizontal and the vertical one in arch.columns, or the two of a plan and then the "
    "vertical one."
)


class SurveyColumns:
    """Columns count from 0. `rows` are those with several numbers."""

    def __init__(self, file: SurveyFile, headers: list[Row], rows: list[Row]) -> None:
        self._file = file
        self._headers = headers
        self._rows = rows
        counts = Counter(column for row in rows for column in row.numeric)
        self.numeric = sorted(column for column, count in counts.items() if 2 * count > len(rows))
        width = max(len(row.cells) for row in headers + rows)
        # These seem meant to hold coordinates, but most of their cells cannot be read.
        self._unread = [c for c in range(width) if c not in self.numeric and self._seems_coordinate(c)]

    def name(self, column: int) -> str:
        """Return what the header says of a column, with any unit in the row below."""
        return " ".join(row.cell(column) for row in self._headers).strip()

    def label(self, column: int) -> str:
        """Return what the summary calls a column: its name, or else its number."""
        return quote(self.name(column)) if self.name(column) else str(column + 1)

    def role(self, column: int) -> Role | None:
        return role_of(self.name(column))

    def chosen(self, asked: Sequence[str | int]) -> list[int]:
        """Return the horizontal column, or the two of a plan, and then the vertical one."""
        columns = [self._named(column) for column in asked] or self._guessed()
        if len(set(columns)) < len(columns):
            raise self._file.fault("arch.columns names one column twice.")
        if self.role(columns[-1]) in (Role.EAST, Role.NORTH):
            for level in self.numeric + self._unread:
                if self.role(level) is Role.UP and (not asked or self._varies(level)):
                    raise self.refusal(
                        f"{self.label(columns[-1])} is a coordinate in plan, so the height must be "
                        f"{self.label(level)}{'' if self._varies(level) else ', which never changes'}. "
                        f"{_NAME_THEM}"
                    )
        return columns

    def passed_over(self, chosen: list[int]) -> list[int]:
        """Return the other columns that might have been meant for coordinates."""
        others = sorted({*self.numeric, *self._unread} - set(chosen))
        return [column for column in others if self.role(column) is not Role.POINT_NUMBER]

    def refusal(self, text: str) -> Fault:
        names = [
            f"{column + 1} {quote(name)}" if (name := self.name(column)) else str(column + 1)
            for column in self.numeric
        ]
        return self._file.fault(f"{text} The columns of numbers are: {', '.join(names) or 'none'}.")

    def _seems_coordinate(self, column: int) -> bool:
        if (role := self.role(column)) is not None:
            return role is not Role.POINT_NUMBER
        cells = (row.cell(column) for row in self._rows)
        count = sum(bool(_NUMBER_LIKE.fullmatch(cell) and not _DATE_OR_TIME.search(cell)) for cell in cells)
        return 2 * count > len(self._rows)

    def _varies(self, column: int) -> bool:
        return len({row.cell(column) for row in self._rows}) > 1

    def _unreadable(self, column: int, advice: str = "") -> Fault:
        row = next(row for row in self._rows if column not in row.numeric)
        found = f"holds {quote(row.cell(column))}" if row.cell(column) else "is empty"
        return self._file.fault(f"column {self.label(column)} {found}, and needs a number.{advice}", row.line)

    def _named(self, asked: str | int) -> int:
        found = [asked - 1] if isinstance(asked, int) else self._called(asked, self.numeric)
        if isinstance(asked, str) and not found:
            found = self._called(asked, self._unread)
        if len(found) > 1:
            raise self.refusal(f"{quote(asked)} of arch.columns fits several columns. Give its number.")
        if found and found[0] in self._unread:
            raise self._unreadable(found[0])
        if not found or found[0] not in self.numeric:
            raise self.refusal(f"arch.columns asks for {quote(asked)}, which is no column of numbers.")
        return found[0]

    def _called(self, asked: str, among: list[int]) -> list[int]:
        wanted = words(asked)
        names = {column: words(self.name(column)) for column in among}
        exact = [column for column, name in names.items() if name == wanted]
        return exact or [column for column, name in names.items() if wanted and name[: len(wanted)] == wanted]

    def _guessed(self) -> list[int]:
        self._check_unread()
        columns = [column for column in self.numeric if self.role(column) is not Role.POINT_NUMBER]
        if len(columns) > 2:
            columns = [column for column in columns if self._varies(column)]
        if len(columns) > 2 and self.role(columns[0]) is None and self._counts_points(*columns[:2]):
            columns = columns[1:]
        named = sorted((role, column) for column in columns if (role := self.role(column)) is not None)
        roles = [role for role, _ in named]
        in_order = [column for _, column in named]
        if roles == [Role.EAST, Role.NORTH, Role.UP]:
            return in_order
        if roles == [Role.ALONG, Role.Y, Role.UP] and self._is_upright(in_order):
            return in_order
        if len(roles) == 2 and roles[0] < roles[1]:
            # An x and a y that make a straight line may be a plan, beside a height with an unknown name.
            is_height = roles[1] is Role.UP or (roles[1] is Role.Y and not self._is_straight(in_order))
            if is_height or len(columns) == 2:
                return in_order
        if len(columns) == 2:
            is_swapped = self.role(columns[0]) is Role.UP or self.role(columns[1]) is Role.ALONG
            return columns[::-1] if is_swapped else columns
        if len(columns) < 2:
            raise self.refusal("a point needs a horizontal and a vertical coordinate.")
        raise self.refusal(f"it is not clear which columns hold the points. {_NAME_THEM}")

    def _check_unread(self) -> None:
        """Refuse a column that cannot be read, unless the header shows that others hold the points."""
        roles = {self.role(column) for column in self.numeric}
        is_complete = Role.UP in roles and (Role.ALONG in roles or {Role.EAST, Role.NORTH} <= roles)
        for column in self._unread:
            role = self.role(column)
            is_spare = is_complete if role is None else role in roles
            if not is_spare:
                raise self._unreadable(column, " If it is no coordinate, name those in arch.columns.")

    def _values(self, columns: Sequence[int]) -> Array:
        """Return a row of numbers for each column, from the lines that have them all."""
        rows = [row for row in self._rows if row.numeric.issuperset(columns)]
        cells = [Cell(row.line, row.cell(column)) for column in columns for row in rows]
        if not cells:
            raise self.refusal("no line has numbers in all the columns of the points.")
        values = np.reshape(numbers(self._file, cells), (len(columns), -1))
        return np.clip(values, -LARGEST_COORDINATE, LARGEST_COORDINATE)

    def _is_straight(self, columns: list[int]) -> bool:
        x, y = self._values(columns)
        places = aligned(x + 1j * y)
        return bool(np.ptp(places.imag) <= STRAIGHT * np.ptp(places.real))

    def _is_upright(self, columns: list[int]) -> bool:
        """Tell whether the first two columns are the plan of an arch, and the third is its height."""
        x, y, z = self._values(columns)
        plan = aligned(x + 1j * y)
        elevation = aligned(plan.real + 1j * z)
        is_thin = np.ptp(plan.imag) <= UPRIGHT * np.ptp(elevation.imag)
        return bool(is_thin and self._is_straight(columns[:2]))

    def _counts_points(self, column: int, next_column: int) -> bool:
        """Tell whether a column numbers the rows. An x in whole metres is followed by a rise and a fall."""
        rows = [row for row in self._rows if {column, next_column} <= row.numeric]
        if not rows or not all(row.cell(column).isdecimal() for row in rows):
            return False
        steps = Counter(
            int(second.cell(column)) - int(first.cell(column)) for first, second in pairwise(rows)
        )
        values = numbers(self._file, [Cell(row.line, row.cell(next_column)) for row in rows])
        goes_across = 2 * abs(values[-1] - values[0]) > max(values) - min(values)
        return goes_across and 2 * max(steps[1], steps[-1]) >= len(rows)


def aligned(places: Array) -> Array:
    """Turn complex places about their centre, so that the straight line that fits them is the real axis.

    Their real parts then grow with the coordinate that changes more.
    """
    centred = places - places.mean()
    direction = np.exp(0.5j * np.angle(np.sum(centred**2)))
    if direction.real + direction.imag < 0:
        direction = -direction
    return np.asarray(centred / direction)
