"""Read a user's equations, and word what is wrong with them."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property, lru_cache
from numbers import Real
from typing import Any

import numpy as np
import ufl
from ufl.algorithms import expand_derivatives, expand_indices, strip_variables
from ufl.classes import (
    GE,
    GT,
    LE,
    LT,
    Abs,
    Condition,
    ConstantValue,
    Division,
    Equation,
    Expr,
    Grad,
    Label,
    MaxValue,
    MinValue,
    MultiIndex,
    Product,
    SpatialCoordinate,
    Sum,
)
from ufl.corealg.traversal import traverse_unique_terminals, unique_post_traversal, unique_pre_traversal

from ...dpg.reading.pointwise import FormulaArray, NonlinearError, Symbol, UnreadableError, affine
from ...errors import InputError, listed, suggest
from ...forms.system import Entry, record, solved_for, tangent
from ...forms.system_terms import remainder
from ...forms.theory import Terms
from ..slips import described, unreadable

# The symbols' names are "x", and these before the name of a field or of a value.
FIELD, VALUE = "y.", "c."
# With so few fields, A is taken to have every entry. That costs little, and all such systems share a compile.
FEW_FIELDS = 2


class _GuardedSymbol(Symbol):
    """UFL takes `if c.k` as true and `c.k == 0` as false, whatever the value. A user is refused both."""

    def __bool__(self) -> bool:
        self._refuse_user()
        return True

    def __eq__(self, other: object) -> Any:
        if isinstance(other, Real):
            self._refuse_user()
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        if isinstance(other, Real):
            self._refuse_user()
        return not super().__eq__(other)

    def __hash__(self) -> int:
        return int(super().__hash__())

    def _refuse_user(self) -> None:
        """UFL itself asks the same questions, and means the symbol."""
        asker = sys._getframe(2).f_globals.get("__name__", "")
        if asker.partition(".")[0] not in ("ufl", "arch_fenicsx"):
            raise TypeError(f"{self.name} has no truth value")


@cache
def symbol(name: str) -> Symbol:
    """Return one symbol for each name, so that equations that are written alike are equal."""
    return _GuardedSymbol(name)


@cache
def fields_kind(names: tuple[str, ...]) -> Any:
    return record("Fields", names)


class _AnyValues:
    """The argument `c`. It has every name, since an eigenvalue needs no entry in `values`."""

    def __getattr__(self, name: str) -> Symbol:
        if name.startswith("_"):
            raise AttributeError(name)
        return symbol("x" if name == "x" else VALUE + name)


def written(equations: Callable[..., Any], names: tuple[str, ...]) -> tuple[Expr, ...]:
    """Return the user's expressions, in symbols."""
    fields = fields_kind(names)(*(symbol(FIELD + name) for name in names))
    try:
        rows = list(equations(fields, _AnyValues()))
        is_equation = any(isinstance(row, bool | np.bool_ | Equation | Condition) for row in rows)
        rows = [] if is_equation else [ufl.as_ufl(row) for row in rows]
    except Exception as error:
        if isinstance(error, AttributeError) and error.obj is fields:
            raise InputError(
                f"equations: y.{error.name} is no field.{suggest(str(error.name), names)}"
            ) from error
        raise InputError(
            "equations must be a function (y, c) that returns a list of UFL expressions in the fields, such "
            f"as y.{names[0]} and y.{names[0]}.dx(0), in the values and in c.x. {described(error)}"
        ) from error
    if is_equation:
        raise InputError("equations must return expressions that vanish: write a - b for a == b.")
    if len(rows) != len(names) or any(row.ufl_shape or row.ufl_free_indices for row in rows):
        raise InputError(
            f"equations must return one scalar expression for each of the {len(names)} fields, and gave "
            f"{len(rows)} expression(s). Write a derivative as y.{names[0]}.dx(0)."
        )
    return tuple(rows)


def are_alike(first: Sequence[Expr], second: Sequence[Expr]) -> bool:
    """Return whether two calls wrote the same. UFL numbers indices and variables anew each time."""
    if first == second:
        return True
    expanded = (
        [strip_variables(expand_indices(expand_derivatives(row))) for row in rows] for rows in (first, second)
    )
    return bool(next(expanded) == next(expanded))


