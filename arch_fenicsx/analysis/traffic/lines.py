"""Influence lines, as weights on a few curves that they all share."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...fields import COUNT
from ...numerics.piecewise import Array

# Up to so many patches, one matrix product over all of them is faster than one for each.
FEW_PATCHES = 16
# This stands for the patch of a section on a member that carries no traffic.
NO_PATCH = -1


@dataclass(frozen=True, eq=False)
class _Table:
    """The weights (rows, patches, fields) of distinct lines. They are large, and so are never copied."""

    weights: Array

    @cached_property
    def largest(self) -> Array:
        """The size (rows, fields) of each field's largest weight."""
        return np.asarray(np.abs(self.weights.swapaxes(1, 2), order="C").max(axis=-1))


@dataclass(frozen=True, eq=False)
class Lines:
    """Influence lines, as weights on the `MovingForce.source` at the force's place.

    The arrays begin with the same axes, which have one entry for each line. A list of lines has one axis.
    """

    table: _Table
    # With the force in any patch, a line has the weights of this row of the table, times this factor.
    row: Array
    factor: Array
    beyond: Array  # (..., fields): to add if it stands in the section's own patch and to the right of it
    patch: Array  # the section's
    section: Array  # its t
    inclusive: Array  # whether a force right on the section counts as left of it

    @classmethod
    def of(cls, by_patch: Array, beyond: Array, patch: Array, section: Array, inclusive: Array) -> "Lines":
        """Return the lines with these weights (..., patches, fields) for the force in each patch."""
        table = _Table(by_patch.reshape(patch.size, *by_patch.shape[-2:]))
        row = np.arange(patch.size).reshape(patch.shape)
        return cls(table, row, np.ones(patch.shape), beyond, patch, section, inclusive)

    def __getitem__(self, index: object) -> "Lines":
        _, *arrays = vars(self).values()
        return Lines(self.table, *(array[index] for array in arrays))

    @property
    def by_patch(self) -> Array:
        """The weights (..., patches, fields) for the force in each patch."""
        weights: Array = self.table.weights[self.row]
        weights *= self.factor[..., None, None]
        return weights

    @property
    def largest_weights(self) -> Array:
        """The size (..., fields) of each field's largest weight in any patch."""
        return np.asarray(self.table.largest[self.row] * np.abs(self.factor)[..., None])

    def distinct(self) -> tuple[Array, Array]:
        """Return the rows of the table that a list of lines uses, and each line's number among them."""
        rows, numbers = np.unique(self.row, return_inverse=True)
        return self.table.weights[rows], numbers

    @property
    def count(self) -> int:
        """The length of the first axis."""
        return len(self.patch)

    @classmethod
    def listed(cls, *groups: "Lines") -> "Lines":
        """Return the lines of all the groups in one list."""
        lists = [group[np.nonzero(np.ones(group.patch.shape))] for group in groups]
        return cls.of(
            by_patch=np.concatenate([lines.by_patch for lines in lists]),
            beyond=np.concatenate([lines.beyond for lines in lists]),
            patch=np.concatenate([lines.patch for lines in lists]),
            section=np.concatenate([lines.section for lines in lists]),
            inclusive=np.concatenate([lines.inclusive for lines in lists]),
        )

    def times(self, factor: Array) -> "Lines":
        """Return the lines, each multiplied by its own factor."""
        return replace(self, factor=self.factor * factor, beyond=self.beyond * factor[..., None])

    def weights(self, patch: Array, right: Array) -> Array:
        """Return the weights (lines, places, fields) of a list of lines on forces in these patches.

        `right` says which of the forces stand to the right of the section.
        """
        weights: Array = self.table.weights[self.row[:, None], patch]
        weights *= self.factor[:, None, None]
        line, place = np.nonzero(right & (patch == self.patch[:, None]))
        weights[line, place] += self.beyond[line]
        return weights

    def on_grid(self, patch: Array, right: Array, source: Array) -> Array:
        """Return the values (lines, places) of a list of lines, under forces that they all share.

        The forces stand in these patches, and have this `source` (fields, places).
        """
        patches = self.table.weights.shape[1]
        if patches > FEW_PATCHES:
            return self._patch_by_patch(patch, right, source)
        beyond = self.beyond @ source
        beyond *= right & (patch == self.patch[:, None])
        source_by_patch = (np.arange(patches)[:, None, None] == patch) * source
        width = COUNT * patches
        return beyond + self.by_patch.reshape(self.count, width) @ source_by_patch.reshape(width, -1)

    def _patch_by_patch(self, patch: Array, right: Array, source: Array) -> Array:
        by_patch = self.by_patch
        order = patch.argsort(kind="stable")
        values = np.empty((self.count, len(patch)))
        right = np.broadcast_to(right, values.shape)
        for number, run in enumerate(_patch_runs(patch[order], by_patch.shape[1])):
            places = order[run]
            own_source = source[:, places]
            np.matmul(by_patch[:, number], own_source, out=values[:, run])
            here = np.flatnonzero(self.patch == number)
            if len(here):
                values[here, run] += (self.beyond[here] @ own_source) * right[here[:, None], places]
        if (np.diff(patch) >= 0).all():
            return values
        return values.take(order.argsort(), axis=1)


def _patch_runs(patch: Array, count: int) -> list[slice]:
    """Return where each of so many patches stands in a sorted list of their numbers."""
    edges = patch.searchsorted(np.arange(count + 1)).tolist()
    return [slice(start, end) for start, end in pairwise(edges)]
