"""Place axles and a lane load where they make an effect greatest. Many effects are handled at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...equals import equal_share
from ...model.axis import Axis, Points
from ...model.loads import LoadCase, Parts, PointForce, Spread, to_local
from ...model.schema import Traffic
from ...model.section import Properties
from ...paper.names import COUNT
from ...piecewise import Array
from ...progress import progress
from .unit_load import Lines, UnitLoad

# Trial positions of each axle on the span, at least, and for each patch, on which a line may change sign
STEPS, STEPS_A_PATCH = 96, 8
# The best so many stretches between trials are searched, by parabolas through points this much closer,
# until the top moves by no more than so many of those steps, in so many rounds at most.
PEAKS, CLOSER, SETTLED, ROUNDS = 6, 32, 1.5, 6
# An axle within this share of the span from a section or an end stands on it.
SLACK = 1e-14
# Where an axle must be on one side of a section in a solve of its own, it stands this far from it.
BESIDE = 1e-11
# Points at which the lane's line is searched for roots, and the steps that then close in on each
LANE_POINTS, LANE_STEPS = 401, 5
# Of two directions that are equally bad, the second counts only if it stands this share of the span further
# left. The place of a flat peak is not known much better.
FURTHER_LEFT = 1e-3
# Numbers in one batch of effects
BATCH = 2_000_000
# The t of an axle that is off the span
OFF = -1.0


class Placement(NamedTuple):
    """Where the traffic stands."""

    axles: tuple[float, ...] = ()  # the x of each, if the vehicle is on the span
    shares: tuple[float, ...] = ()  # and its t, or OFF
    lane: tuple[tuple[float, float], ...] = ()  # from and to, as t

    def key(self) -> tuple:
        """Equal for placements that differ by round-off."""
        return tuple(tuple(np.round(part, 12).ravel()) for part in (self.shares, self.lane))

    def order(self) -> tuple:
        """Sorts by the rule for equals: no vehicle, the leftmost, travelling to the right, and the lane."""
        axles = np.round(self.axles, 9).tolist()
        return sorted(axles), [-x for x in axles], self.key()

    def load_case(self, traffic: Traffic | None) -> LoadCase:
        assert traffic is not None

        def lane(t: Array, points: Points, section: Properties) -> Parts:
            return to_local(0, -traffic.lane * np.cos(points.slope), points.slope)

        axles = zip(self.shares, traffic.axles, strict=False)
        points = [PointForce(t, 0, -weight, 0) for t, (_, weight) in axles if t != OFF]
        return LoadCase(points, [Spread(start, end, False, lane) for start, end in self.lane])


def describe(placements: Sequence[Placement], axis: Axis) -> list[dict[str, list]]:
    """The keys of a RANGE that say where the traffic stands."""
    x = axis.at(np.array([stretch for placement in placements for stretch in placement.lane])).x
    stretches = iter(np.where(np.abs(x) > SLACK * axis.length, x, 0.0).tolist())
    found = [{"axles": list(p.axles), "lane": [next(stretches) for _ in p.lane]} for p in placements]
    return [{key: value for key, value in keys.items() if value} for keys in found]


class Placer:
    def __init__(self, unit: UnitLoad, traffic: Traffic) -> None:
        self._unit, self._traffic = unit, traffic
        ways = (1, -1) if len(traffic.axles) > 1 else (1,)
        self._trains = [Train(unit, traffic.axles, way) for way in ways if traffic.axles]
        self._weight = sum(weight for _, weight in traffic.axles)

    def worst(self, lines: Lines) -> tuple[Array, Array, list[Placement]]:
        """Place the traffic so that the first of each row of `lines` (effects, companions) is greatest.

        Gives the values of all lines under it, their round-off, and the placements.
        """
        widest = max([train.size for train in self._trains], default=0) + LANE_POINTS + len(self._unit.kinks)
        step = max(1, BATCH // (COUNT * widest))
        parts: list[tuple[Array, list[Placement]]] = []
        with progress("traffic", len(lines.patch)) as show:
            for start in range(0, len(lines.patch), step):
                parts.append(self._place(lines[start : start + step]))
                show(start + len(parts[-1][1]))
        noise = self._unit.noise(lines) * (self._weight + self._traffic.lane * self._unit.axis.length)
        return (
            np.concatenate([values for values, _ in parts]),
            noise,
            [p for _, found in parts for p in found],
        )

    def _place(self, lines: Lines) -> tuple[Array, list[Placement]]:
        target, columns = lines[:, 0], [lines[:, i] for i in range(lines.patch.shape[1])]
        values, vehicles = np.zeros(lines.patch.shape), [Placement()] * len(target.patch)
        leftmost = np.full(len(values), -np.inf)  # no vehicle on the span comes before any other placement
        for train in self._trains:
            first, equal = train.worst(target)
            found = np.column_stack(train.effects(columns, first[:, None]))
            gain, left = found[:, 0] - values[:, 0], train.leftmost(first)
            further_left = left < leftmost - FURTHER_LEFT * self._unit.track.span
            better = (gain > equal) | ((gain >= -equal) & further_left)
            values[better], leftmost[better] = found[better], left[better]
            for i, placement in zip(
                np.flatnonzero(better), train.placements(target[better], first[better]), strict=True
            ):
                vehicles[i] = placement
        if not self._traffic.lane:
            return values, vehicles
        lane = Lane(self._unit, target)
        values += self._traffic.lane * np.column_stack([lane.effect(column) for column in columns])
        stretches = lane.stretches()
        return values, [Placement(v.axles, v.shares, s) for v, s in zip(vehicles, stretches, strict=True)]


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
        along = np.concatenate([self._track.ends[0] + even * self._span, steep])
        grain = self._span / (4 * steps)
        trials = np.unique(np.round((along[:, None] - self._offsets) / grain)) * grain
        kinks = self._axis.at(np.unique(np.concatenate([unit.starts, self._axis.corners, [first, last]]))).x
        bends = self._axis.at(np.setdiff1d(unit.kinks, [*unit.starts, *self._axis.corners, last])).x
        self._trials = np.concatenate(
            [trials, (bends[:, None] - self._offsets).ravel(), self._corners(kinks).ravel()]
        )
        self._on_trials = self._stand(self._trials)
        self.size = (len(self._trials) + 18 * len(axles)) * len(axles) // COUNT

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
        return np.where(value >= (value.max(axis=1) - equal)[:, None], p, np.inf).min(axis=1), equal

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
        t, patch, source = self._on_trials
        shared = lines.on_grid(patch.ravel(), self._right_of(lines, t.ravel()), source.reshape(-1, COUNT).T)
        sections, which = np.unique(
            np.where(self._unit.part.holds(lines.section), lines.section, self._track.last),
            return_inverse=True,
        )
        own = self._corners(self._axis.at(sections).x)
        p = np.hstack([np.tile(self._trials, (len(own), 1)), own])
        totals = shared.reshape(len(which), *t.shape) @ np.ones(len(self._weights))
        value = np.hstack([totals, *self.effects([lines], own, which)])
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


class Lane:
    """A unit lane load that lies wherever each of a list of lines is positive."""

    def __init__(self, unit: UnitLoad, lines: Lines) -> None:
        self._unit = unit
        first, last = unit.track.share(np.array(unit.track.ends))
        count = max(LANE_POINTS, 2 * STEPS_A_PATCH * len(unit.starts))
        even = (
            unit.part.first
            + (unit.part.last - unit.part.first) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2
        )
        t = np.concatenate([even, unit.starts, unit.kinks, lines.section])
        t = self._t = np.unique(np.clip(t, first, last))
        # Each cell between two of those points lies in one patch, and on one side of each section.
        self._patch, self._right = unit.patch_of(t[:-1]), t[:-1] >= lines.section[:, None]
        start = lines.on_grid(self._patch, self._right, unit.source(t[:-1]))
        end = lines.on_grid(self._patch, self._right, unit.source(t[1:], "left"))
        noise, low, high = unit.noise(lines)[:, None], np.minimum(start, end), np.maximum(start, end)
        self._whole = (high > noise) & (low >= -noise)
        self._line, self._cell = part = np.nonzero((high > noise) & (low < -noise))
        root = self._roots(lines, start[part], end[part])
        rising = end[part] > 0
        self._from, self._to = (
            np.where(rising, root, t[self._cell]),
            np.where(rising, t[self._cell + 1], root),
        )
        self._gained = np.diff(unit.integrals(t))
        self._partly_gained = unit.integrals(self._to) - unit.integrals(self._from)

    def _weights_at_roots(self, lines: Lines) -> Array:
        right = self._right[self._line, self._cell]
        return lines[self._line].weights(self._patch[self._cell, None], right[:, None])[:, 0]

    def _roots(self, lines: Lines, at_a: Array, at_b: Array) -> Array:
        """Regula falsi, in cells on which the line is nearly straight."""
        a, b, weights = self._t[self._cell], self._t[self._cell + 1], self._weights_at_roots(lines)
        for _ in range(LANE_STEPS):
            root = a + (b - a) * at_a / (at_a - at_b)
            value = np.einsum("kj,jk->k", weights, self._unit.source(root))
            like_b = (value > 0) == (at_b > 0)
            a, at_a = np.where(like_b, a, root), np.where(like_b, at_a, value)
            b, at_b = np.where(like_b, root, b), np.where(like_b, value, at_b)
        return root

    def effect(self, lines: Lines) -> Array:
        """The effect on each of some lines that have the same sections."""
        total = (lines.on_grid(self._patch, self._right, self._gained) * self._whole).sum(axis=1)
        np.add.at(
            total, self._line, np.einsum("kj,jk->k", self._weights_at_roots(lines), self._partly_gained)
        )
        return total

    def stretches(self) -> list[tuple[tuple[float, float], ...]]:
        """For each line, where the load begins and ends."""
        edges = np.diff(self._whole, axis=1, prepend=False, append=False)
        line, point = np.nonzero(edges)
        pieces: list[list[tuple[float, float]]] = [[] for _ in edges]
        starts, ends = np.append(self._t[point[::2]], self._from), np.append(self._t[point[1::2]], self._to)
        for i, start, end in zip(
            np.append(line[::2], self._line).tolist(), starts.tolist(), ends.tolist(), strict=True
        ):
            pieces[i].append((start, end))
        return [_joined(sorted(found)) for found in pieces]


def _joined(pieces: list[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
    joined = pieces[:1]
    for start, end in pieces[1:]:
        if start <= joined[-1][1] + BESIDE:
            joined[-1] = joined[-1][0], end
        else:
            joined.append((start, end))
    return tuple(joined)
