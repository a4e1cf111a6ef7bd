"""Evaluate UFL expressions with NumPy. Nothing is compiled, so a new support or stiffness costs nothing."""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import ufl
from basix.ufl import element
from ufl import classes
from ufl.algorithms import expand_derivatives, expand_indices
from ufl.classes import Expr
from ufl.corealg.traversal import traverse_unique_terminals

from ..errors import quote
from ..piecewise import Array

# Numbers or arrays, by the names of the symbols
Values = Mapping[str, Any]
Formula = float | Callable[[Values], Any]
# The factor of each product of unknowns, which is written as their sorted numbers
Polynomial = dict[tuple[int, ...], Formula]

DOMAIN = ufl.Mesh(element("P", "interval", 1, shape=(1,)))

_FUNCTIONS: dict[type, Callable[..., Any]] = {
    classes.Power: operator.pow,
    classes.Sqrt: np.sqrt,
    classes.Exp: np.exp,
    classes.Ln: np.log,
    classes.Cos: np.cos,
    classes.Sin: np.sin,
    classes.Tan: np.tan,
    classes.Tanh: np.tanh,
    classes.Abs: np.abs,
    classes.MinValue: np.minimum,
    classes.MaxValue: np.maximum,
    classes.LT: operator.lt,
    classes.LE: operator.le,
    classes.GT: operator.gt,
    classes.GE: operator.ge,
    classes.EQ: operator.eq,
    classes.NE: operator.ne,
    classes.AndCondition: np.logical_and,
    classes.OrCondition: np.logical_or,
    classes.NotCondition: np.logical_not,
}
_NONLINEAR = "is nonlinear: it must be linear (affine) in the traces"


class Symbol(ufl.Constant):
    """A scalar whose value is given later, by name."""

    def __init__(self, name: str) -> None:
        super().__init__(DOMAIN)
        self.name = name

    def evaluate(self, *_: object) -> float:
        """`math.sin(end.theta)` ends up here, where UFL itself would recurse without end."""
        raise ArithmeticError("a trace was used as a number")


class Table:
    """An array whose entries are formulas."""

    def __init__(self, shape: tuple[int, ...], entries: Mapping[tuple[int, ...], Formula]) -> None:
        self._numbers = np.zeros(shape)
        self._formulas: list[tuple[Any, Callable[[Values], Any]]] = []
        for index, entry in entries.items():
            if callable(entry):
                self._formulas.append(((..., *index), entry))
            else:
                self._numbers[index] = entry

    def __call__(self, values: Values, shape: tuple[int, ...] = ()) -> Array:
        """A copy for each place in `shape`, to which the values must broadcast."""
        result = np.empty(shape + self._numbers.shape)
        result[...] = self._numbers
        for index, formula in self._formulas:
            result[index] = formula(values)
        return result


def affine(
    expressions: Sequence[Expr], unknowns: Sequence[Expr], names: Mapping[Expr, str] | None = None
) -> Table:
    """A row for each expression: the factors of the unknowns, and then the rest.

    Raises `ValueError`, with words that follow the expression's number, if one is not affine.
    """
    reader, entries = Reader(unknowns, names or {}), {}
    for row, expression in enumerate(expressions):
        try:
            for product, factor in reader.read(ufl.as_ufl(expression)).items():
                if len(product) > 1:
                    raise ValueError(_NONLINEAR)
                entries[row, product[0] if product else len(unknowns)] = factor
        except (ValueError, TypeError, ArithmeticError, RecursionError) as error:
            raise ValueError(f"{row + 1} {error}") from None
    return Table((len(expressions), len(unknowns) + 1), dict(entries.items()))


