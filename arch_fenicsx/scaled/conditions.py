"""Read a UFL support function as a matrix. Nothing is compiled, so a new stiffness costs nothing."""

from collections.abc import Callable

import numpy as np
import ufl
from basix.ufl import element
from ufl.algorithms import expand_derivatives, expand_indices
from ufl.classes import Division, Expr, Power, Product, RealValue, Sum, Variable, Zero
from ufl.corealg.traversal import traverse_unique_terminals

from ..errors import InputError, quote
from ..forms.supports import End, Support
from ..piecewise import Array


class _Trace(ufl.Constant):
    def evaluate(self, *_: object) -> float:
        """`math.sin(end.theta)` ends up here, where UFL itself would recurse without end."""
        raise ArithmeticError("a trace was used as a number")


_DOMAIN = ufl.Mesh(element("P", "interval", 1, shape=(1,)))
_END = End(*(_Trace(_DOMAIN) for _ in End._fields))
_ONE = np.eye(7)[6]
_TRACES = dict(zip(_END, np.eye(7), strict=False))


def conditions(support: Support, name: str) -> Array:
    """The 3 × 7 matrix C with C·(u, w, θ, n, q, m, 1) = 0. `name` starts any message."""
    try:
        expressions = [ufl.as_ufl(expression) for expression in support(_END)]
    except Exception as error:
        raise InputError(
            f"{name} must return three UFL expressions in end.u, w, theta, n, q and m, none nonlinear, "
            f"but it gave {type(error).__name__}: {error}"
        ) from error
    if len(expressions) != 3 or any(e.ufl_shape or e.ufl_free_indices for e in expressions):
        raise InputError(f"{name} must return exactly three scalar expressions, not {len(expressions)}.")
    rows = []
    for number, expression in enumerate(expressions, 1):
        try:
            with np.errstate(all="ignore"):
                rows.append(_affine(expression, _lowered))
        except (ValueError, TypeError, ArithmeticError, RecursionError) as error:
            raise InputError(f"{name}: condition {number} {error}.") from None
    matrix = np.array(rows)
    if not (np.abs(matrix) < 1e100).all():
        raise InputError(f"{name} has a coefficient that is NaN, infinite or above 1e100.")
    if np.linalg.matrix_rank(equilibrate(matrix[:, :6]), tol=1e-13) < 3:
        raise InputError(f"{name} must return three independent conditions on the traces.")
    return matrix


def equilibrate(matrix: Array) -> Array:
    """Scale the columns and then the rows to a largest entry of 1, leaving those that are 0."""
    for axis in (1, 0, 1):
        size = np.abs(matrix).max(axis=axis, keepdims=True)
        matrix = matrix / np.where(size > 0, size, 1)
    return matrix


def _affine(expression: Expr, otherwise: Callable[[Expr], Array]) -> Array:
    """The seven coefficients of a scalar expression built by +, × and ÷."""
    if isinstance(expression, _Trace):
        return _TRACES[expression]
    if isinstance(expression, RealValue | Zero):
        if not np.isfinite(float(expression)):
            raise ValueError("holds a NaN or an infinite number")
        return float(expression) * _ONE
    if isinstance(expression, Variable):
        return _affine(expression.ufl_operands[0], otherwise)
    if not isinstance(expression, Sum | Product | Division | Power):
        return otherwise(expression)
    a, b = (_affine(operand, otherwise) for operand in expression.ufl_operands)
    if isinstance(expression, Sum):
        return a + b
    if isinstance(expression, Product) and not (a[:6].any() and b[:6].any()):
        return a * b[6] if a[:6].any() else b * a[6]
    if isinstance(expression, Division) and not b[:6].any():
        return a / b[6]
    if isinstance(expression, Power) and (b == _ONE).all():
        return a
    return _number(expression)


def _lowered(expression: Expr) -> Array:
    """Write vectors, dot products and the like out in components first."""
    return _affine(expand_indices(expand_derivatives(expression)), _number)


def _number(expression: Expr) -> Array:
    """The value of an expression that is no affine operation, and so must be free of the traces."""
    values = {}
    for terminal in traverse_unique_terminals(expression):
        if isinstance(terminal, _Trace):
            raise ValueError("is nonlinear: it must be linear (affine) in the traces")
        if hasattr(terminal, "value") and isinstance(terminal, ufl.Constant):
            values[terminal] = (
                ufl.as_tensor(terminal.value.tolist()) if terminal.ufl_shape else float(terminal.value)
            )
        elif ufl.domain.extract_domains(terminal):
            raise ValueError(f"holds {quote(str(terminal))}, which is neither a trace nor a number")
    return float(ufl.replace(expression, values)(())) * _ONE
