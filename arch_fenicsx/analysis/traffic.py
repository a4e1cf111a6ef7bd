"""Place axles and a lane load where they make an effect greatest.

An effect is a row of weights on the state of `unit_load`, and its section. Many are handled at once.
"""

from collections.abc import Sequence

import numpy as np

from ..piecewise import Array
from .unit_load import UnitLoad

# Trial positions of each axle on the span, before the best are refined
STEPS = 96
PEAKS = 6


class Train:
    """The axles in one direction of travel: with the first at p, they stand at p + offsets."""

    def __init__(
        self, unit: UnitLoad, axles: Sequence[tuple[float, float]], direction: int, hinges: Array
    ) -> None:
        self._unit, self._span = unit, unit.axis.end[0]
        behind, weights = np.array(axles, float).T
        self.offsets = -direction * behind
        order = np.argsort(self.offsets)
        self._offsets, self._weights = self.offsets[order], weights[order]
        # An axle this near to a section or an end stands on it.
        self.slack = 1e-14 * (self._span + behind.max())
        self._sums = np.cumsum(
            [np.append(0, self._weights), np.append(0, self._weights * self._offsets)], axis=1
        )
        # Even steps in x, and in the arc for the steep parts, whose x is short
        even = np.linspace(0, 1, STEPS + 1)[1:-1]
        along = np.concatenate([even * self._span, unit.axis.at(np.append(even[:4], even[-4:])).x])
        trials = (
            np.unique(np.round((along[:, None] - self._offsets) / self._span * 4 * STEPS))
            * self._span
            / (4 * STEPS)
        )
        corners = self._corners(np.concatenate([[0], unit.axis.at(hinges).x, [self._span]])).ravel()
        self._trials = np.concatenate([trials, corners])
        self._trial_reactions = self._reactions(self._trials)

    def _corners(self, x: Array) -> Array:
        """Each axle just before, on and just after each x, where an effect jumps or has a kink."""
        steps = (np.array([-4, 0, 4])[:, None] * self.slack - self._offsets).ravel()
        return x[:, None] + steps

    def _reactions(self, p: Array) -> Array:
        x = p[..., None] + self._offsets
        on = (x >= -self.slack) & (x <= self._span + self.slack)
        values = np.zeros((3, *x.shape))
        values[:, on] = self._unit.reactions(self._unit.axis.share(np.clip(x[on], 0, self._span)))
        return values @ self._weights

    def _passed(self, p: Array, cut: Array) -> tuple[Array, Array]:
        """The sums of W and of W·x over the axles on the span that are left of `cut`."""
        first = np.searchsorted(self._offsets, -self.slack - p)
        last = np.maximum(first, np.searchsorted(self._offsets, cut - p, "right"))
        weight, moment = (sums[last] - sums[first] for sums in self._sums)
        return weight, moment + weight * p

    def _effect(self, weights: Array, cut: Array, p: Array, reactions: Array | None = None) -> Array:
        state = [*(self._reactions(p) if reactions is None else reactions), *self._passed(p, cut[:, None])]
        return np.sum([weight[:, None] * part for weight, part in zip(weights.T, state, strict=True)], axis=0)

    def worst(self, weights: Array, x: Array, inclusive: Array) -> tuple[Array, Array]:
        """The state (effects, 5) that makes each effect greatest, and the first axle's x.

        The section is at `x`. An axle right on it counts as left of it where `inclusive` is true.
        """
        cut = x + np.where(inclusive, self.slack, -self.slack)
        sections, which = np.unique(x, return_inverse=True)
        own = self._corners(sections)
        p = np.hstack([np.tile(self._trials, (len(x), 1)), own[which]])
        value = np.hstack(
            [
                self._effect(weights, cut, self._trials[None], self._trial_reactions[:, None]),
                self._effect(weights, cut, own[which], self._reactions(own)[:, which]),
            ]
        )
        order = np.argsort(p, axis=1, kind="stable")
        p, value = np.take_along_axis(p, order, 1), np.take_along_axis(value, order, 1)

        # Between neighbouring trials the effect is smooth. Search the stretches beside the highest peaks.
        wide, rising = np.diff(p) > 10 * self.slack, np.diff(value) > 0
        goes_on = np.zeros_like(wide)
        goes_on[:, :-1] = rising[:, :-1] & rising[:, 1:] & wide[:, 1:]
        goes_on[:, 1:] |= ~rising[:, 1:] & ~rising[:, :-1] & wide[:, :-1]
        score = np.where(wide & ~goes_on, np.maximum(value[:, 1:], value[:, :-1]), -np.inf)
        chosen = np.argpartition(score, -PEAKS, axis=1)[:, -PEAKS:]
        low, high = (np.take_along_axis(p, chosen + i, 1) for i in (0, 1))
        left, right = (np.take_along_axis(value, chosen + i, 1) for i in (0, 1))
        middle, step = (low + high) / 2, (high - low) / 2
        top = np.clip(_vertex(middle, step, left, self._effect(weights, cut, middle), right), low, high)
        step = step / 16
        middle = np.clip(top, low + step, high - step)
        around = (self._effect(weights, cut, middle + i * step) for i in (-1, 0, 1))
        top = np.clip(_vertex(middle, step, *around), low, high)

        p, value = np.hstack([p, top]), np.hstack([value, self._effect(weights, cut, top)])
        best = p[np.arange(len(p)), value.argmax(axis=1)]
        return np.vstack([self._reactions(best), *self._passed(best, cut)]).T, best


def _vertex(middle: Array, step: Array, left: Array, centre: Array, right: Array) -> Array:
    """The top of the parabola through three even values, or the higher end if it has none."""
    bend = 2 * centre - left - right
    return middle + step * np.divide(right - left, 2 * bend, out=np.sign(right - left), where=bend > 1e-300)


def worst_lane(unit: UnitLoad, weights: Array, section: Array, hinges: Array) -> Array:
    """The state (effects, 5) under a unit lane load that lies wherever each effect's line is positive."""
    t = np.unique(np.concatenate([(1 - np.cos(np.linspace(0, np.pi, 401))) / 2, hinges, section]))
    state = unit.state(t, np.ones(len(t)))
    passed = t[1:] <= section[:, None]
    free, step = weights[:, :3] @ state[:3], weights[:, 3:] @ state[3:]
    start, end = free[:, :-1] + passed * step[:, :-1], free[:, 1:] + passed * step[:, 1:]
    noise = unit.noise(weights)[:, None]
    low, high = np.minimum(start, end), np.maximum(start, end)
    whole = (high > noise) & (low >= -noise)
    integrals = unit.integrals(t)
    gained = np.diff(integrals).T
    total = np.hstack([whole @ gained[:, :3], (whole & passed) @ gained[:, 3:]])

    effect, cell = np.nonzero((high > noise) & (low < -noise))
    left = passed[effect, cell]
    a, b, at_a, at_b = t[cell], t[cell + 1], start[effect, cell], end[effect, cell]
    rising = at_b > 0
    for _ in range(5):  # regula falsi, in a stretch on which the line is nearly straight
        root = a + (b - a) * at_a / (at_a - at_b)
        value = np.einsum("kj,jk->k", weights[effect], unit.state(root, left))
        same = (value > 0) == rising
        a, at_a = np.where(same, a, root), np.where(same, at_a, value)
        b, at_b = np.where(same, root, b), np.where(same, value, at_b)
    reached = unit.integrals(root)
    part = np.where(rising, integrals[:, cell + 1] - reached, reached - integrals[:, cell])
    part[3:] *= left
    np.add.at(total, effect, part.T)
    return total