class Reader:
    """Reads scalar expressions as polynomials in the `unknowns`. `names` makes more expressions symbols."""

    def __init__(self, unknowns: Sequence[Expr], names: Mapping[Expr, str]) -> None:
        self._known: dict[Expr, Polynomial] = {unknown: {(i,): 1.0} for i, unknown in enumerate(unknowns)}
        self._known |= {expression: {(): operator.itemgetter(name)} for expression, name in names.items()}

    def read(self, expression: Expr, in_components: bool = False) -> Polynomial:
        if expression not in self._known:
            self._known[expression] = self._read(expression, in_components)
        return self._known[expression]

    def _read(self, expression: Expr, in_components: bool) -> Polynomial:
        if isinstance(expression, Symbol):
            return {(): operator.itemgetter(expression.name)}
        if isinstance(expression, classes.RealValue | classes.Zero):
            return _number(float(expression))
        if isinstance(expression, classes.Variable | classes.Conj):
            return self.read(expression.ufl_operands[0], in_components)
        arithmetic = classes.Sum | classes.Product | classes.Division | classes.Conditional
        if isinstance(expression, arithmetic) or type(expression) in _FUNCTIONS:
            return _apply(expression, [self.read(part, in_components) for part in expression.ufl_operands])
        if in_components:
            return _number(_constant(expression))
        # Vectors, dot products, derivatives and the like
        return self.read(expand_indices(expand_derivatives(expression)), in_components=True)


def _number(value: float) -> Polynomial:
    if not np.isfinite(value):
        raise ValueError("holds a NaN or an infinite number")
    return {(): value} if value else {}


def _apply(expression: Expr, operands: list[Polynomial]) -> Polynomial:
    if isinstance(expression, classes.Sum):
        return _sum([*operands[0].items(), *operands[1].items()])
    if isinstance(expression, classes.Product):
        first, second = (operand.items() for operand in operands)
        return _sum([(tuple(sorted(i + j)), _join(operator.mul, a, b)) for i, a in first for j, b in second])
    if isinstance(expression, classes.Division):
        divisor = _scalar(operands[1])
        return {product: _join(operator.truediv, factor, divisor) for product, factor in operands[0].items()}
    if isinstance(expression, classes.Conditional):
        test, yes, no = _scalar(operands[0]), operands[1], operands[2]
        return {key: _join(np.where, test, yes.get(key, 0.0), no.get(key, 0.0)) for key in yes | no}
    if isinstance(expression, classes.Power) and operands[1] == {(): 1.0}:
        return operands[0]
    return {(): _join(_FUNCTIONS[type(expression)], *map(_scalar, operands))}


def _sum(terms: list[tuple[tuple[int, ...], Formula]]) -> Polynomial:
    total: Polynomial = {}
    for product, factor in terms:
        total[product] = _join(operator.add, total[product], factor) if product in total else factor
    return {product: factor for product, factor in total.items() if factor != 0}


def _scalar(polynomial: Polynomial) -> Formula:
    if any(polynomial):
        raise ValueError(_NONLINEAR)
    return polynomial.get((), 0.0)


def _join(function: Callable[..., Any], *operands: Formula) -> Formula:
    """The formula that applies a function to other formulas: a number, if they all are."""
    if not any(map(callable, operands)):
        return float(function(*operands))
    if function is operator.mul and 1.0 in operands:
        return operands[1] if operands[0] == 1.0 else operands[0]
    return lambda values: function(*[part(values) if callable(part) else part for part in operands])


def _constant(expression: Expr) -> float:
    """The value of what holds only numbers and DOLFINx's constants."""
    values = {}
    for terminal in traverse_unique_terminals(expression):
        if isinstance(terminal, Symbol):
            raise ValueError(_NONLINEAR)
        if hasattr(terminal, "value") and isinstance(terminal, ufl.Constant):
            values[terminal] = (
                ufl.as_tensor(terminal.value.tolist()) if terminal.ufl_shape else float(terminal.value)
            )
        elif ufl.domain.extract_domains(terminal):
            raise ValueError(f"holds {quote(str(terminal))}, which is neither a trace nor a number")
    return float(ufl.replace(expression, values)(()))
