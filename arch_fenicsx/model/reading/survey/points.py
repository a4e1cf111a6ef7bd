"""The points of a survey, as a model holds them."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ....errors import quote
from ....numerics.piecewise import Array
from ...faults import Fault
from ..units import Measured, read_unit
from ..values import MAX_SURVEYED
from .cells import numbers, split_unit
from .columns import LARGEST_COORDINATE, aligned
from .files import SurveyFile
from .layout import SurveyLayout

# Among so many points, one is far off if it is so many times as far from their middle as nine in ten are.
SEVERAL = 6
FAR_OFF = 20
# An arch at this angle to the chosen column, in radians, is 0.1 % longer than it seems.
SKEW = 0.045


@dataclass(frozen=True, repr=False)
class Survey:
    """Points in the model's units, from the left end. Bytes keep them immutable, and quick to compare."""

    name: str  # of the file; empty if the model lists the points itself
    coordinates: bytes  # complex numbers x + iy
    lines: bytes = b""  # the file's line of each point
    warnings: tuple[str, ...] = ()
    # The labels of the columns that were read, with the vertical one last, and of others with numbers
    columns: tuple[str, ...] = ()
    passed_over: tuple[str, ...] = ()

    @property
    def points(self) -> Array:
        return np.frombuffer(self.coordinates, complex)

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        return f"{self.name} ({len(self):,} points)"

    def label(self, index: int) -> str:
        """Return what a message calls a point: "line 12" or "point 3"."""
        return f"{'line' if self.name else 'point'} {self._number(index)}"

    def stretch(self, index: int) -> str:
        """Return what a message calls the way to the next point: "line 12 to 13"."""
        index = min(max(index, 0), len(self) - 2)
        return f"{self.label(index)} to {self._number(index + 1)}"

    def _number(self, index: int) -> int:
        return int(np.frombuffer(self.lines, np.int64)[index]) if self.name else index + 1

    def key(self, index: int) -> str:
        """Return how a warning on one point begins."""
        if self.name:
            return f"arch.points: {self.name}, {self.label(index)}"
        return f"arch.points[{index + 1}]"

    def fault(self, text: str, index: int) -> Fault:
        if self.name:
            return Fault(f"{self.name}, {self.label(index)}: {text}", "arch", "points")
        return Fault(text, "arch", "points", index)


@lru_cache(maxsize=4)  # A sweep makes the model anew at each point.
def _read(file: SurveyFile, columns: tuple[str | int, ...], unit: str) -> Survey:
    layout = SurveyLayout(file, columns)
    if len(layout.points) > MAX_SURVEYED:
        raise file.fault(f"there are {len(layout.points):,} points; the limit is {MAX_SURVEYED:,}.")
    _check_units(file, layout, unit)
    lines = np.array([row.line for row in layout.points], np.int64)
    cells = [cell for column in layout.columns for cell in layout.cells(column)]
    values = np.reshape(numbers(file, cells), (len(layout.columns), -1))
    for line in lines[(np.abs(values) > LARGEST_COORDINATE).any(axis=0)]:
        raise file.fault("this number is far too large.", int(line))
    _check_outliers(file, values, lines)

    *plan, height = values
    along = plan[0] if len(plan) == 1 else _along_the_arch(plan[0] + 1j * plan[1])
    points = (along + 1j * height) * (read_unit(unit).factor if unit else 1)
    is_new = np.append(True, np.diff(points) != 0)
    points = points[is_new]
    lines = lines[is_new]
    if len(points) < 2:
        raise file.fault("there is only one point, and an axis needs at least two.")
    if _runs_backwards(points):
        points = points[::-1]
        lines = lines[::-1]
    return Survey(
        file.name,
        points.tobytes(),
        lines.tobytes(),
        _about_skew(file, layout, along),
        columns=tuple(map(layout.table.label, layout.columns)),
        passed_over=tuple(map(layout.table.label, layout.table.passed_over(layout.columns))),
    )


def read_survey(file: SurveyFile, columns: tuple[str | int, ...], unit: Measured | None) -> Survey:
    """Read the points. One that repeats the point before it is left out. `unit` is that of the numbers."""
    return _read(file, columns, unit.unit if unit else "")


def _check_units(file: SurveyFile, layout: SurveyLayout, unit: str) -> None:
    """Refuse a header or a cell that contradicts `arch.unit`, or another of them."""
    stated = {named: layout.table.name(c) for c in layout.columns if (named := layout.unit(c))}
    if len(stated) > 1:
        names = " and ".join(map(quote, stated.values()))
        raise file.fault(f"the columns {names} differ in their unit. Give them one.", layout.header_line)
    for named, name in stated.items():
        if unit and not _is_same(named, unit):
            raise file.fault(
                f"the column {quote(name)} is in {named}, but arch.unit is {quote(unit)}.", layout.header_line
            )
    expected = unit or next(iter(stated), "")
    source = f"arch.unit is {quote(unit)}" if unit else f"the header says {expected}"
    for cell in (cell for column in layout.columns for cell in layout.cells(column)):
        _, named = split_unit(cell.text)
        if named and not expected:
            expected = named
            source = f"{quote(cell.text)} in line {cell.line} is in {named}"
        if named and not _is_same(named, expected):
            raise file.fault(f"{quote(cell.text)} is in {named}, but {source}.", cell.line)


def _is_same(unit: str, other: str) -> bool:
    return unit == other or math.isclose(read_unit(unit).factor, read_unit(other).factor)


def _check_outliers(file: SurveyFile, values: Array, lines: Array) -> None:
    """Refuse a row that cannot be a point of the arch. `values` has a row for each coordinate."""
    if len(lines) < SEVERAL:
        return
    advice = 'Correct the line, or begin it with "# " if it is no point.'
    if values[:, -1].all() and np.allclose(values[:, :-1].sum(axis=1), values[:, -1], rtol=1e-3, atol=0):
        raise file.fault(f"these numbers are the sums of those above. {advice}", int(lines[-1]))
    distances = np.linalg.norm(values - np.median(values, axis=1, keepdims=True), axis=0)
    usual = np.quantile(distances, 0.9, method="lower")
    if usual and distances.max() > FAR_OFF * usual:
        raise file.fault(f"this lies far from all the other points. {advice}", int(lines[distances.argmax()]))


def _along_the_arch(plan: Array) -> Array:
    """Return the distances along the straight line that fits these places in plan, from the first of them."""
    along = aligned(plan).real
    return np.asarray(along - along.min())


def _runs_backwards(points: Array) -> bool:
    """Tell whether they run to the left, or anticlockwise if they end where they start."""
    if points[0] != points[-1]:
        return bool(points[-1].real < points[0].real)
    shifted = points - points[0]
    return bool((shifted[:-1].conj() * shifted[1:]).imag.sum() > 0)


def _about_skew(file: SurveyFile, layout: SurveyLayout, along: Array) -> tuple[str, ...]:
    other = layout.other_plan_column()
    if other is None or np.ptp(numbers(file, layout.cells(other))) <= SKEW * np.ptp(along):
        return ()
    return (
        f"arch.columns: {quote(layout.table.name(other))} changes along the arch too, so the span may be too "
        "short. If that is a coordinate in plan, name both of those, and then the vertical one.",
    )
