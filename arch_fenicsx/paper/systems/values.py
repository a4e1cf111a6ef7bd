"""A system's formulas with its values put in, as numbers and as functions on (0, 1)."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from ... import checks
from ...dpg.reading.pointwise import FormulaArray
from ...errors import InputError, suggest
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...numerics.points import distinct
from ...studies.nonlinear.state import SETTLED
from ..problem import Distributed
from ..spelling import on_points, sample
from .reading import FIELD, VALUE
from .system import System, parts_of

# A number, or a function of the points of (0, 1)
Datum = float | Callable[[Array], Array]
# The factor of a derivative, and a switch in c.x, are looked at in these points.
PROBES = np.linspace(0, 1, 1025)
# So many bisections close in on a root between two of them.
BISECTIONS = 50
# A field that is below this share of its largest value has no sign.
TOUCHING = 1e-10


class Evaluator:
    """Evaluates formulas, by default where the fields are 0.

    `fixed` has numbers that replace or add to the values.
    """

    def __init__(self, system: System, fixed: Mapping[str, float]) -> None:
        parts = parts_of(system)
        self.scale = parts.scale
        self.formulas = parts.formulas
        given = {**system.values, **fixed}
        self._check_given(given)
        self.values: dict[str, Datum] = {name: self._on_unit(name, value) for name, value in given.items()}
        self._by_symbol: dict[str, Datum] = {VALUE + name: value for name, value in self.values.items()}
        self._by_symbol |= {FIELD + name: 0.0 for name in self.scale.fields}
        self._by_symbol["x"] = self.scale.from_unit
        self._check_factors()

    def varies(self, formula: FormulaArray) -> bool:
        return any(callable(self._by_symbol[name]) for name in formula.names)

    def at(self, formula: FormulaArray, points: Array, fields: Array | None = None) -> Array:
        """Return the first entry of a formula at these points, whether it is finite or not."""
        values = {name: at(self._by_symbol[name], points) for name in formula.names}
        if fields is not None:
            values.update(zip((FIELD + name for name in self.scale.fields), fields, strict=True))
        with np.errstate(all="ignore"):
            return formula(values, points.shape)[..., 0, 0]

    def datum(self, formula: FormulaArray, name: str, factor: float = 1.0) -> Datum:
        """Return a multiple of a formula, which refuses to be infinite. A message calls it by this name."""
        if self.varies(formula):
            return self._checked(name, lambda points: factor * self.at(formula, points))
        number = factor * float(self.at(formula, np.zeros(())))
        if not abs(number) <= checks.LARGEST:
            advice = " A nonlinear term and its slope must be finite where the fields are 0."
            raise InputError(
                f"equations: with these values, {name} is {number:g}."
                + (advice if self.formulas.nonlinear else "")
            )
        return number

    def edges(self, fields: Piecewise, noise: Array) -> Array:
        """Return the points where a nonlinear term changes its branch. `noise` is each field's round-off."""
        shares = gauss(fields.degree + 1)[0]
        points, state = spread(fields.nodes, shares), fields.sample(shares)
        doubt = np.maximum(noise, TOUCHING * np.abs(state).max(axis=(1, 2)))
        roots = []
        for switch in self.formulas.switches:
            values = np.nan_to_num(self.at(switch, points, state), posinf=0, neginf=0)
            moved = [self.at(switch, points, state + change[:, None, None]) for change in np.diag(doubt)]
            uncertain = np.nan_to_num(np.abs(moved - values), posinf=0).sum(axis=0).max()
            roots.append(Piecewise.through(fields.nodes, values).roots(uncertain))
        return distinct(np.concatenate(roots), SETTLED)[1:-1]

    def given_edges(self) -> Array:
        """Return the points where a term in c.x changes its branch, which sampling the term could miss.

        A switch is looked at in the probes, and in the roots of the switches that it holds.
        """
        roots = np.empty(0)
        for switch in self.formulas.given_switches:
            if "x" in switch.names:
                found = _sign_changes(partial(self.at, switch), np.union1d(PROBES, roots))
                roots = np.append(roots, found)
        return roots

    def _on_unit(self, name: str, value: Distributed) -> Datum:
        if not callable(value):
            return value
        function = on_points(f"values: {name}", value, self.scale)
        return self._checked(f"values: {name}", lambda points: function(self.scale.from_unit(points)))

    def _checked(self, name: str, function: Callable[[Array], Array]) -> Datum:
        return partial(sample, name, function, low=-checks.LARGEST, high=checks.LARGEST, scale=self.scale)

    def _check_given(self, given: Mapping[str, object]) -> None:
        for name in (*self.formulas.values, *sorted(self.formulas.differentiated)):
            if name in given:
                continue
            advice = f" The field is y.{name}." if name in self.scale.fields else suggest(name, given)
            raise InputError(f"equations: c.{name} has no entry in `values`.{advice}")
        for name in sorted(self.formulas.differentiated):
            if callable(given[name]):
                raise InputError(
                    f"equations: c.{name} is differentiated, and is a function. Give its derivative as "
                    f"another value, or make the product of c.{name} and a field a field of its own."
                )

    def _check_factors(self) -> None:
        for name, formula in zip(self.scale.fields, self.formulas.factors, strict=True):
            points = PROBES if self.varies(formula) else PROBES[:1]
            signs = np.sign(self.at(formula, points))
            if (signs * signs[0] > 0).all():
                continue
            place = self.scale.from_unit(points)[np.argmin(signs * signs[0] > 0)]
            where = f" near x = {place:.4g}" if len(points) > 1 else ""
            raise InputError(
                f"equations: the factor of y.{name}.dx(0) vanishes or has no value{where}. It must keep one "
                "sign on the whole interval, and at its ends."
            )


def _sign_changes(function: Callable[[Array], Array], points: Array) -> Array:
    """Return a root between any two of these points at which the function has opposite signs."""
    signs = np.sign(function(points))
    has_sign = np.abs(signs) == 1
    points, signs = points[has_sign], signs[has_sign]
    changes = np.flatnonzero(np.diff(signs))
    low, high = points[changes], points[changes + 1]
    for _ in range(BISECTIONS if len(changes) else 0):
        middle = (low + high) / 2
        is_before = np.sign(function(middle)) == signs[changes]
        low = np.where(is_before, middle, low)
        high = np.where(is_before, high, middle)
    return high


def at(datum: Datum, points: Array) -> Array | float:
    return datum(points) if callable(datum) else datum


def all_at(data: Mapping[str, Datum], points: Array) -> dict[str, Array | float]:
    return {name: at(datum, points) for name, datum in data.items()}
