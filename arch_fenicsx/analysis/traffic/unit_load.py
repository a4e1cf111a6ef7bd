"""The effects of a unit downward force that may stand anywhere. `studies/influence.py` has the method."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...dpg.frame import packed
from ...fields import COUNT, FIELDS, FORCES
from ...forms.supports import End
from ...model.frame.scaled_arch import ScaledArch, naming_the_tolerance
from ...model.loads import to_local
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...results.curves import SIDES
from ...studies.influence import Transfer, transfer
from .lines import NO_PATCH, Lines
from .moving_force import MovingForce


class LineAccuracy(NamedTuple):
    """A line is a sum of terms that may be much larger than it is, most of all a displacement's line."""

    # So the terms are solved to these shares of the tolerance, or to less if need be.
    for_forces: float = 3e-2
    for_displacements: float = 1e-3
    # Below this tolerance, round-off would stand in the way.
    tightest: float = 1e-12
    # The round-off of a line, relative to its terms
    noise: float = 1e-12
    # A term below this share of its field's largest value is 0.
    vanishing: float = 1e-14
    # The error is estimated from so many sections, and as many places of the force.
    samples: int = 27


ACCURACY = LineAccuracy()


class UnitLoad(MovingForce):
    """The influence lines of the sections, the reactions and the bars, from the responses to jumps."""

    def __init__(self, arch: ScaledArch, solved: Transfer, forces_only: bool = False) -> None:
        """With `forces_only`, the `error` leaves out the lines of the displacements."""
        part = arch.structure.carrier
        local = solved.local.between(part.first, part.last)
        jumps = _equivalent_jumps(arch, local)
        source = Piecewise.through(local.nodes, np.moveaxis(jumps, -1, 0))
        super().__init__(arch, np.maximum(solved.starts, part.first), source)
        self.member = track_member(arch)
        self._arch = arch
        self._transfer = solved
        self._forces_only = forces_only
        self._largest_source = np.abs(jumps).max(axis=(0, 1))
        # A line that is nothing but this round-off (fields, patches × fields) must not place the traffic.
        sizes = np.concatenate([np.abs(group.coefficients[..., 0]).max(axis=-1) for group in solved.groups])
        self._round_off = ACCURACY.vanishing * sizes.reshape(-1, COUNT).T

    @staticmethod
    def solve(arch: ScaledArch, forces_only: bool = False) -> "UnitLoad":
        """Return the lines of the linear structure, to the model's tolerance if round-off allows."""
        tightest = min(arch.tolerance, ACCURACY.tightest)
        share = ACCURACY.for_forces if forces_only else ACCURACY.for_displacements
        tolerance = arch.tolerance * share
        while True:
            with naming_the_tolerance():
                solved = transfer(arch.statics, max(tolerance, tightest), track_member(arch), _jumping(arch))
            unit = UnitLoad(arch, solved, forces_only)
            if unit.error <= arch.tolerance or tolerance <= tightest:
                return unit
            tolerance *= min(ACCURACY.for_forces, arch.tolerance / unit.error)

    def at_sections(self, t: Array, right: Array, weights: Array) -> Lines:
        """Return the lines (points, quantities) of these weights on the fields, on one side of each t."""
        local = np.where(right, self._transfer.local(t), self._transfer.local(t, "left"))
        patch = np.where(right, self.patch_of(t), self.patch_of(t, "left"))
        patch = np.where(self.part.holds(t), patch, NO_PATCH)
        shape = weights.shape[:2]
        by_patch = np.empty((*shape, len(self.starts) * COUNT))
        for side, is_on_side in zip(SIDES, (~right, right), strict=True):
            whole = self._transfer.whole(t[is_on_side], side).reshape(by_patch.shape[-1], COUNT, -1)
            by_patch[is_on_side] = weights[is_on_side] @ np.ascontiguousarray(whole.T)
        by_patch *= np.abs(by_patch) > np.abs(weights) @ self._round_off
        return Lines.of(
            by_patch=by_patch.reshape(*shape, len(self.starts), COUNT),
            beyond=-np.einsum("kqf,jfk->kqj", weights, local),
            patch=np.broadcast_to(patch[:, None], shape),
            section=np.broadcast_to(t[:, None], shape),
            inclusive=np.broadcast_to(right[:, None], shape),
        )

    def reactions(self) -> Lines:
        """Return the lines (supports, 3) of fx, fy and the moment."""
        weights = self._arch.joints.reactions(self._arch.frame.wiring, self._transfer.slots)
        # A force that is 0 by statics, but for the error, must not place the traffic.
        of_forces = weights[..., :2]
        terms = np.abs(of_forces).reshape(len(self.starts), COUNT, -1, 2)
        sizes = np.tensordot(self._largest_source, terms, (0, 1)).max(axis=0)
        of_forces *= sizes > max(ACCURACY.noise, ACCURACY.for_displacements * self.tolerance)
        return self._without_section(weights)

    def ties(self, chords: Array | None = None) -> Lines:
        """Return the lines of the bars' forces, along `chords` if the bars have turned."""
        weights = self._arch.joints.tie_forces(self._arch.frame.wiring, self._transfer.slots, chords)
        return self._without_section(weights)

    def noise(self, lines: Lines) -> Array:
        """Return the round-off in each line."""
        terms = lines.largest_weights + np.abs(lines.beyond)
        # Turning a force mixes its components, so one that should vanish has the round-off of the other.
        largest = End(*self._largest_source)
        force = max(largest.n, largest.q)
        return ACCURACY.noise * terms @ np.array(largest._replace(n=force, q=force))

    @cached_property
    def error(self) -> float:
        """The worst field's error, relative to its largest value for any section and place of the force."""
        solved = self._transfer
        sections = _samples(solved.local.nodes)
        places = _samples(self.source.nodes)
        count = len(sections)
        each_field = np.broadcast_to(np.eye(COUNT), (count, COUNT, COUNT))
        lines = Lines.listed(self.at_sections(sections, np.ones(count, bool), each_field))
        values = self.values(lines, places, places > lines.section[:, None])
        sizes = np.abs(values).reshape(count, COUNT, -1).max(axis=(0, 2))
        errors = self._largest_source @ (solved.whole_error.max(axis=0) + solved.local_error)
        is_above_noise = sizes > self.noise(lines).reshape(count, COUNT).max(axis=0)
        relative = np.divide(errors, sizes, out=np.zeros(COUNT), where=is_above_noise)
        if self._forces_only:
            relative = relative[FORCES]
        return float(relative.max())


