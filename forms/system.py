"""The DPG method for any first-order system, derived from its equations.

Solved for their derivatives, the equations are y′ = F(y). With f = F(0), and the derivative A of F there,

    y′ − A y = f + N(y)

The remainder N is 0 for a linear system, and is in `system_terms.py`. Testing the equation of each field with
the same component of v, and integrating by parts on each element, gives

    b(y, ŷ; v) = (y, A*v) + ⟨ŷ, v⟩ = (f, v) = L(v),      A*v = −v′ − Aᵀv

The forms are on (0, 1), so their A and f are the user's times the length of the interval. They take the
entries of A and f as data. So all systems with the same entries share one compile.
"""

from collections import namedtuple
from collections.abc import Sequence
from functools import cache
from typing import Any

from ufl import Form, Measure, as_vector, diff, elem_mult, inner, replace, split, sqrt, zero
from ufl.algorithms import expand_derivatives
from ufl.core.expr import Expr

from .theory import Theory

# The row and the column of an entry of A
Entry = tuple[int, int]
# The names of these named tuples are known only at run time.
record: Any = namedtuple


def solved_for(equation: Expr, derivative: Expr) -> tuple[Expr, Expr]:
    """Return the factor of the derivative, and the F for which the equation says derivative = F."""
    factor = expand_derivatives(diff(equation, derivative))
    return factor, -replace(equation, {derivative: zero()}) / factor


def tangent(slopes: Sequence[Expr], fields: Sequence[Expr], entries: Sequence[Entry]) -> dict[Entry, Expr]:
    """Return these entries of the derivative of F. Where the fields are 0, they are those of A."""
    return {(row, column): diff(slopes[row], fields[column]) for row, column in entries}


def adjoint(v: Sequence[Expr], matrix: dict[Entry, Expr]) -> Expr:
    """Return A*v: what multiplies each field after integration by parts."""
    rows = [-part.dx(0) for part in v]
    for (row, column), entry in matrix.items():
        rows[column] -= entry * v[row]
    return as_vector(rows)


def bilinear_form(trial: Expr, v: Expr, system: Any, dx: Measure) -> Form:
    """Return b(y, ŷ; v). The integral of (ŷ·v)′ over a cell is the trace term ⟨ŷ, v⟩."""
    fields, traces = split(trial)
    flux: Expr = sum(trace * part for trace, part in zip(traces, v, strict=True))
    return (inner(fields, adjoint(v, matrix_of(system))) + flux.dx(0)) * dx


def linear_form(v: Expr, load: Any, dx: Measure) -> Form:
    return inner(as_vector(load[:]), v) * dx


def balanced_norm(v: Expr, system: Any, tau: Expr) -> Expr:
    """Return the graph norm on (0, 1) of the system in which each field is divided by its natural size."""
    size = as_vector(natural_sizes(system))
    return as_vector([*elem_mult(size, adjoint(v, matrix_of(system))), *(sqrt(tau) * elem_mult(size, v))])


def graph_norm(v: Expr, system: Any, tau: Expr) -> Expr:
    """Return ‖A*v‖² + τ‖v‖² in the user's x."""
    root = sqrt(system.length)
    return as_vector([*(adjoint(v, matrix_of(system)) / root), *(sqrt(tau) * root * v)])


def standard_norm(v: Expr, system: Any, tau: Expr) -> Expr:
    """Return ‖v‖² + ‖v′‖² in the user's x."""
    root = sqrt(system.length)
    return as_vector([*(root * v), *(v.dx(0) / root)])


def matrix_of(system: Any) -> dict[Entry, Expr]:
    return {entry: getattr(system, entry_name(entry)) for entry in system.entries}


def natural_sizes(system: Any) -> list[Expr]:
    return [getattr(system, name) for name in system.size_names]


def entry_name(entry: Entry) -> str:
    return f"a_{entry[0]}_{entry[1]}"


@cache
def theory_of(fields: Any, entries: tuple[Entry, ...], further: tuple[str, ...] = ()) -> Theory:
    """Return the theory of the systems whose A has these entries. A norm may read `further` coefficients."""
    sizes = [f"size_{name}" for name in fields._fields]
    coefficients = record("Coefficients", ["length", *sizes, *map(entry_name, entries), *further])
    coefficients.entries = entries
    coefficients.size_names = sizes
    load = record("Load", [f"f_{name}" for name in fields._fields], defaults=[0] * len(sizes))
    return Theory(
        "the system", fields, coefficients, load, bilinear_form, linear_form, balanced_norm, natural_sizes
    )
