"""Keep the corners that surveyed points clearly have, such as the apex of a pointed arch.

The points on each side are smoothed by themselves, and the curves are made to meet. That fit is taken if the
information criterion clearly prefers it to the smooth one.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array
from .base import Axis
from .fitting import Basis, SplineFit
from .mitre import Leg, Mitred, NoMitre
from .smoothing import TUNING, Smoothed, criterion, smooth
from .survey_checks import THINNING, outline_of


class Evidence(NamedTuple):
    least_angle: float = math.radians(4)
    over_usual: float = 4  # a corner's excess of turning over the median's size, at least
    gain: float = 12  # in the criterion
    # The sides of a tight bend, such as a steep parabola's crown, curl into it: over one step they turn more
    # than is usual for them, by this share of the angle between them.
    curl: float = 0.1
    most_corners: int = 4
    least_points: int = 3  # on each side


EVIDENCE = Evidence()


class _Cornered(NamedTuple):
    smoothed: Smoothed
    criterion: float


def smooth_between_corners(points: Array, outline: Array, accuracy: float) -> Smoothed:
    """Fit the points as `smooth` does, but with any clear corners."""
    whole = smooth(points, outline, accuracy)
    best = _Cornered(whole, criterion(whole.calmest, accuracy) - EVIDENCE.gain)
    suspects = suspected_corners(points[outline])
    kept: list[int] = []
    for suspect in suspects:
        trial = _cornered(points, outline, sorted([*kept, suspect]), accuracy)
        if trial and trial.criterion < best.criterion:
            best = trial._replace(criterion=trial.criterion - EVIDENCE.gain)
            kept.append(suspect)
    if len(suspects) > max(len(kept), 1):  # One corner alone may gain nothing while another spoils the fit.
        trial = _cornered(points, outline, sorted(suspects), accuracy)
        if trial and trial.criterion < best.criterion:
            return trial.smoothed
    left_out = [int(outline[suspect]) for suspect in suspects if suspect not in kept]
    return best.smoothed._replace(sharp=tuple(left_out))


def suspected_corners(places: Array) -> list[int]:
    """Return the indices of the places that turn far more than those about them, the sharpest first."""
    steps = np.diff(places)
    turns = np.angle(steps[1:] / steps[:-1])
    spacings = (np.abs(steps[1:]) + np.abs(steps[:-1])) / 2
    if len(turns) < EVIDENCE.least_points:
        return []
    curvatures = turns / spacings
    usual = [np.median(curvatures[max(i - 3, 0) : i + 4]) for i in range(len(turns))]
    excess = turns - spacings * usual
    # A corner between two places is shared by them, and a lone stray is undone by its neighbours.
    together = np.convolve(excess, np.ones(3), "same")
    least = max(EVIDENCE.least_angle, EVIDENCE.over_usual * np.median(np.abs(excess)))
    found: list[int] = []
    for index in np.argsort(-np.abs(excess), kind="stable").tolist():
        is_sharp = together[index] * np.sign(excess[index]) > max(least, abs(excess[index]) / 2)
        if is_sharp and all(abs(index + 1 - other) > 2 for other in found):
            found.append(index + 1)
    return found[: EVIDENCE.most_corners]


def _cornered(points: Array, outline: Array, corners: list[int], accuracy: float) -> _Cornered | None:
    """Fit with a corner near each of these places of the outline. Return None if the points have none."""
    befores = outline[np.array(corners) - 1]
    afters = outline[np.array(corners) + 1]
    # The points near a corner are left out, until a first fit shows on which side each of them lies.
    parts = [
        points[first : last + 1] for first, last in zip([0, *afters], [*befores, len(points)], strict=True)
    ]
    if min(map(len, parts)) < EVIDENCE.least_points:
        return None
    try:
        rough = [_side(part, accuracy).calmest for part in parts]
        mitred = _mitred(rough)
        cuts = [0]
        for joint, before, after in zip(mitred.joints, befores, afters, strict=True):
            x, y, slope, _ = mitred.axis.at(joint)
            middle = (slope + mitred.axis.at(joint, "left").slope) / 2
            along = ((points[before : after + 1] - rough[0].start - x - 1j * y) * np.exp(-1j * middle)).real
            cuts.append(int(np.clip(before + np.count_nonzero(along < 0), before + 1, after)))
        sides = [_side(points[first:last], accuracy) for first, last in pairwise([*cuts, len(points)])]
        calmest = _joined(points, [side.calmest for side in sides])
        chosen = calmest
        if calmest.rms > accuracy:
            chosen = _joined(points, [side.chosen or side.calmest for side in sides])
    except NoMitre:
        return None
    if corner_angles(calmest.curve).min() < EVIDENCE.least_angle or _is_tight_bend(calmest, cuts[1:]):
        return None
    strays = {cut + i: far for cut, side in zip(cuts, sides, strict=True) for i, far in side.strays.items()}
    unknowns = sum(side.calmest.basis.unknowns for side in sides) + len(corners)
    smoothed = Smoothed(chosen if chosen.rms <= accuracy else None, calmest, strays)
    return _Cornered(smoothed, criterion(calmest, accuracy, unknowns))


def _is_tight_bend(fit: SplineFit, cuts: list[int]) -> bool:
    """Tell whether both sides curl into a corner. The `cuts` are the first points after the corners."""
    curve = fit.curve
    edges = np.array([0, *curve.corners, 1])
    starts = curve.at(edges[:-1], "right")
    ends = curve.at(edges[1:], "left")
    usual = (starts.slope - ends.slope) / np.diff(edges) / curve.length
    angles = ends.slope[:-1] - starts.slope[1:]
    steps = np.diff(fit.feet)[np.array(cuts) - 1]
    steps = np.maximum(steps, THINNING.least) * curve.length
    before = (ends.curvature - usual)[:-1] * steps / angles
    after = (starts.curvature - usual)[1:] * steps / angles
    return bool(((np.minimum(before, after) > 0) & (before + after > EVIDENCE.curl)).any())


def corner_angles(curve: Axis) -> Array:
    return np.abs(curve.at(curve.corners, "left").slope - curve.at(curve.corners).slope)


def _side(points: Array, accuracy: float) -> Smoothed:
    return smooth(points, outline_of(points, accuracy), accuracy)


def _mitred(fits: list[SplineFit]) -> Mitred:
    return Mitred([Leg(fit.curve, fit.start) for fit in fits])


def _joined(points: Array, fits: list[SplineFit]) -> SplineFit:
    mitred = _mitred(fits)
    feet = np.concatenate([mitred.share(index, fit.feet) for index, fit in enumerate(fits)])
    basis = Basis(TUNING.degree, np.array([0, *mitred.axis.kinks, 1]))
    joined = SplineFit(basis, mitred.axis, fits[0].start, feet, np.zeros(len(points)))
    offsets = joined.offsets(points)
    return joined._replace(misses=np.copysign(np.abs(offsets), offsets.imag))
