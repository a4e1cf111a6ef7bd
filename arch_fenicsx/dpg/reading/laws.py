"""The law of a support or a joint: expressions in the traces at its ports, which must vanish."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
import ufl
from basix.ufl import element
from ufl.classes import GE, GT, LE, LT, Conditional, Expr, MaxValue, MinValue
from ufl.corealg.traversal import traverse_unique_terminals

from ...numerics.piecewise import Array
from .functions import symbols
from .pointwise import DOMAIN, FormulaArray, NonlinearError, Symbol, Values, affine

# A law's slopes are looked at in these shares of the way between two states. One may leave the range of its
# values at the ends by so little that this changes its row by the last share.
ON_THE_WAY, WAVER = np.linspace(0, 1, 129), 0.05
# A trace's change may be round-off up to this share of the largest.
NOISE = 1e-12


class Law:
    """Evaluates such expressions, and their derivatives, for many joints at once.

    Each `max_value`, `min_value` or `conditional` of the traces is a switch between two smooth branches. The
    caller says which holds, true for the first, so that it can settle the switches one at a time.
    """

    def __init__(self, rows: Sequence[Expr], traces: Sequence[Symbol]) -> None:
        self.shape, self.switch_count = (len(rows), len(traces)), 0
        try:
            self._values = self._tangent = affine(rows, traces)
            self.is_affine = True
        except NonlinearError:
            self._differentiate(rows, traces)
            self.is_affine = False

    def _differentiate(self, rows: Sequence[Expr], traces: Sequence[Symbol]) -> None:
        space = ufl.FunctionSpace(DOMAIN, element("DG", "interval", 1, shape=(len(traces),)))
        state, change = ufl.Coefficient(space), ufl.Coefficient(space)
        names = {trace: f"trace {i}" for i, trace in enumerate(state)}
        branched, switches = _with_switches(rows, traces)
        self.switch_count = len(switches)
        # Read with the symbols first, which have names for a message.
        self._values = affine(branched, [], dict(zip(traces, names.values(), strict=True)))

        def tangent(expressions: list[Expr]) -> FormulaArray:
            at_state = [ufl.replace(each, dict(zip(traces, state, strict=True))) for each in expressions]
            return affine(
                [each + ufl.derivative(each, state, change) for each in at_state], list(change), names
            )

        self._tangent, self._switches = tangent(branched), tangent(switches)

    @property
    def names(self) -> set[str]:
        """Those of the values that it reads."""
        return self._values.names

    def branches_at_rest(self, data: Values, joints: int) -> Array:
        """Those that the switches ask for where all the traces are 0."""
        return self.branches_at(data, np.zeros((joints, self.shape[1])))

    def branches_at(self, data: Values, traces: Array) -> Array:
        """Those that the switches ask for at `traces` (joints, traces)."""
        branches = np.ones((len(traces), self.switch_count), bool)
        for _ in range(self.switch_count):  # one may lie inside another
            branches = self.switches(data, traces, branches)[..., -1] >= 0
        return branches

    def wavers(self, data: Values, start: Array, end: Array) -> bool:
        """Whether a slope falls and rises again between these traces of one joint, as it does in a snap."""
        traces, change = start + ON_THE_WAY[:, None] * (end - start), np.abs(end - start)
        slopes = self.linearised(data, traces, self.branches_at(data, traces))[..., :-1]
        ends = slopes[[0, -1]]
        beyond = np.abs(slopes - np.clip(slopes, ends.min(axis=0), ends.max(axis=0)))
        rows = np.abs(ends) @ (change + NOISE * change.max())
        return bool((beyond @ change > WAVER * rows.min(axis=0)).any())

    def values(self, data: Values, traces: Array, branches: Array) -> Array:
        """(joints, rows), at `traces` (joints, traces) and on `branches` (joints, switches)."""
        table = self._at(self._values, data, traces, branches)
        return (
            table[..., -1] + (table[..., :-1] @ traces[..., None])[..., 0]
            if self.is_affine
            else table[..., 0]
        )

    def linearised(self, data: Values, traces: Array, branches: Array) -> Array:
        """(joints, rows, traces + 1): the derivatives, and then the values. An affine law takes them at 0."""
        return self._at(self._tangent, data, traces, branches)

    def switches(self, data: Values, traces: Array, branches: Array) -> Array:
        """The same for the switches, which are positive where their first branch is the right one."""
        return self._at(self._switches, data, traces, branches)

    def _at(self, table: FormulaArray, data: Values, traces: Array, branches: Array) -> Array:
        if self.is_affine:
            return table(data, traces.shape[:1])
        values = {f"trace {i}": column for i, column in enumerate(traces.T)}
        values |= {f"branch {i}": column for i, column in enumerate(branches.T)}
        with np.errstate(all="ignore"):  # the branch that does not hold may have no value
            return table({**values, **data}, traces.shape[:1])


@cache
def read_law(function: Callable[..., Any], fields: Any, ports: int, data: tuple[tuple[str, Any], ...]) -> Law:
    """That of `function(*traces at each port, **data)`. `data` has each argument's name and kind."""
    ends = [symbols(f"port {number}", fields) for number in range(ports)]
    rows = function(*ends, **{name: symbols(name, kind) for name, kind in data})
    return Law([ufl.as_ufl(row) for row in rows], [trace for end in ends for trace in end])


def _with_switches(rows: Sequence[Expr], traces: Sequence[Symbol]) -> tuple[list[Expr], list[Expr]]:
    """The rows with a symbol for each choice, and for each the expression whose sign should decide it."""
    switches: list[Expr] = []
    own = set(traces)

    def has_traces(expression: Expr) -> bool:
        return not own.isdisjoint(traverse_unique_terminals(expression))

    def choice(switch: Expr, first: Expr, second: Expr) -> Expr:
        if switch not in switches:
            switches.append(switch)
        return ufl.conditional(Symbol(f"branch {switches.index(switch)}") > 0, first, second)

    @cache
    def branched(expression: Expr) -> Expr:
        if not expression.ufl_operands or not has_traces(expression):
            return expression
        operands = [branched(operand) for operand in expression.ufl_operands]
        if isinstance(expression, MaxValue | MinValue):
            first, second = operands
            return choice(first - second if isinstance(expression, MaxValue) else second - first, *operands)
        if isinstance(expression, Conditional):
            test, yes, no = operands
            if isinstance(test, GT | GE | LT | LE) and has_traces(test):
                left, right = test.ufl_operands
                return choice(left - right if isinstance(test, GT | GE) else right - left, yes, no)
        return expression._ufl_expr_reconstruct_(*operands)

    return [branched(row) for row in rows], switches