class Formulas:
    """A system as y′ = F(y), with its linear part as formulas that NumPy evaluates.

    The rows are in the order of the fields, whatever that of the equations.
    """

    def __init__(self, rows: Sequence[Expr], names: tuple[str, ...]) -> None:
        self.names = names
        self.fields = [symbol(FIELD + name) for name in names]
        # The values whose derivative was taken to be 0, which only a number's is
        self.differentiated: set[str] = set()
        solved = self._solve_each(rows)
        self.slopes = [solved[name][1] for name in names]
        self.factors = [_formula(solved[name][0]) for name in names]
        self.loads = [_formula(slope) for slope in self.slopes]
        used = [
            (row, column)
            for row, slope in enumerate(self.slopes)
            for column, field in enumerate(self.fields)
            if field in _terminals(slope)
        ]
        self.tangent = tangent(self.slopes, self.fields, used)
        self.matrix = {entry: _formula(expression) for entry, expression in self.tangent.items()}
        self.entries: tuple[Entry, ...] = tuple(used)
        if len(names) <= FEW_FIELDS:
            self.entries = tuple((row, column) for row in range(len(names)) for column in range(len(names)))
        read = {name for formula in self.loads + self.factors for name in formula.names}
        self.values = sorted(name.removeprefix(VALUE) for name in read if name.startswith(VALUE))
        # The rows that are nonlinear, without their loads, whose round-off would swamp a small state
        self.nonlinear = {
            row: self._terms_with_fields(slope)
            for row, slope in enumerate(self.slopes)
            if not _is_affine(slope, self.fields)
        }

    @cached_property
    def remainder(self) -> tuple[Terms, list[FormulaArray]]:
        """The nonlinear terms, and the formulas of their data."""
        terminals = {part for slope in self.nonlinear.values() for part in _terminals(slope)}
        symbols = {part.name: part for part in terminals - set(self.fields) if isinstance(part, Symbol)}
        given = [symbols[name] for name in sorted(symbols)]
        data = [_formula(part) for part in (*given, *self.nonlinear.values())]
        return remainder(self.nonlinear, self.fields, given), data

    @cached_property
    def nonlinear_parts(self) -> dict[str, FormulaArray]:
        """The largest parts of the nonlinear terms that hold no field, by what a message calls them."""
        parts = (part for slope in self.nonlinear.values() for part in self._parts_without_fields(slope))
        return {str(part): _formula(part) for part in parts}

    @cached_property
    def switches(self) -> list[FormulaArray]:
        """The expressions in the fields whose signs choose a branch of a nonlinear term."""
        found = _switches_in(self.nonlinear.values())
        return [_formula(switch) for switch in found if self._holds_fields(switch)]

    @cached_property
    def given_switches(self) -> list[FormulaArray]:
        """Those that hold no field. They change their signs where a term has a jump or a kink along x."""
        found = _switches_in(self.slopes)
        return [_formula(switch) for switch in found if not self._holds_fields(switch)]

    def factors_of(self, name: str) -> dict[Entry, FormulaArray]:
        """Return the entries of B, where the matrix is A + c.<name> B."""
        value = symbol(VALUE + name)
        wanted = f"name: c.{name} must multiply fields, linearly,"
        if any(value.name in factor.names for factor in self.factors):
            raise InputError(
                f"{wanted} but is in the factor of a derivative. Replace that derivative by what its own "
                "equation gives for it, or seek the value's inverse."
            )
        entries = [entry for entry, formula in self.matrix.items() if value.name in formula.names]
        if not entries:
            raise InputError(f"{wanted} but is only in a load.")
        try:
            return {entry: affine([self.tangent[entry]], [value]) for entry in entries}
        except NonlinearError:
            raise InputError(
                f"{wanted} but the equations are nonlinear in it. Give a name to the function of it that "
                f"they hold, such as c.{name}**2, and seek that."
            ) from None

    def at_rest(self, meaning: Mapping[Expr, Expr]) -> dict[Entry, Expr]:
        """Return the entries of A in UFL, with this meaning for the symbols of x and the values."""
        meaning = {**meaning, **dict.fromkeys(self.fields, ufl.zero())}
        return {
            entry: ufl.replace(expand_derivatives(expression), meaning)
            for entry, expression in self.tangent.items()
        }

    def _solve_each(self, rows: Sequence[Expr]) -> dict[str, tuple[Expr, Expr]]:
        """Return the factor of each field's derivative, and its row of F."""
        derivatives = {name: symbol(f"{FIELD}{name}′") for name in self.names}
        solved = {}
        numbers: dict[str, int] = {}
        for number, row in enumerate(rows, 1):
            where = f"equations: expression {number}"
            equation = self._with_derivatives(row, derivatives, where)
            held = [name for name in self.names if derivatives[name] in _terminals(equation)]
            name = _only_derivative(held, where)
            if name in numbers:
                raise InputError(
                    f"equations: expressions {numbers[name]} and {number} both hold the derivative of "
                    f"{name}. Each field needs an equation of its own: use one to remove it from the other."
                )
            numbers[name] = number
            if not _is_affine(equation, [derivatives[name]]):
                raise InputError(f"{where} is nonlinear in y.{name}.dx(0). Solve it for that derivative.")
            try:
                solved[name] = solved_for(equation, derivatives[name])
            except ZeroDivisionError:
                raise InputError(f"{where} has the factor 0 on y.{name}.dx(0).") from None
            if self._holds_fields(solved[name][0]):
                raise InputError(
                    f"{where} has a field in the factor of y.{name}.dx(0). Divide the expression by that "
                    "factor."
                )
        return solved

    def _with_derivatives(self, row: Expr, derivatives: Mapping[str, Symbol], where: str) -> Expr:
        """Return the expression with a symbol for each field's derivative."""
        _check_terminals(row, where)
        expanded = expand_derivatives(row)
        meaning = {}
        for part in unique_pre_traversal(expanded):
            if not isinstance(part, Grad):
                continue
            (inner,) = part.ufl_operands
            if isinstance(inner, Grad):
                name = str(*_terminals(inner))
                raise InputError(
                    f"{where} holds a second derivative of {name}. Make the first derivative a field of its "
                    f"own, say p: add the equation {name}.dx(0) - y.p, and write y.p.dx(0) here."
                )
            if inner.name.startswith(FIELD):
                meaning[part] = ufl.as_vector([derivatives[inner.name.removeprefix(FIELD)]])
            elif inner.name == "x":
                meaning[part] = ufl.as_vector([1])
            else:
                self.differentiated.add(inner.name.removeprefix(VALUE))
                meaning[part] = ufl.zero(1)
        equation = expand_indices(ufl.replace(expanded, meaning))
        try:
            _formula(equation)
        except UnreadableError as error:
            raise InputError(f"{where} {error}.") from None
        return equation

    def _holds_fields(self, expression: Expr) -> bool:
        return not _terminals(expression).isdisjoint(self.fields)

    def _terms_with_fields(self, expression: Expr) -> Expr:
        """Return a sum without those of its terms that hold no field."""
        if not self._holds_fields(expression):
            return ufl.zero()
        if not isinstance(expression, Sum | Product | Division):
            return expression
        first, second = expression.ufl_operands
        if isinstance(expression, Sum):
            return self._terms_with_fields(first) + self._terms_with_fields(second)
        if not self._holds_fields(second):
            return expression._ufl_expr_reconstruct_(self._terms_with_fields(first), second)
        if isinstance(expression, Product) and not self._holds_fields(first):
            return first * self._terms_with_fields(second)
        return expression

    def _parts_without_fields(self, expression: Expr) -> Iterator[Expr]:
        if self._holds_fields(expression):
            for operand in expression.ufl_operands:
                yield from self._parts_without_fields(operand)
        elif isinstance(expression, Condition):
            yield ufl.conditional(expression, 1, 0)
        else:
            yield expression