def track_member(arch: ScaledArch) -> int:
    """Return the number of the member that the traffic moves along."""
    return arch.structure.parts.index(arch.structure.carrier)


def _jumping(arch: ScaledArch) -> list[int] | None:
    """Return the one field that a downward force makes jump on a level deck. Elsewhere any may jump."""
    deck = arch.structure.deck
    if deck and not any(deck.axis.slopes):
        return [FIELDS.index("q")]
    return None


def _equivalent_jumps(arch: ScaledArch, local: Piecewise) -> Array:
    """Return the jump at its patch's start that stands for the force at each of the Gauss points.

    The result is (elements, points, fields). `local` has the responses within a patch to those jumps.
    """
    points, _ = gauss(local.degree + 1)
    t = spread(local.nodes, points)
    tangential, normal = to_local(0, 1 / arch.scaling.force, arch.structure.carrier.axis.at(t).slope)
    jump = packed(End, {"n": tangential, "q": normal}, t.shape)
    sizes = arch.frame.equations.sizes
    balanced = local.sample(points).transpose(2, 3, 1, 0) * sizes / sizes[:, None]
    return np.linalg.solve(balanced, (jump / sizes)[..., None])[..., 0] * sizes


def _samples(nodes: Array) -> Array:
    """Return points inside a mesh that are as dense as its nodes are."""
    even = np.linspace(0, 1, ACCURACY.samples + 2)[1:-1]
    return np.interp(even, np.linspace(0, 1, len(nodes)), nodes)
