"""Influence lines, as weights on a few curves that they all share."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...fields import COUNT
from ...numerics.piecewise import Array

# Up to so many patches, one matrix product over all of them is faster than one for each.
FEW_PATCHES = 16
# This stands for the patch of a section on a member that carries no traffic.
NO_PATCH = -1


@dataclass(frozen=True, eq=False)
class Lines:
    """Influence lines, as weights on the `MovingForce.source` at the force's place.

    The arrays begin with the same axes, which have one entry for each line. A list of lines has one axis.
    """

    by_patch: Array  # (..., patches, fields): for the force in that patch
    beyond: Array  # (..., fields): to add if it stands in the section's own patch and to the right of it
    patch: Array  # the section's
    section: Array  # its t
    inclusive: Array  # whether a force right on the section counts as left of it

    def __getitem__(self, index: object) -> "Lines":
        return Lines(*(array[index] for array in vars(self).values()))

    @property
    def count(self) -> int:
        """The length of the first axis."""
        return len(self.patch)

    @classmethod
    def listed(cls, *groups: "Lines") -> "Lines":
        """Return the lines of all the groups in one list."""
        lists = [group[np.nonzero(np.ones(group.patch.shape))] for group in groups]
        return cls(
            by_patch=np.concatenate([lines.by_patch for lines in lists]),
            beyond=np.concatenate([lines.beyond for lines in lists]),
            patch=np.concatenate([lines.patch for lines in lists]),
            section=np.concatenate([lines.section for lines in lists]),
            inclusive=np.concatenate([lines.inclusive for lines in lists]),
        )

    def times(self, factor: Array) -> "Lines":
        """Return the lines, each multiplied by its own factor."""
        by_patch = self.by_patch * factor[..., None, None]
        beyond = self.beyond * factor[..., None]
        return Lines(by_patch, beyond, self.patch, self.section, self.inclusive)

    def weights(self, patch: Array, right: Array) -> Array:
        """Return the weights (lines, places, fields) of a list of lines on forces in these patches.

        `right` says which of the forces stand to the right of the section.
        """
        is_beyond = right & (patch == self.patch[:, None])
        each_line = np.arange(self.count)[:, None]
        return self.by_patch[each_line, patch] + is_beyond[..., None] * self.beyond[:, None]

    def on_grid(self, patch: Array, right: Array, source: Array) -> Array:
        """Return the values (lines, places) of a list of lines, under forces that they all share.

        The forces stand in these patches, and have this `source` (fields, places).
        """
        patches = self.by_patch.shape[1]
        if patches > FEW_PATCHES:
            return self._patch_by_patch(patch, right, source)
        beyond = self.beyond @ source
        beyond *= right & (patch == self.patch[:, None])
        source_by_patch = (np.arange(patches)[:, None, None] == patch) * source
        width = COUNT * patches
        return beyond + self.by_patch.reshape(self.count, width) @ source_by_patch.reshape(width, -1)

    def _patch_by_patch(self, patch: Array, right: Array, source: Array) -> Array:
        order = patch.argsort(kind="stable")
        values = np.empty((self.count, len(patch)))
        right = np.broadcast_to(right, values.shape)
        for number, run in enumerate(patch_runs(patch[order], self.by_patch.shape[1])):
            places = order[run]
            own_source = source[:, places]
            np.matmul(self.by_patch[:, number], own_source, out=values[:, run])
            here = np.flatnonzero(self.patch == number)
            if len(here):
                values[here, run] += (self.beyond[here] @ own_source) * right[here[:, None], places]
        if (np.diff(patch) >= 0).all():
            return values
        return values.take(order.argsort(), axis=1)


def patch_runs(patch: Array, count: int) -> list[slice]:
    """Return where each of so many patches stands in a sorted list of their numbers."""
    edges = patch.searchsorted(np.arange(count + 1)).tolist()
    return [slice(start, end) for start, end in pairwise(edges)]
