"""What the placing of traffic needs to know of a unit force, however its influence lines were found."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from ...fields import COUNT
from ...model.axis import Side
from ...model.frame.scaled_arch import ScaledArch
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from .lines import NO_PATCH, Lines


class MovingForce(ABC):
    """A unit downward force that moves along the deck, or else the arch. It serves every load model.

    That member is cut into patches, which begin at the t in `starts`. The `source` has a curve for each
    field, and in each patch an influence line is a weighted sum of those curves.
    """

    def __init__(self, arch: ScaledArch, starts: Array, source: Piecewise) -> None:
        self.starts = starts
        self.source = source
        self.tolerance = arch.tolerance
        # The member that the force moves along, and its axis
        self.part = arch.structure.carrier
        self.axis = self.part.axis
        # Where a line may bend sharply
        kinks = np.union1d(arch.frame.breakpoints, arch.frame.stages)
        self.kinks = np.union1d(kinks[self.part.holds(kinks)], [self.part.first, self.part.last])

    @abstractmethod
    def noise(self, lines: Lines) -> Array:
        """Return the size below which each line's values mean nothing."""

    def patch_of(self, t: Array, side: Side = "right") -> Array:
        return self.starts[1:].searchsorted(t, side)

    def values(self, lines: Lines, t: Array, right: Array) -> Array:
        """Return a list of lines under the force at each t, which is `right` of the section or not."""
        return lines.on_grid(self.patch_of(t), right, self.source(t))

    @cached_property
    def integrals(self) -> Piecewise:
        """∫ source dx from the left end, for a distributed load."""
        points, _ = gauss(self.source.degree + 4)
        nodes = self.source.nodes
        dx_dt = np.cos(self.axis.at(spread(nodes, points)).slope) * self.axis.length
        return Piecewise.through(nodes, self.source.sample(points) * dx_dt).integral()

    def integrated(self, lines: Lines, t: Array, integrals: Array) -> Array:
        """Return ∫ line dx up to each t (lines or 1, places), for a list of lines.

        `integrals` (lines or 1, places, fields) are those of the source at t.
        """
        edges = np.append(self.starts, self.part.last)
        at_edges = self.integrals(edges).T
        patch = self.patch_of(t)
        table, row = lines.distinct()
        over_patches = np.einsum("lpj,pj->lp", table, np.diff(at_edges, axis=0))
        constants = over_patches.cumsum(axis=1) - np.einsum("lpj,pj->lp", table, at_edges[1:])
        in_patch = np.einsum("...j,...j->...", table[row[:, None], patch], integrals)
        total = lines.factor[:, None] * (constants[row[:, None], patch] + in_patch)

        # This part counts only between the section and the end of its patch.
        beyond = lines.beyond * (lines.patch != NO_PATCH)[:, None]
        section = np.clip(lines.section, edges[0], edges[-1])
        at_section = (beyond * self.integrals(section).T).sum(axis=1)[:, None]
        at_patch_end = (beyond * at_edges[lines.patch + 1]).sum(axis=1)[:, None]
        at_t = (integrals @ beyond[..., None])[..., 0]
        reached = np.where(patch > lines.patch[:, None], at_patch_end, at_t)
        return total + (t > lines.section[:, None]) * (reached - at_section)

    def _without_section(self, weights: Array) -> Lines:
        """Return lines that jump at no section, from their weights (patches × fields, ...)."""
        shape = weights.shape[1:]
        return Lines.of(
            by_patch=np.moveaxis(weights, 0, -1).reshape(*shape, len(self.starts), COUNT),
            beyond=np.zeros((*shape, COUNT)),
            patch=np.zeros(shape, int),
            section=np.ones(shape),
            inclusive=np.ones(shape, bool),
        )
