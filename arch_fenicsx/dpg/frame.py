"""A frame: members of one theory, and the joints that hold them.

The members lie end to end on one coordinate x, in their order, so that one mesh covers them all. Only the
joints connect them.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..errors import InputError
from ..forms.theory import Theory
from ..numerics.piecewise import Array
from ..numerics.points import SHORTEST, distinct
from .reading.equations import Equations
from .reading.pointwise import Values
from .sampling import survey
from .traces.conditions import Conditions, Joint
from .traces.constraints import Constraints
from .traces.wiring import Port, Wiring, wire

# Values by name: numbers, or a function of the distance s from a member's start
Along = Values | Callable[[Array], Values]


@dataclass(frozen=True, eq=False)
class Member:
    """Its coefficients are the theory's, by name. Every position on it is a distance from its start."""

    name: str
    coefficients: Along
    length: float = 1.0
    # Where a coefficient has a kink or a jump. Every mesh has a node there.
    breakpoints: Sequence[float] | Array = ()
    # Further nodes that a first mesh needs, wherever it has none near them
    stages: Sequence[float] | Array = ()
    # Further points that it takes to make the coefficients smooth between them all
    surveyed: Sequence[float] | Array = ()

    @property
    def start(self) -> Port:
        return Port(self.name, 0.0, after=True)

    @property
    def end(self) -> Port:
        return Port(self.name, self.length, after=False)

    def cut(self, s: float) -> tuple[Port, Port]:
        """The ports just before and just after a point, through which the member runs on."""
        return Port(self.name, s, after=False), Port(self.name, s, after=True)


class Frame:
    """Each end of each member must be in one joint. Joints that cut one point follow each other in order."""

    def __init__(
        self,
        theory: Theory,
        members: Sequence[Member],
        joints: Sequence[Joint],
        conditions: Conditions | None = None,
    ) -> None:
        """`conditions` are those of these joints, if another frame has read them already."""
        self.theory, self.members, self.joints = theory, members, joints
        lengths = tuple((member.name, member.length) for member in members)
        self.wiring = wire(theory.count, lengths, tuple(joint.ports for joint in joints))
        # Where each member starts, and the last one ends
        self.starts = self.wiring.starts
        self.conditions = conditions or Conditions(theory.fields, joints)

    @cached_property
    def breakpoints(self) -> Array:
        """The nodes that every mesh must have."""
        return self.nodes_with(self._points("breakpoints"), self.wiring.points[1:-1])

    @cached_property
    def equations(self) -> Equations:
        nodes = self.nodes_with(self._points("stages"), self._points("surveyed"), self.breakpoints[1:-1])
        coefficients = self.along(
            {member.name: member.coefficients for member in self.members}, self.theory.coefficients
        )
        equations = Equations(self.theory, coefficients, nodes)
        if rough := equations.rough_entries():
            equations = Equations(self.theory, coefficients, survey(rough, nodes))
        return equations

    @cached_property
    def stages(self) -> Array:
        """Further nodes that a first mesh needs, wherever it has none near them."""
        stages = self._points("stages")
        equations = self.equations
        if equations.uniform or not equations.form.may_be_rough:
            return stages
        return np.append(stages, equations.smooth_nodes if equations.layers else equations.nodes)

    @property
    def entries(self) -> Array:
        """The entries of the joints' matrices at rest."""
        return self.conditions.entries_at_rest

    @cached_property
    def constraints(self) -> Constraints:
        """The conditions at rest, solved."""
        if np.count_nonzero(self.entries) == self.wiring.first_rows[-1]:
            return _each_holding_one_trace(self.wiring, self.conditions)
        return self.constrained(self.entries)

    def constrained(self, entries: Array) -> Constraints:
        """The same for other entries of the joints' matrices."""
        return Constraints(self.wiring, entries, self.equations.sizes)

    def with_joints(self, joints: Sequence[Joint]) -> "Frame":
        other = Frame(self.theory, self.members, joints)
        if other.wiring is self.wiring:
            other.equations, other.breakpoints = self.equations, self.breakpoints
        return other

    def nodes_with(self, *points: Array) -> Array:
        """The ends of the members and these points in order, with none twice."""
        return distinct(np.concatenate(points), SHORTEST, self.starts)

    def member_at(self, x: Array) -> Array:
        """The number of the member that holds each x."""
        return self.starts[1:-1].searchsorted(x, "right")

    def along(self, by_member: Mapping[str, Along], kind: Any) -> Along:
        """Values on each member as values along x. `kind` is the named tuple that declares them."""
        names = [member.name for member in self.members]
        if unknown := by_member.keys() - names:
            raise InputError(f"The frame has no member {min(unknown)!r}.")
        parts = [by_member.get(name, {}) for name in names]
        if len(parts) == 1:
            return parts[0]
        defaults = dict.fromkeys(kind._fields, np.nan) | kind._field_defaults
        numbers = np.array(
            [list((defaults | ({} if callable(part) else part)).values()) for part in parts], float
        )
        functions = {number: part for number, part in enumerate(parts) if callable(part)}

        def values(x: Array) -> Values:
            owner = self.member_at(x)
            found = dict(zip(defaults, numbers.T[:, owner], strict=True))
            for number, function in functions.items():
                if (here := owner == number).any():
                    for name, value in function(x[here] - self.starts[number]).items():
                        found[name][here] = value
            return found

        return values

    def _points(self, name: str) -> Array:
        """The x of all the members' points of one kind."""
        if len(self.members) == 1:
            return np.asarray(getattr(self.members[0], name), float)
        members = zip(self.members, self.starts, strict=False)
        return np.concatenate([np.add(getattr(member, name), start) for member, start in members])


@lru_cache(maxsize=2)
def _each_holding_one_trace(wiring: Wiring, conditions: Conditions) -> Constraints:
    """Solve conditions that leave no choice of pivots. The result then serves members of any size."""
    return Constraints(wiring, conditions.entries_at_rest, np.ones(wiring.count))


def packed(kind: Any, values: Values, shape: tuple[int, ...]) -> Array:
    """Values along a last axis, in the order of a named tuple's fields. One that is not given is 0."""
    result = np.zeros((*shape, len(kind._fields)))
    for name, value in values.items():
        if name not in kind._fields:
            raise InputError(f"{name!r} is no field of {kind.__name__}, which has {', '.join(kind._fields)}.")
        result[..., kind._fields.index(name)] = value
    return result
