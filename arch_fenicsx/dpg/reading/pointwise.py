"""Evaluate UFL expressions with NumPy. Nothing is compiled, so a new support or stiffness costs nothing."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import ufl
from basix.ufl import element
from ufl import classes
from ufl.algorithms import expand_derivatives, expand_indices
from ufl.classes import Expr
from ufl.corealg.traversal import traverse_unique_terminals, unique_pre_traversal

from ...errors import InputError, quote
from ...numerics.piecewise import Array
from .branches import differentiated_by_branch

# Numbers or arrays, by the names of the symbols. The coordinate is "x".
Values = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class _Call:
    function: Callable[..., Any]
    operands: tuple["Formula", ...]


# A number, the name of a value, or a function of other formulas
Formula = float | str | _Call
# The factor of each product of unknowns, which is written as their sorted numbers
Polynomial = dict[tuple[int, ...], Formula]

DOMAIN = ufl.Mesh(element("P", "interval", 1, shape=(1,)))
# Linear, or UFL would drop a symbol's derivative without a word
_SCALARS = ufl.FunctionSpace(DOMAIN, element("DG", "interval", 1))


def _special(name: str, *arguments: Any) -> Any:
    from scipy import special  # slow to import, and seldom needed

    return getattr(special, name)(*arguments)


_FUNCTIONS: dict[type, Callable[..., Any]] = {
    classes.Power: operator.pow,
    classes.Sqrt: np.sqrt,
    classes.Exp: np.exp,
    classes.Ln: np.log,
    classes.Cos: np.cos,
    classes.Sin: np.sin,
    classes.Tan: np.tan,
    classes.Cosh: np.cosh,
    classes.Sinh: np.sinh,
    classes.Tanh: np.tanh,
    classes.Acos: np.arccos,
    classes.Asin: np.arcsin,
    classes.Atan: np.arctan,
    classes.Atan2: np.arctan2,
    classes.Erf: partial(_special, "erf"),
    classes.BesselJ: partial(_special, "jv"),
    classes.BesselY: partial(_special, "yv"),
    classes.BesselI: partial(_special, "iv"),
    classes.BesselK: partial(_special, "kv"),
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


class UnreadableError(ValueError):
    """An expression cannot be evaluated. The message is what follows its name in a sentence."""


class NonlinearError(UnreadableError):
    def __init__(self) -> None:
        super().__init__("is nonlinear")


class Symbol(ufl.Coefficient):
    """A scalar whose value is given later, by name."""

    def __new__(cls, name: str) -> "Symbol":
        return super().__new__(cls, _SCALARS)

    def __init__(self, name: str) -> None:
        super().__init__(_SCALARS)
        self.name = name

    def __str__(self) -> str:
        return self.name

    def evaluate(self, *_: object) -> float:
        """`math.sin(end.theta)` ends up here, where UFL itself would recurse without end."""
        raise ArithmeticError(f"{self.name} was used as a number")


class FormulaArray:
    """An array whose entries are formulas. A part that several of them share is computed once."""

    def __init__(self, shape: tuple[int, ...], entries: Mapping[Any, Formula]) -> None:
        self.numbers = np.zeros(shape)
        # Each step makes one value: a number, a named value, or a function of the values of earlier steps.
        self._steps: dict[Any, int] = {}
        known: dict[Formula, int] = {}

        def step_of(formula: Formula) -> int:
            if formula not in known:
                step: Any = formula
                if isinstance(formula, _Call):
                    step = formula.function, tuple(map(step_of, formula.operands))
                known[formula] = self._steps.setdefault(step, len(self._steps))
            return known[formula]

        self._results = []
        for index, entry in entries.items():
            if isinstance(entry, float):
                self.numbers[index] = entry
            else:
                self._results.append(((..., *index), step_of(entry)))

    @property
    def names(self) -> set[str]:
        """Those of the values that it reads."""
        return {step for step in self._steps if isinstance(step, str)}

    def __call__(self, values: Values, shape: tuple[int, ...] = ()) -> Array:
        """Return a copy for each place in `shape`, to which the values must broadcast.

        Both branches of a choice are computed, so a division by zero counts only if it reaches the result.
        Then it is an error, unless the caller has asked with `np.errstate` to ignore it or to raise its own.
        """
        if not self._steps:  # only numbers, as in the paper's supports
            return self._evaluate(values, shape)
        faults: set[str] = set()
        with np.errstate(all="call", under="ignore", call=lambda fault, _: faults.add(fault)):
            result = self._evaluate(values, shape)
        if faults and not np.isfinite(result).all():
            handling = np.geterr()["divide"]
            if handling == "raise":
                raise FloatingPointError(", ".join(sorted(faults)))
            if handling != "ignore":
                raise InputError(
                    "With these values, a term of the forms, a support or a joint divides by zero, or is NaN "
                    "or infinite for another reason."
                )
        return result

    def _evaluate(self, values: Values, shape: tuple[int, ...]) -> Array:
        made: list[Any] = []
        for step in self._steps:
            if type(step) is tuple:
                made.append(step[0](*[made[operand] for operand in step[1]]))
                continue
            value = values[step] if type(step) is str else step
            # Python's own numbers would raise an error at once, or turn complex.
            made.append(np.float64(value) if isinstance(value, int | float) else value)
        result = np.empty(shape + self.numbers.shape)
        result[...] = self.numbers
        for index, step in self._results:
            result[index] = made[step]
        return result


def affine(
    expressions: Sequence[Expr], unknowns: Sequence[Expr], names: Mapping[Expr, str] | None = None
) -> FormulaArray:
    """A row for each expression: the factors of the unknowns, and then the rest."""
    reader, entries = Reader(unknowns, names or {}), {}
    for row, expression in enumerate(expressions):
        for product, factor in reader.read(ufl.as_ufl(expression)).items():
            if len(product) > 1:
                raise NonlinearError
            entries[row, product[0] if product else len(unknowns)] = factor
    return FormulaArray((len(expressions), len(unknowns) + 1), entries)


class Reader:
    """Reads scalar expressions as polynomials in the `unknowns`. `names` makes more expressions symbols."""

    def __init__(self, unknowns: Sequence[Expr], names: Mapping[Expr, str]) -> None:
        self._known: dict[Expr, Polynomial] = {unknown: {(i,): 1.0} for i, unknown in enumerate(unknowns)}
        self._known |= {expression: {(): name} for expression, name in names.items()}

    def read(self, expression: Expr, in_components: bool = False) -> Polynomial:
        if expression not in self._known:
            self._known[expression] = self._read(expression, in_components)
        return self._known[expression]

    def _read(self, expression: Expr, in_components: bool) -> Polynomial:
        if isinstance(expression, Symbol):
            return {(): expression.name}
        if isinstance(expression, classes.Indexed) and isinstance(
            expression.ufl_operands[0], classes.SpatialCoordinate
        ):
            return {(): "x"}
        if isinstance(expression, classes.RealValue | classes.Zero):
            return _number(float(expression))
        if isinstance(expression, classes.Variable | classes.Conj | classes.Real):
            return self.read(expression.ufl_operands[0], in_components)
        arithmetic = classes.Sum | classes.Product | classes.Division | classes.Conditional
        if isinstance(expression, arithmetic) or type(expression) in _FUNCTIONS:
            return _apply(expression, [self.read(part, in_components) for part in expression.ufl_operands])
        if in_components:
            return _number(_constant(expression))
        # Vectors, dot products, derivatives and the like
        expanded = expand_derivatives(differentiated_by_branch(expression))
        return self.read(expand_indices(expanded), in_components=True)


def _number(value: float) -> Polynomial:
    if not math.isfinite(value):
        raise UnreadableError("holds a NaN or an infinite number")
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
        if isinstance(test, float):
            return yes if test else no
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
        raise NonlinearError
    return polynomial.get((), 0.0)


def _join(function: Callable[..., Any], *operands: Formula) -> Formula:
    """The formula that applies a function to other formulas: a number, if they all are."""
    if all(isinstance(operand, float) for operand in operands):
        # A number that does not exist stays a formula, since it may lie in a branch that is never taken.
        with suppress(FloatingPointError), np.errstate(all="raise", under="ignore"):
            return float(function(*np.array(operands)))
    if function is operator.mul and 1.0 in operands:
        return operands[1] if operands[0] == 1.0 else operands[0]
    return _Call(function, operands)


def _constant(expression: Expr) -> float:
    """The value of what holds only numbers and DOLFINx's constants."""
    for part in unique_pre_traversal(expression):
        if isinstance(part, classes.Grad):
            (inner,) = part.ufl_operands
            what = inner.name if isinstance(inner, Symbol) else "a field, or a test function twice"
            raise UnreadableError(f"differentiates {what}")
    values = {}
    for terminal in traverse_unique_terminals(expression):
        if hasattr(terminal, "value") and isinstance(terminal, ufl.Constant):
            values[terminal] = (
                ufl.as_tensor(terminal.value.tolist()) if terminal.ufl_shape else float(terminal.value)
            )
        elif ufl.domain.extract_domains(terminal):
            name = type(terminal).__name__ if not isinstance(terminal, Symbol) else quote(str(expression))
            raise UnreadableError(f"holds {name}, which has no value at a point by itself")
    return float(ufl.replace(expression, values)(()))
