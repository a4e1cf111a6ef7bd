"""What a system may have besides the forms of `system.py`: nonlinear terms, an eigenvalue, a user's norm."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from ufl import as_vector, replace
from ufl.algorithms import expand_derivatives
from ufl.classes import Expr, GeometricCellQuantity, Grad, SpatialCoordinate

from .system import Entry, entry_name, matrix_of, natural_sizes, record
from .theory import Effect, Terms


def remainder(slopes: Mapping[int, Expr], fields: Sequence[Expr], given: Sequence[Expr]) -> Terms:
    """Return N(y) = F(y) − F(0) − A y as a load, from the rows of F that are nonlinear.

    They are written in the symbols `fields` and `given`. The data are those of `given`, and then F(0).
    """

    def load_of(y: Any, load: Any, system: Any, data: Any) -> Any:
        meaning = dict(zip([*fields, *given], [*y, *data[: len(given)]], strict=True))
        rows = [0] * len(y)
        for (row, slope), at_rest in zip(slopes.items(), data[len(given) :], strict=True):
            linear = sum(entry * y[j] for (i, j), entry in matrix_of(system).items() if i == row)
            rows[row] = system.length * (replace(slope, meaning) - at_rest) - linear
        return type(load)(*rows)

    names = [f"datum_{number}" for number in range(len(given) + len(slopes))]
    return Terms(load_of, record("Data", names))


@cache
def eigenvalue_effect(entries: tuple[Entry, ...]) -> Effect:
    """Return the load B y that an eigenvalue multiplies. The data are these entries of B.

    A mode has a part for each entry. Divided by the sizes of its row and column, it has no units left once
    the eigenvalue solver has weighted it by the root of what it drives.
    """
    kind = record("Entries", map(entry_name, entries))

    def load_of(mode: Any, system: Any, data: Any) -> list[Expr]:
        sizes = natural_sizes(system)
        rows = [0] * len(sizes)
        for (row, column), entry, part in zip(entries, data, mode, strict=True):
            rows[row] += entry * sizes[row] * sizes[column] * part
        return rows

    def mode_of(y: Any, load: Any, system: Any, data: Any) -> list[Expr]:
        sizes = natural_sizes(system)
        return [y[column] / (sizes[row] * sizes[column]) for row, column in entries]

    return Effect(data=kind, mode=kind, load=load_of, mode_of=mode_of)


def on_unit_interval(norm: Expr, start: Expr, length: Expr) -> Expr:
    """Return the vector whose L2 norm on (0, 1) is that which `norm` has in the user's x."""

    @cache
    def mapped(part: Expr) -> Expr:
        if isinstance(part, SpatialCoordinate):
            return as_vector([start + length * part[0]])
        if isinstance(part, GeometricCellQuantity):  # on an interval, a measure of the cell is a length
            return length * part
        if isinstance(part, Grad):
            return part / length ** _order(part)
        if not part.ufl_operands:
            return part
        return part._ufl_expr_reconstruct_(*map(mapped, part.ufl_operands))

    return length**0.5 * mapped(expand_derivatives(norm))


def _order(part: Expr) -> int:
    return 1 + _order(part.ufl_operands[0]) if isinstance(part, Grad) else 0
