"""The effects of a unit downward force that may stand anywhere. `studies/influence.py` has the method."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, starmap

import numpy as np

from ...dpg.frame import packed
from ...forms.supports import End
from ...model.axis import Side
from ...model.frame.scaled_arch import ScaledArch, naming_the_tolerance
from ...model.loads import to_local
from ...paper.names import COUNT, FORCES
from ...piecewise import Array, Piecewise, gauss, spread
from ...studies.influence import Transfer, transfer

# A line is a sum of terms that may be much larger than it is, most of all a displacement's. So they are
# solved to this share of the tolerance, or less if need be, but not so far that round-off stands in the way.
FORCES_SHARE, MOTIONS_SHARE, TIGHTEST = 3e-2, 1e-3, 1e-12
# The round-off of a line, relative to those terms
NOISE = 1e-12
# A term below this share of its field's largest value is 0.
VANISHING = 1e-14
# Up to so many, one matrix product over all patches is faster than one for each.
FEW_PATCHES = 16
# That of a section on another member
NO_PATCH = -1


@dataclass(frozen=True, eq=False)
class Lines:
    """Influence lines, as weights on the numbers `UnitLoad.source` of the force's place.

    The arrays begin with the same axes, one entry for each line.
    """

    by_patch: Array  # (..., patches, fields): for the force in that patch
    beyond: Array  # (..., fields): to add if it stands in the section's own patch and to the right of it
    patch: Array
    section: Array  # its t
    inclusive: Array  # whether a force right on the section counts as left of it

    def __getitem__(self, index: object) -> "Lines":
        return Lines(*(part[index] for part in vars(self).values()))

    @classmethod
    def listed(cls, *some: "Lines") -> "Lines":
        """All their lines in one list."""
        flat = (lines[np.nonzero(np.ones(lines.patch.shape))] for lines in some)
        return cls(*map(np.concatenate, zip(*(vars(lines).values() for lines in flat), strict=True)))

    def times(self, factor: Array) -> "Lines":
        weights = self.by_patch * factor[..., None, None], self.beyond * factor[..., None]
        return Lines(*weights, self.patch, self.section, self.inclusive)

    def weights(self, patch: Array, right: Array) -> Array:
        """For a list of lines: the weights (lines, places, fields) on forces in these patches.

        `right` says which of them stand to the right of the section.
        """
        counts = right & (patch == self.patch[:, None])
        return (
            self.by_patch[np.arange(len(self.patch))[:, None], patch]
            + counts[..., None] * self.beyond[:, None]
        )

    def on_grid(self, patch: Array, right: Array, source: Array) -> Array:
        """The same, times the `source` (fields, places) of forces that all lines share."""
        patches = self.by_patch.shape[1]
        if patches > FEW_PATCHES:
            return self._patch_by_patch(patch, right, source)
        values = self.beyond @ source
        values *= right & (patch == self.patch[:, None])
        padded = (np.arange(patches)[:, None, None] == patch) * source
        return values + self.by_patch.reshape(len(values), COUNT * patches) @ padded.reshape(
            COUNT * patches, -1
        )

    def _patch_by_patch(self, patch: Array, right: Array, source: Array) -> Array:
        order, values = patch.argsort(kind="stable"), np.empty((len(self.patch), len(patch)))
        right = np.broadcast_to(right, values.shape)
        for number, places in enumerate(runs(patch[order], self.by_patch.shape[1])):
            own, here = source[:, order[places]], np.flatnonzero(self.patch == number)
            np.matmul(self.by_patch[:, number], own, out=values[:, places])
            if len(here):
                values[here, places] += (self.beyond[here] @ own) * right[here[:, None], order[places]]
        return values if (np.diff(patch) >= 0).all() else values.take(order.argsort(), axis=1)


def runs(patch: Array, count: int) -> list[slice]:
    """Where each patch stands in a sorted list of them."""
    return list(starmap(slice, pairwise(patch.searchsorted(np.arange(count + 1)).tolist())))


class UnitLoad:
    def __init__(self, arch: ScaledArch, forces_only: bool = False) -> None:
        """`error` covers the lines of all the fields, or those of the forces only."""
        self._stand_on(arch)
        tightest = min(arch.tolerance, TIGHTEST)
        tolerance = arch.tolerance * (FORCES_SHARE if forces_only else MOTIONS_SHARE)
        while True:
            with naming_the_tolerance():
                self._take(transfer(arch.statics, max(tolerance, tightest), self.member))
            self.error = self._error(FORCES if forces_only else slice(None))
            if self.error <= arch.tolerance or tolerance <= tightest:
                break
            tolerance *= min(FORCES_SHARE, arch.tolerance / self.error)

    def _stand_on(self, arch: ScaledArch) -> None:
        structure = arch.structure
        self._arch, self.track, self.tolerance = arch, structure.track, arch.tolerance
        # The member that the force moves along, and its number
        self.part, self.axis, self.member = (
            self.track.part,
            self.track.axis,
            structure.parts.index(self.track.part),
        )
        # Where a line may bend sharply
        kinks = np.union1d(arch.frame.breakpoints, arch.frame.stages)
        self.kinks = np.union1d(kinks[self.part.holds(kinks)], [self.part.first, self.part.last])

    def _take(self, solved: Transfer) -> None:
        arch, self._transfer = self._arch, solved
        self.starts, local = (
            np.maximum(solved.starts, self.part.first),
            solved.local.between(self.part.first, self.part.last),
        )
        points = gauss(local.degree + 1)[0]
        t = spread(local.nodes, points)
        tangential, normal = to_local(0, 1 / arch.scaling.force, self.axis.at(t).slope)
        jump = packed(End, {"n": tangential, "q": normal}, t.shape)
        size = arch.frame.equations.sizes
        balanced = local.sample(points).transpose(2, 3, 1, 0) * size / size[:, None]
        source = np.linalg.solve(balanced, (jump / size)[..., None])[..., 0] * size
        # The jump at its patch's start that stands for the force at t: a curve for each field
        self.source = Piecewise.through(local.nodes, np.moveaxis(source, -1, 0))
        self._largest = np.abs(source).max(axis=(0, 1))
        # (fields, patches × fields): a line that is nothing else must not place the traffic.
        sizes = np.concatenate([np.abs(group.coefficients[..., 0]).max(axis=-1) for group in solved.groups])
        self._round_off = VANISHING * sizes.reshape(-1, COUNT).T

    def patch_of(self, t: Array, side: Side = "right") -> Array:
        return self.starts[1:].searchsorted(t, side)

    @cached_property
    def integrals(self) -> Piecewise:
        """∫ source dx from the left end, for a lane load."""
        points, nodes = gauss(self.source.degree + 4)[0], self.source.nodes
        per_arc = np.cos(self.axis.at(spread(nodes, points)).slope) * self.axis.length
        return Piecewise.through(nodes, self.source.sample(points) * per_arc).integral()

    def integrated(self, lines: Lines, t: Array, integrals: Array) -> Array:
        """∫ line dx up to each t (lines or 1, places), for a list of lines.

        `integrals` (lines or 1, places, fields) are those of the source at t.
        """
        edges, each, patch = (
            np.append(self.starts, self.part.last),
            np.arange(len(lines.patch))[:, None],
            self.patch_of(t),
        )
        at_edges = self.integrals(edges).T
        whole = np.einsum("lpj,pj->lp", lines.by_patch, np.diff(at_edges, axis=0))
        before = whole.cumsum(axis=1) - np.einsum("lpj,pj->lp", lines.by_patch, at_edges[1:])
        total = before[each, patch] + (lines.by_patch[each, patch] * integrals).sum(axis=-1)
        # The part that counts only between the section and the end of its patch
        beyond = lines.beyond * (lines.patch != NO_PATCH)[:, None]
        start = (beyond * self.integrals(np.clip(lines.section, edges[0], edges[-1])).T).sum(axis=1)[:, None]
        end = (beyond * at_edges[lines.patch + 1]).sum(axis=1)[:, None]
        reached = np.where(patch > lines.patch[:, None], end, (integrals @ beyond[..., None])[..., 0])
        return total + (t > lines.section[:, None]) * (reached - start)

    def at_sections(self, t: Array, right: Array, weights: Array) -> Lines:
        """The lines (points, quantities) of these weights on the fields, on one side of each t."""
        whole, local = (
            np.where(right, curves(t), curves(t, "left"))
            for curves in (self._transfer.whole, self._transfer.local)
        )
        patch = np.where(
            self.part.holds(t), np.where(right, self.patch_of(t), self.patch_of(t, "left")), NO_PATCH
        )
        by_patch = np.einsum("kqf,pjfk->kqpj", weights, whole, optimize=True)
        by_patch *= np.abs(by_patch) > (np.abs(weights) @ self._round_off).reshape(by_patch.shape)
        return Lines(
            by_patch,
            -np.einsum("kqf,jfk->kqj", weights, local),
            *(np.broadcast_to(part[:, None], weights.shape[:2]) for part in (patch, t, right)),
        )

    def reactions(self) -> Lines:
        """The lines (supports, 3) of fx, fy and the moment."""
        values = self._arch.joints.reactions(self._arch.frame.wiring, self._transfer.slots)
        # A force that is 0 by statics, but for the error, must not place the traffic.
        terms = np.abs(values[..., :2]).reshape(len(self.starts), COUNT, -1, 2)
        values[..., :2] *= np.tensordot(self._largest, terms, (0, 1)).max(axis=0) > max(
            NOISE, MOTIONS_SHARE * self.tolerance
        )
        return self._at_joints(values)

    def ties(self, chords: Array | None = None) -> Lines:
        """The lines of the ties' forces, along `chords` if the ties have turned."""
        return self._at_joints(
            self._arch.joints.tie_forces(self._arch.frame.wiring, self._transfer.slots, chords)
        )

    def _at_joints(self, values: Array) -> Lines:
        shape = values.shape[1:]
        by_patch = np.moveaxis(values, 0, -1).reshape(*shape, len(self.starts), COUNT)
        return Lines(
            by_patch, np.zeros((*shape, COUNT)), np.zeros(shape, int), np.ones(shape), np.ones(shape, bool)
        )

    def values(self, lines: Lines, t: Array, right: Array) -> Array:
        """A list of lines under the force at each t (places,), which is `right` of the section or not."""
        return lines.on_grid(self.patch_of(t), right, self.source(t))

    def noise(self, lines: Lines) -> Array:
        """The round-off in each line."""
        terms = np.abs(lines.by_patch).max(axis=-2) + np.abs(lines.beyond)
        # Turning a force mixes its components, so one that should vanish has the round-off of the other.
        largest = End(*self._largest)
        force = max(largest.n, largest.q)
        return NOISE * terms @ np.array(largest._replace(n=force, q=force))

    def _error(self, fields: slice) -> float:
        """The worst field's error, relative to its largest value for any section and place of the force."""
        solved = self._transfer
        t, places = (
            np.interp(np.linspace(0, 1, 29)[1:-1], np.linspace(0, 1, len(nodes)), nodes)
            for nodes in (solved.local.nodes, self.source.nodes)
        )
        lines = self.at_sections(
            t, np.ones(len(t), bool), np.broadcast_to(np.eye(COUNT), (len(t), COUNT, COUNT))
        )
        lines = lines[np.nonzero(np.ones((len(t), COUNT)))]
        size = (
            np.abs(self.values(lines, places, places > lines.section[:, None]))
            .reshape(len(t), COUNT, -1)
            .max(axis=(0, 2))
        )
        error = self._largest @ (solved.whole_error.max(axis=0) + solved.local_error)
        counts = size > self.noise(lines).reshape(len(t), COUNT).max(axis=0)
        return float(np.divide(error, size, out=np.zeros(COUNT), where=counts)[fields].max())
