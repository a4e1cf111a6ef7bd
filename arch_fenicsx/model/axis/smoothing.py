"""Choose the smoothing spline through surveyed points.

Splines with ever more coefficients are fitted. Of those that meet the accuracy, the one with the least
Bayesian information criterion is taken. So the overall shape is followed as far as the points show it, even
if the accuracy is generous, and finer detail only as far as the accuracy demands.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array, spread
from ...numerics.points import split
from .fitting import Basis, SplineFit, least_bent, nearest, polyline, rms


class Tuning(NamedTuple):
    degree: int = 3  # of the slope
    shape_coefficients: int = 11  # so many are always tried
    most_pieces: int = 64
    shortest_piece: float = 1 / 512  # as a share of the arc
    # Misses below this share of the accuracy are not worth another coefficient.
    negligible: float = 0.02
    significant: float = 16  # a piece's systematic misses, squared and summed, over the mean square


class Strays(NamedTuple):
    """A stray is a lone point far from a curve that fits all the others. Distances are in accuracies."""

    suspect: float = 3
    far: float = 5
    fits: float = 1.3
    if_met: float = 0.5  # of all these distances, once the accuracy is met
    one_in: int = 25  # at most
    over_neighbours: float = 3  # its miss over theirs, at least
    sharp: float = 4  # Where the curvature is so many times the usual, the point may be a corner.


TUNING = Tuning()
STRAYS = Strays()


class Smoothed(NamedTuple):
    chosen: SplineFit | None  # None if no spline meets the accuracy
    calmest: SplineFit  # the one that the points support, whatever the accuracy
    strays: dict[int, float]  # their distances from the curve through the others, by index
    sharp: tuple[int, ...] = ()  # the points that may be corners, but were not fitted as such


def criterion(fit: SplineFit, accuracy: float, unknowns: int | None = None) -> float:
    """Return the Bayesian information criterion. By default the unknowns are those of the fit's basis."""
    unknowns = unknowns or fit.basis.unknowns
    count = len(fit.misses)
    scatter = max(fit.rms, TUNING.negligible * accuracy)
    few_points = count / max(count - unknowns - 1, 0.01)
    return 2 * count * math.log(scatter) + unknowns * math.log(count) * few_points


def smooth(points: Array, outline: Array, accuracy: float) -> Smoothed:
    """Fit the points. `outline` has the indices of some that lie well apart, with the first and the last."""
    fits: list[SplineFit] = []
    guide = polyline(points, outline)
    for basis in _bases(len(points), fits):
        fit = nearest(points, basis, guide)
        fits.append(fit)
        if len(fits) > TUNING.degree:
            guide = min(fits, key=lambda fit: fit.rms)
        is_met = any(fit.rms <= accuracy for fit in fits)
        # A richer basis would bend to a stray, even where the accuracy does not demand it.
        if strays := _strays(points, basis, fit, STRAYS.if_met * accuracy if is_met else accuracy):
            return Smoothed(fit if fit.rms <= accuracy else None, fit, strays)
        if is_met and basis.unknowns > TUNING.shape_coefficients:
            break
    score = partial(criterion, accuracy=accuracy)
    chosen = min((fit for fit in fits if fit.rms <= accuracy), key=score, default=None)
    calmest = min(fits, key=score)
    if chosen and chosen is not calmest and len(points) > 2 * chosen.basis.unknowns:
        # The accuracy is below the scatter. A finer spline can follow the noise with less bending.
        finer = Basis(TUNING.degree, split(chosen.basis.nodes, 2))
        gentler = least_bent(points, finer, calmest, accuracy)
        if gentler.rms <= accuracy:
            chosen = gentler
    return Smoothed(chosen, calmest, {})


def _bases(count: int, fits: list[SplineFit]) -> Iterator[Basis]:
    """Yield ever richer bases for so many points. Each goes by the last fit that the caller added."""
    nodes = np.array([0.0, 1.0])
    for degree in range(min(TUNING.degree + 1, count - 1)):
        yield Basis(degree, nodes)
    while len(middles := _worst_middles(nodes, fits[-1])):
        room = min(count - fits[-1].basis.unknowns, TUNING.most_pieces + 1 - len(nodes))
        if room <= 0:
            return
        nodes = np.union1d(nodes, middles[:room])
        yield Basis(TUNING.degree, nodes)


def _worst_middles(nodes: Array, fit: SplineFit) -> Array:
    """Return the middles of the pieces with the most systematic misses, the worst first."""
    quarters = spread(nodes, np.arange(4) / 4).ravel()
    quarter = np.maximum(quarters.searchsorted(fit.feet, "right") - 1, 0)
    counts = np.bincount(quarter, minlength=len(quarters)).reshape(-1, 4)
    sums = np.bincount(quarter, fit.misses, len(quarters)).reshape(-1, 4)
    scores = (sums**2 / np.maximum(counts, 1)).sum(axis=1)
    has_room = counts.reshape(-1, 2, 2).sum(axis=2).all(axis=1) & (np.diff(nodes) > TUNING.shortest_piece)
    scores = np.where(has_room, scores, 0)
    if scores.max() < TUNING.significant * fit.rms**2:
        # Only noise is left, and long pieces bend least in following it.
        scores = np.where(has_room, np.diff(nodes) ** 2, 0)
    worst = np.argsort(-scores, kind="stable")[: np.count_nonzero(scores > scores.max() / 3)]
    return np.asarray((nodes[worst] + nodes[worst + 1]) / 2)


def _strays(points: Array, basis: Basis, fit: SplineFit, accuracy: float) -> dict[int, float]:
    """Return the distances of the strays, if a curve with this basis fits all the other points."""
    sizes = np.abs(fit.misses)
    worst = np.argsort(-sizes)[: max(len(points) // STRAYS.one_in, 1)]
    suspects = worst[sizes[worst] > STRAYS.suspect * accuracy]
    if not len(suspects) or len(points) - len(suspects) < 2 * basis.unknowns:
        return {}
    # No refit can help if the others are further off than the suspects could have pulled the curve.
    others = np.delete(np.arange(len(points)), suspects)
    if rms(sizes[others]) > max(rms(sizes) * 0.75, STRAYS.fits * accuracy):
        return {}
    refit = nearest(points[others], basis, fit._replace(feet=fit.feet[others]))
    feet = np.interp(np.arange(len(points)), others, refit.feet)
    sizes = np.abs(refit._replace(feet=feet).projected(points).projected(points).misses)
    scatter = rms(refit.misses) * math.sqrt(len(others) / (len(others) - basis.unknowns))
    is_far = sizes > STRAYS.far * max(accuracy, scatter)
    beside = np.pad(sizes, 1)
    is_alone = sizes > STRAYS.over_neighbours * np.maximum(beside[:-2], beside[2:])
    curvatures = np.abs(refit.curve.at(feet).curvature)
    is_gentle = curvatures < STRAYS.sharp * max(curvatures.mean(), 1 / refit.curve.length)
    if not (is_alone & is_gentle)[is_far].all() or rms(sizes[~is_far]) > STRAYS.fits * accuracy:
        return {}
    return {int(index): float(sizes[index]) for index in np.flatnonzero(is_far)}