@lru_cache(maxsize=64)
def formulas_of(rows: tuple[Expr, ...], names: tuple[str, ...]) -> Formulas:
    """Read the equations once for all the systems that differ only in their values and conditions."""
    return Formulas(rows, names)


def _switches_in(expressions: Iterable[Expr]) -> list[Expr]:
    """Return the expressions whose signs choose a branch, each after those that it holds."""
    found = []
    for expression in expressions:
        for part in unique_post_traversal(expression):
            if isinstance(part, MaxValue | MinValue | LT | LE | GT | GE):
                found.append(part.ufl_operands[0] - part.ufl_operands[1])
            elif isinstance(part, Abs):
                found.append(part.ufl_operands[0])
    return list(dict.fromkeys(found))


def _only_derivative(held: list[str], where: str) -> str:
    if not held:
        raise InputError(
            f"{where} holds no field's derivative. Solve it for one of its fields, put that into the other "
            "equations, and drop it from `fields`."
        )
    if len(held) > 1:
        raise InputError(
            f"{where} holds the derivatives of {listed(held, quoted=False)}, and may hold only one. Replace "
            "the others by what their own equations give for them."
        )
    return held[0]


def _check_terminals(row: Expr, where: str) -> None:
    if fault := unreadable([row]):
        raise InputError(f"{where} {fault}")
    for part in _terminals(row):
        if isinstance(part, SpatialCoordinate):
            raise InputError(f"{where} holds a SpatialCoordinate. Write c.x.")
        if not isinstance(part, Symbol | ConstantValue | MultiIndex | Label):
            raise InputError(
                f"{where} holds a {type(part).__name__}. It may hold only y, c and numbers: give anything "
                'else by name, as in values={"k": ...}, and write c.k.'
            )


def _terminals(expression: Expr) -> set[Expr]:
    return set(traverse_unique_terminals(expression))


def _formula(expression: Expr) -> FormulaArray:
    return affine([expression], [])


def _is_affine(expression: Expr, unknowns: Sequence[Expr]) -> bool:
    try:
        affine([expression], unknowns)
    except NonlinearError:
        return False
    return True
