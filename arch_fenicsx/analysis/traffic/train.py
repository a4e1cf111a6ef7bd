"""Place a vehicle where it makes an effect greatest. Many effects are handled at once."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...equals import equal_share
from ...paper.names import COUNT
from ...piecewise import Array
from .placement import BESIDE, OFF, SLACK, Placement
from .unit_load import Lines, UnitLoad

# Trial positions of each axle on the span, at least, and for each patch, on which a line may change sign
STEPS, STEPS_A_PATCH = 96, 8
# The best so many stretches between trials are searched, by parabolas through points this much closer,
# until the top moves by no more than so many of those steps, in so many rounds at most.
PEAKS, CLOSER, SETTLED, ROUNDS = 6, 32, 1.5, 6


class Train:
    """The axles in one direction of travel: with the first at p, they stand at p + offsets."""

    def __init__(self, unit: UnitLoad, axles: Sequence[tuple[float, float]], direction: int) -> None:
        self._unit, self._axis, self._track, self._span = unit, unit.axis, unit.track, unit.track.span
        behind, self._weights = np.array(axles, float).T
        self._offsets = -direction * behind
        self._slack = SLACK * (max(self._span, *np.abs(self._track.ends)) * unit.part.last + behind.max())
        # Even steps in x, and in the arc for the steep parts, whose x is short
        steps = max(STEPS, STEPS_A_PATCH * len(unit.starts))
        even = np.linspace(0, 1, steps + 1)[1:-1]
        first, last = self._track.first, self._track.last
        steep = self._axis.at(first + (last - first) * np.append(even[:4], even[-4:])).x
        along = np.concatenate([self._track.ends[0] + even * self._span, steep, self._beyond_the_ends()])
        grain = self._span / (4 * steps)
        trials = np.unique(np.round((along[:, None] - self._offsets) / grain)) * grain
        ends = [first, last, unit.part.last]
        kinks = self._axis.at(np.unique(np.concatenate([unit.starts, self._axis.corners, ends]))).x
        bends = self._axis.at(np.setdiff1d(unit.kinks, [*unit.starts, *self._axis.corners, last])).x
        self._trials = np.concatenate(
            [trials, (bends[:, None] - self._offsets).ravel(), self._corners(kinks).ravel()]
        )
        self.size = (len(self._trials) + 18 * len(axles)) * len(axles) // COUNT

    def _beyond_the_ends(self) -> Array:
        """Further places of an axle that are worth a trial."""
        return np.empty(0)

    @cached_property
    def _on_trials(self) -> tuple[Array, Array, Array]:
        return self._stand(self._trials)

    def _at_trials(self, lines: Lines) -> Array:
        """The effects (lines, trials)."""
        t, patch, source = self._on_trials
        shared = lines.on_grid(patch.ravel(), self._right_of(lines, t.ravel()), source.reshape(-1, COUNT).T)
        return shared.reshape(len(shared), *t.shape) @ np.ones(len(self._weights))

    def _corners(self, x: Array) -> Array:
        """Each axle just before, on and just after each x, where an effect jumps or has a kink."""
        return x[:, None] + (np.array([-4, 0, 4])[:, None] * self._slack - self._offsets).ravel()

    def _stand(self, p: Array) -> tuple[Array, Array, Array]:
        """The t, the patch and the weighted source (..., axles, fields) of each axle.

        Off the span it weighs 0.
        """
        x = p[..., None] + self._offsets
        on = self._track.reaches(x, self._slack)
        t, source = np.full(x.shape, self._track.first), np.zeros((*x.shape, COUNT))
        t[on] = self._track.share(x[on])
        source[on] = self._unit.source(t[on]).T
        return t, self._unit.patch_of(t), source * self._weights[:, None]

    def _right_of(self, lines: Lines, t: Array) -> Array:
        slack = self._slack / self._axis.length
        return t > (lines.section + np.where(lines.inclusive, slack, -slack))[:, None]

    def effects(self, columns: list[Lines], p: Array, which: Array | slice = slice(None)) -> list[Array]:
        """Each list of lines under the train at `p[which]`, which is (lines, positions)."""
        t, patch, source = (part[which] for part in self._stand(p))
        count = len(t)
        right = self._right_of(columns[0], t.reshape(count, -1))
        weights = (lines.weights(patch.reshape(count, -1), right).reshape(source.shape) for lines in columns)
        return [np.einsum("kpaj,kpaj->kp", weight, source) for weight in weights]

    def leftmost(self, first: Array) -> Array:
        """The x of the axle that is furthest left."""
        return first + self._offsets.min()

    def worst(self, lines: Lines) -> tuple[Array, Array]:
        """The first axle's least x that makes each line's effect greatest, and the slack of its equals."""
        p, value = self._try(lines)
        noise = self._weights.sum() * self._unit.noise(lines)
        equal = noise + equal_share(self._unit.tolerance) * np.abs(value).max(axis=1)
        # Between neighbouring trials the effect is smooth. Search the stretches beside the highest peaks.
        wide, rising = np.diff(p) > 10 * self._slack, np.diff(value) > 0
        goes_on = np.zeros_like(wide)
        goes_on[:, :-1] = rising[:, :-1] & rising[:, 1:] & wide[:, 1:]
        goes_on[:, 1:] |= ~rising[:, 1:] & ~rising[:, :-1] & wide[:, :-1]
        score = np.where(wide & ~goes_on, np.maximum(value[:, 1:], value[:, :-1]), -np.inf)
        chosen = _highest(score, PEAKS)
        low, high = (np.take_along_axis(p, chosen + i, 1) for i in (0, 1))
        left, right = (np.take_along_axis(value, chosen + i, 1) for i in (0, 1))
        middle, step = (low + high) / 2, (high - low) / 2
        (centre,) = self.effects([lines], middle)
        # A stretch matters if it may hold the highest peak, and is not straight to round-off.
        bulge, highest = 2 * centre - left - right, np.maximum(value.max(axis=1), centre.max(axis=1))
        may_win = np.maximum(np.maximum(left, right), centre) + np.abs(bulge) >= (highest - equal)[:, None]
        line, _ = matters = np.nonzero(may_win & (np.abs(bulge) > noise[:, None]))
        if len(line):
            top = _vertex(middle, step, left, centre, right)[matters]
            top, height = self._climb(lines[line], top, low[matters], high[matters])
            higher = height > centre[matters]
            middle[matters] = np.where(higher, top, middle[matters])
            centre[matters] = np.where(higher, height, centre[matters])
            # A trial on the flank of a peak is no equal of it.
            flank = (bulge[matters] > 0) & (centre[matters] > left[matters])
            value[line[flank], chosen[matters][flank]] = -np.inf
        p, value = np.hstack([p, middle]), np.hstack([value, centre])
        equals = np.where(value >= (value.max(axis=1) - equal)[:, None], p, np.inf)
        return self._on_the_section(lines, equals), equal

    def _on_the_section(self, lines: Lines, equals: Array) -> Array:
        """Return the least of each line's equal positions, but an axle on the section for one just before it.

        The forces that act with the effect are then those of the side of the section that was asked for.
        """
        least = equals.min(axis=1)
        section = self._axis.at(np.clip(lines.section, self._unit.part.first, self._unit.part.last)).x
        further = least + 4 * self._slack
        is_on = (np.abs(further[:, None] + self._offsets - section[:, None]) < self._slack).any(axis=1)
        is_equal = (np.abs(equals - further[:, None]) < self._slack).any(axis=1)
        return np.where(is_on & is_equal & ~lines.inclusive, further, least)

    def _climb(self, lines: Lines, top: Array, low: Array, high: Array) -> tuple[Array, Array]:
        """The place and the height of each line's peak between two positions, from a guess."""
        step = (high - low) / (2 * CLOSER)
        for _ in range(ROUNDS):
            middle = np.clip(top, low + step, high - step)
            (around,) = self.effects([lines], middle[:, None] + step[:, None] * [-1, 0, 1])
            top = np.clip(_vertex(middle, step, *around.T), low, high)
            if (np.abs(top - middle) <= SETTLED * step).all():
                break
        return top, self.effects([lines], top[:, None])[0][:, 0]

    def _try(self, lines: Lines) -> tuple[Array, Array]:
        """The trial positions of each line in order, with those at its own section, and its effects."""
        sections, which = np.unique(
            np.where(self._unit.part.holds(lines.section), lines.section, self._track.last),
            return_inverse=True,
        )
        own = self._corners(self._axis.at(sections).x)
        p = np.hstack([np.tile(self._trials, (len(own), 1)), own])
        value = np.hstack([self._at_trials(lines), *self.effects([lines], own, which)])
        order = np.argsort(p, axis=1, kind="stable")
        return np.take_along_axis(p, order, 1)[which], np.take_along_axis(value, order[which], 1)

    def placements(self, lines: Lines, first: Array) -> list[Placement]:
        x = first[:, None] + self._offsets
        on = self._track.reaches(x, self._slack)
        t, section = self._stand(first)[0], lines.section[:, None]
        beside = np.clip(
            section + np.where(self._right_of(lines, t), BESIDE, -BESIDE), self._track.first, self._track.last
        )
        t = np.where((np.abs(t - section) < BESIDE) & self._unit.part.holds(section), beside, t)
        return self._placed(x, t, on)

    def _placed(self, x: Array, t: Array, on: Array) -> list[Placement]:
        """From the x and the t (placements, axles), and whether each axle is on the span."""
        x = np.where(np.abs(x) > 1000 * self._slack, x, 0.0)
        shares = np.where(on, t, OFF).tolist()
        return list(map(Placement, map(tuple, x.tolist()), map(tuple, shares)))


def _highest(score: Array, count: int) -> Array:
    """The columns of each row's highest scores. `np.argpartition` is slow where most of them are equal."""
    rest, rows, chosen = np.maximum(score, -1e300), np.arange(len(score)), []
    for _ in range(count):
        chosen.append(rest.argmax(axis=1))
        rest[rows, chosen[-1]] = -np.inf
    return np.column_stack(chosen)


def _vertex(middle: Array, step: Array, left: Array, centre: Array, right: Array) -> Array:
    """The top of the parabola through three even values, or the higher end if it has none."""
    bend = 2 * centre - left - right
    return middle + step * np.divide(right - left, 2 * bend, out=np.sign(right - left), where=bend > 1e-300)
