"""Pose a `System` as a frame of one member on (0, 1). The fields keep the user's units."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...dpg.compiling.element_forms import ElementForms
from ...dpg.frame import Frame, Member
from ...dpg.loading import Loading
from ...dpg.mechanisms import check_held
from ...dpg.reading.pointwise import FormulaArray
from ...dpg.sampling import DEGREE, survey
from ...dpg.traces.conditions import Joint
from ...errors import InputError, MechanismError
from ...forms.system import Entry, entry_name, theory_of
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...numerics.points import distinct, merged
from ...studies.nonlinear.state import Term
from ..joints import Reading, at_rest
from ..methods import DPG
from ..posing import Framed, Functions
from . import norms
from .balancing import natural_sizes
from .reading import fields_kind
from .system import System, parts_of
from .values import Datum, Evaluator, all_at, at

MEMBER = "the system"
# A switch in c.x this near to an end, a joint or a breakpoint is taken to lie there.
SAME_POINT = 1e-12


@dataclass(frozen=True, eq=False)
class PosedSystem(Framed):
    terms: tuple[Term, ...]  # the nonlinear ones
    # From the fields and their round-off to the points where such a term has a kink, if one may
    edges: Callable[[Piecewise, Array], Array] | None

    @property
    def is_linear(self) -> bool:
        return not self.terms and self.frame.conditions.is_affine

    def forms(self, method: DPG, degree: int) -> ElementForms:
        return norms.forms_of(self.frame.theory, method, degree)

    def check_affine(self, what: str) -> None:
        if self.terms:
            raise InputError(
                f"{what} needs linear equations, and these are nonlinear. Write a System for their tangent."
            )
        if not self.frame.conditions.is_affine:
            raise InputError(f"{what} needs linear supports and joints. Write the tangent of each law.")


def pose_system(system: System, method: DPG) -> PosedSystem:
    """Refuse a system that has no unique solution at y = 0."""
    parts_of(system).renew()
    linear = LinearPart(system, method, {})
    return linear.posed(linear.sizes(linear.typical(linear.matrix)))


class LinearPart:
    """The A and f of a system, on (0, 1). `fixed` has numbers that replace or add to its values."""

    def __init__(self, system: System, method: DPG, fixed: Mapping[str, float], loaded: bool = True) -> None:
        self._parts = parts_of(system)
        self._for_users_norm = callable(method.test_norm)
        self.evaluator = Evaluator(system, fixed)
        scale, formulas = self._parts.scale, self._parts.formulas
        self._breakpoints = scale.to_unit(np.array(system.breakpoints, float))
        if len(edges := self.evaluator.given_edges()):
            named = distinct(scale.to_unit(np.array(scale.marks, float)))
            added = np.setdiff1d(merged(named, distinct(edges), SAME_POINT), named)
            self._breakpoints = np.append(self._breakpoints, added)
        # Whatever varies along x, by what a message calls it
        self.functions: Functions = {}
        self.matrix: dict[Entry, Datum] = {}
        for (row, column), formula in formulas.matrix.items():
            name = f"the factor of {scale.fields[column]} in {scale.fields[row]}′"
            self.matrix[row, column] = self._noted(name, self.evaluator.datum(formula, name, scale.length))
        self.nodes = survey(self.functions, distinct(self._breakpoints))
        self._loads: dict[int, Datum] = {}
        for row, formula in enumerate(formulas.loads if loaded else ()):
            name = f"the load in {scale.fields[row]}′"
            self._loads[row] = self._noted(name, self.evaluator.datum(formula, name, scale.length))

    def factors_of(self, name: str) -> dict[Entry, Datum]:
        """Return the entries of A that this value multiplies. They join the functions that are surveyed."""
        scale = self._parts.scale
        factors = {}
        for (row, column), formula in self._parts.formulas.factors_of(name).items():
            title = f"the factor of c.{name} times {scale.fields[column]} in {scale.fields[row]}′"
            factors[row, column] = self._noted(title, self.evaluator.datum(formula, title, scale.length))
        self.nodes = survey(self.functions, self.nodes)
        return factors

    def typical(self, matrix: Mapping[Entry, Datum]) -> Array:
        """Return the mean size of each of these entries."""
        count = len(self._parts.scale.fields)
        sizes = np.zeros((count, count))
        for entry, datum in matrix.items():
            sizes[entry] = self._mean_size(datum)
        return sizes

    def sizes(self, typical: Array) -> Array:
        held = np.vstack([self._terms_of(reading)[:, :-1] > 0 for reading in self._parts.supports])
        return natural_sizes(typical, (held / held.sum(axis=1, keepdims=True)).sum(axis=0), self._relations())

    def frame(self, sizes: Array) -> Frame:
        scale, formulas = self._parts.scale, self._parts.formulas
        further: dict[str, Datum] = {}
        if self._for_users_norm:
            further = {norms.VALUE + name: value for name, value in sorted(self.evaluator.values.items())}
            further[norms.START] = scale.interval[0]
        theory = theory_of(fields_kind(scale.fields), formulas.entries, tuple(further))
        data: dict[str, Datum] = {"length": scale.length, **further}
        data |= dict(zip(theory.coefficients.size_names, sizes.tolist(), strict=True))
        data |= {entry_name(entry): self.matrix.get(entry, 0.0) for entry in formulas.entries}
        coefficients = partial(all_at, data) if any(map(callable, data.values())) else data
        member = Member(MEMBER, coefficients, breakpoints=self._breakpoints, surveyed=self.nodes)
        return Frame(theory, [member], self._joints(member))

    def posed(self, sizes: Array) -> PosedSystem:
        frame = self.frame(sizes)
        amplification = self._check_held(frame)
        loads = {frame.theory.load._fields[row]: datum for row, datum in self._loads.items()}
        loading = Loading.single(frame, {MEMBER: partial(all_at, loads)})
        functions = self.functions | self._nonlinear_functions()
        edges = self.evaluator.edges if self._parts.formulas.switches else None
        return PosedSystem(frame, loading, amplification, functions, self._parts.scale, self._terms(), edges)

    def _noted(self, name: str, datum: Datum) -> Datum:
        if callable(datum):
            self.functions[name] = datum
        return datum

    def _mean_size(self, datum: Datum) -> float:
        if not callable(datum):
            return abs(datum)
        points, to_series = gauss(DEGREE + 1)
        return float(np.diff(self.nodes) @ np.abs(datum(spread(self.nodes, points))) @ to_series[:, 0])

    def _relations(self) -> Iterator[Array]:
        """Yield the sizes of the factors of the fields, and of a constant, in each load and condition."""
        count = len(self._parts.scale.fields)
        for row, datum in self._loads.items():
            yield np.append(np.eye(count)[row], self._mean_size(datum))
        for reading in (*self._parts.supports, *self._parts.joints.values()):
            yield from self._terms_of(reading)

    def _terms_of(self, reading: Reading) -> Array:
        """Return, for each of a law's conditions, the size of each field's factor and of its constant."""
        rows = np.abs(at_rest(reading.law, reading.x))
        by_port = rows[:, :-1].reshape(len(rows), -1, len(self._parts.scale.fields))
        return np.column_stack([by_port.max(axis=1), rows[:, -1]])

    def _joints(self, member: Member) -> list[Joint]:
        supports, scale = self._parts.supports, self._parts.scale
        ports = [(member.start, member.end)] if len(supports) == 1 else [(member.start,), (member.end,)]
        joints = [
            Joint("a support", ends, reading.law, {} if reading.x is None else {"x": reading.x})
            for ends, reading in zip(ports, supports, strict=True)
        ]
        for x, reading in self._parts.joints.items():
            cut = member.cut(float(scale.to_unit(np.array(x))))
            joints.append(Joint(f"x = {x:g}", cut, reading.law, {"x": x}))
        return joints

    def _check_held(self, frame: Frame) -> float:
        try:
            return check_held(frame)
        except MechanismError:
            pass
        holders = "supports and joints" if self._parts.joints else "supports"
        text = (
            f"The system is singular: with these {holders}, it has a solution other than 0 without any load. "
            "Either the conditions leave it free, or the values are those of a resonance."
        )
        if self._parts.formulas.nonlinear or not frame.conditions.is_affine:
            text += " A nonlinear system is followed from y = 0, so its linear part there must be regular."
        raise MechanismError(text)

    def _terms(self) -> tuple[Term, ...]:
        formulas = self._parts.formulas
        if not formulas.nonlinear:
            return ()
        terms, data_formulas = formulas.remainder
        data = [self.evaluator.datum(formula, "a nonlinear term") for formula in data_formulas]
        return (Term(terms, lambda points: [at(datum, points) for datum in data]),)

    def _nonlinear_functions(self) -> Functions:
        """Return the parts of the nonlinear terms that vary along x. A and f need not show them."""

        def values(formula: FormulaArray, points: Array) -> Array:
            # A part may have no value where it lies in a branch that is not taken.
            return np.nan_to_num(self.evaluator.at(formula, points), posinf=0, neginf=0)

        parts = self._parts.formulas.nonlinear_parts
        return {name: partial(values, part) for name, part in parts.items() if self.evaluator.varies(part)}
