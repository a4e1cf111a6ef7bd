"""What the solver needs to know of a theory, as one value. `in_plane.py` has the arch's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ufl import AbstractFiniteElement, Form
from ufl.core.expr import Expr

from . import ultraweak


class Terms(NamedTuple):
    """Further terms of the equations. They hold no derivative, so they are written as a load."""

    function: Callable[..., Any]  # (fields, load, coefficients, data) -> that load
    data: Any  # the named tuple's type


@dataclass(frozen=True, eq=False)
class Effect:
    """A load that a mode itself drives, in proportion to some data: a preload's, or an inertia's.

    An eigenvalue is the factor on the data at which that load sustains the mode.
    """

    data: Any  # the named tuples' types
    mode: Any
    load: Callable[..., Any]  # (mode, coefficients, data) -> load
    # (fields, load, coefficients, data) -> the mode of these fields, if the effect acts besides this load
    mode_of: Callable[..., Sequence[Expr]]
    # Hints for a first mesh. Both take (coefficients, data). The first gives the square of the modes' wave
    # number, negative where they decay. The second reaches 1 where a continuous spectrum begins.
    waves: Callable[..., Expr] = lambda coefficients, data: 1
    share_of_limit: Callable[..., Expr] = lambda coefficients, data: 0

    def step(self, fields: Any, mode: Any, coefficients: Any, scaled: Any, fixed: Any) -> list[Expr]:
        """The load that a mode drives, and the next mode: the first one over the eigenvalue."""
        load = self.load(mode, coefficients, scaled)
        return [*load, *self.mode_of(fields, load, coefficients, fixed)]

    @cached_property
    def terms(self) -> Terms:
        """The effect as part of the equations, with data that no eigenvalue scales."""

        def function(fields: Any, load: Any, coefficients: Any, data: Any) -> Any:
            return self.load(self.mode(*self.mode_of(fields, load, coefficients, data)), coefficients, data)

        return Terms(function, self.data)


class LargeDisplacements(NamedTuple):
    """A theory's nonlinear terms, and what it takes to follow a path and to judge its stability."""

    terms: Terms
    rotation: str  # the field whose change measures a path's length
    moment: str  # the load that works on it
    axial_force: str
    force: Callable[..., Expr]  # (fields) -> the size of what can destabilise
    waves: Callable[..., Expr]  # (coefficients, force) -> the wave number at which that force bends a member
    strains: Callable[..., Sequence[Expr]]  # (fields, coefficients, data) -> the stretch and the shear
    # (fields, load, coefficients) -> the fields' derivatives in the linear equations that `terms` extend
    extends: Callable[..., Sequence[Expr]] | None = None


@dataclass(frozen=True, eq=False)
class Theory:
    """First-order equations along a member, in ultraweak form."""

    name: str
    # Types of named tuples. The fields are the motions, and then the forces that work on them.
    fields: Any
    coefficients: Any
    load: Any
    bilinear_form: Callable[..., Form]  # (trial, v, coefficients, dx)
    linear_form: Callable[..., Form]  # (v, load, dx)
    norm: Callable[..., Expr]  # (v, coefficients, tau): the test norm, unless another is asked for
    # (coefficients) -> the natural size of each field, against which round-off is judged. By default 1.
    sizes: Callable[..., Sequence[Expr]] | None = None
    preload: Effect | None = None
    inertia: Effect | None = None
    large: LargeDisplacements | None = None

    @cached_property
    def count(self) -> int:
        """Of the fields, and so of the traces at a node."""
        return len(self.fields._fields)

    def test_element(self, degree: int) -> AbstractFiniteElement:
        return ultraweak.broken_element(degree, self.count)

    def trial_element(self, degree: int) -> AbstractFiniteElement:
        return ultraweak.trial_element(degree, self.count)
