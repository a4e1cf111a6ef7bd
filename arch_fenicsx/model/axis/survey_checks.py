"""What is wrong with surveyed points, or with a spline's fit to them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...errors import listed
from ...numerics.piecewise import Array
from ..faults import Fault
from ..reading.survey import Survey
from .fitting import SplineFit
from .smoothing import STRAYS, Smoothed


class Thinning(NamedTuple):
    """The outline of a survey is its points that lie so far apart that noise cannot turn it."""

    accuracies: float = 10
    # The least and the greatest distance, as shares of the survey's size
    least: float = 1 / 40
    greatest: float = 1 / 8
    turns_back: float = math.radians(120)


class Suspicion(NamedTuple):
    # A gap is this share of the whole way, and so many usual steps.
    gap_share: float = 0.2
    gap_steps: float = 8
    # Noise counts if the curvature wavers by these shares of the usual one: typically, or anywhere.
    wavering: float = 0.3
    greatest_wavering: float = 0.5
    calm: float = 0.01
    rounded: float = 0.003  # A corner counts if it is missed by this share of the arc.
    # From so many points, noise can be told from shape: by the curvature, and by a fit.
    least_points: int = 20
    least_points_of_a_fit: int = 25


THINNING = Thinning()
SUSPICION = Suspicion()
SHARP = "the points seem to have a corner here, or a bend that is too tight for their spacing."
TO_KEEP_A_CORNER = (
    'To keep it, give more points on each side of it, or use shape = "pointed" or "polygon". If the point '
    "is wrong, or beyond a springing, delete it."
)
# Of five values in a row, these give the part that alternates and the part that does not.
ALTERNATING = np.array([1, -4, 6, -4, 1]) / 16
STEADY = np.abs(ALTERNATING)
# A quarter of a normal variable's sizes are below so many standard deviations.
LOWER_QUARTILE = 0.3186


def outline_of(points: Array, accuracy: float) -> Array:
    """Return the indices of the outline, with the first and the last point."""
    size = math.hypot(np.ptp(points.real), np.ptp(points.imag))
    apart = np.clip(THINNING.accuracies * accuracy, THINNING.least * size, THINNING.greatest * size)
    places = points.tolist()
    kept = [0]
    for index, place in enumerate(places[:-1]):
        is_at_the_end = (
            index > 0 and abs(place - places[-1]) < apart and abs(places[kept[-1]] - places[-1]) < 2 * apart
        )
        if abs(place - places[kept[-1]]) >= apart and not is_at_the_end:
            kept.append(index)
    return np.array([*kept, len(places) - 1])


def check_order(survey: Survey, outline: Array) -> None:
    steps = np.diff(survey.points[outline])
    if not steps.all():
        raise survey.fault("the points end where they start, and have no extent.", len(survey) - 1)
    turns = _turns(survey.points[outline])
    backward = np.count_nonzero(turns > THINNING.turns_back)
    if not backward:
        return
    # The fault is at the sharpest turn, or beside it: at the point without which the others turn least.
    sharpest = 1 + int(turns.argmax())
    without = {
        i: _turns(survey.points[np.delete(outline, i)]) for i in (sharpest, sharpest + 1, sharpest - 1)
    }
    mending = [i for i, left in without.items() if np.count_nonzero(left > THINNING.turns_back) < backward]
    raise survey.fault(
        "the points turn back here. They must follow the arch from one end to the other: sort them, or "
        "correct or delete a point that is not on it.",
        int(outline[min(mending, key=lambda i: without[i].sum(), default=sharpest)]),
    )


def _turns(points: Array) -> Array:
    steps = np.diff(points)
    return np.abs(np.angle(steps[1:] * steps[:-1].conj()))


def chosen_fit(survey: Survey, smoothed: Smoothed, accuracy: float, unit: str) -> SplineFit:
    """Return the fit that meets the accuracy, or say why there is none."""
    if smoothed.chosen:
        return smoothed.chosen
    if (corner := _rounded_corner(smoothed)) is not None:
        raise survey.fault(f"{SHARP} {TO_KEEP_A_CORNER}", corner)
    if smoothed.strays:
        worst, *others = sorted(smoothed.strays, key=lambda index: -smoothed.strays[index])
        labels = listed([survey.label(index) for index in sorted(others)], quoted=False)
        keep = f"To keep it, give an accuracy of {_advised(smoothed.calmest.rms)}{unit}."
        if worst in (0, len(survey) - 1):
            keep = "The points must end at the springing, and not go on down the abutment."
        also = f" See also {labels}." if others else ""
        raise survey.fault(
            f"this point lies {smoothed.strays[worst]:.2g}{unit} off the curve through the others. "
            f"Correct or delete it.{also} {keep}",
            worst,
        )
    why = _scatter(survey, smoothed, unit)
    if len(survey) < SUSPICION.least_points_of_a_fit:
        why = (
            "the points are too few for the shape. Without this key the spline passes through each. If the "
            'arch has a corner, use shape = "pointed" or "polygon".'
        )
    raise Fault(f"no smooth curve comes within {accuracy!r}: {why}", "arch", "accuracy")


def about_fit(survey: Survey, smoothed: Smoothed, accuracy: float, unit: str) -> Iterator[str]:
    fit = smoothed.chosen
    assert fit is not None
    worst = int(np.abs(fit.misses).argmax())
    if (corner := _rounded_corner(smoothed)) is not None:
        yield f"{survey.key(corner)}: {SHARP} The spline rounds it off. {TO_KEEP_A_CORNER}"
    elif smoothed.strays or abs(fit.misses[worst]) > STRAYS.far * accuracy:
        yield (
            f"{survey.key(worst)}: the spline misses this point by {abs(fit.misses[worst]):.2g}{unit}, "
            "far more than the others. If it is wrong, delete it. If it is a corner, that is rounded off."
        )
    if follows_noise(smoothed, accuracy):
        yield (
            f"arch.accuracy: to come within {accuracy!r} the spline follows the noise, and its curvature is "
            f"wrong: {_scatter(survey, smoothed, unit)}"
        )


def _rounded_corner(smoothed: Smoothed) -> int | None:
    """Return a sharp point that was not fitted as a corner, if the calmest curve fails beside it."""
    sizes = np.abs(smoothed.calmest.misses)
    worst = int(sizes.argmax())
    feet = smoothed.calmest.feet
    if sizes[worst] <= SUSPICION.rounded * smoothed.calmest.curve.length:
        return None
    is_unexplained = smoothed.chosen is None and not smoothed.strays
    for index in smoothed.sharp:
        is_near = abs(worst - index) <= 1 or abs(feet[worst] - feet[index]) < THINNING.least
        # The sharp point next to an end says only that the end is off, which a stray does too.
        is_end_stray = worst in smoothed.strays and worst in (0, len(feet) - 1)
        if (is_near or is_unexplained) and not is_end_stray:
            return index
    return None


def about_corner(survey: Survey, index: int) -> str:
    return (
        f"{survey.key(index)}: the points have a corner here, and a spline through every one swings about "
        'it. Give arch.accuracy, which keeps the corner, or use shape = "pointed" or "polygon".'
    )


def _scatter(survey: Survey, smoothed: Smoothed, unit: str) -> str:
    scatter = smoothed.calmest.rms
    sizes = np.abs(smoothed.calmest.misses)
    return (
        f"the points scatter by {scatter:.3g}{unit}, and most at {survey.label(int(sizes.argmax()))}, by "
        f"{sizes.max():.2g}{unit}. If that point is right, give at least {_advised(scatter)}{unit}."
    )


def follows_noise(smoothed: Smoothed, accuracy: float) -> bool:
    """Tell whether the accuracy is so tight that the chosen spline wavers about the calmest."""
    fit = smoothed.chosen
    calm = smoothed.calmest
    if fit is None or calm.rms <= accuracy or len(fit.feet) < SUSPICION.least_points_of_a_fit:
        return False
    t = np.linspace(0, 1, 501)
    steady = calm.curve.at(t).curvature
    usual = max(np.abs(steady).mean(), 1 / calm.curve.length)
    return bool(np.abs(fit.curve.at(t).curvature - steady).max() > SUSPICION.greatest_wavering * usual)


def _advised(scatter: float) -> str:
    """Round up to two digits."""
    step = 10.0 ** (math.floor(math.log10(scatter)) - 1)
    return f"{(math.floor(scatter / step) + 1) * step:.6g}"


def about_gaps(survey: Survey, outline: Array, unit: str) -> Iterator[str]:
    """Warn of a long stretch without points. At an end, the last point is often the instrument's station."""
    steps = np.abs(np.diff(survey.points))
    longest = int(steps.argmax())
    way = np.abs(np.diff(survey.points[outline])).sum()
    if steps[longest] > max(SUSPICION.gap_share * way, SUSPICION.gap_steps * np.median(steps)):
        yield (
            f"{survey.key(longest)}: {survey.label(longest + 1)} is {steps[longest]:.3g}{unit} away. "
            "Check that both points lie on the arch, and that the axis between them is right."
        )


def noise_of(points: Array) -> float | None:
    """Return the scatter of the points, if it spoils the curvature of a spline through them all.

    Noise makes the curvature alternate from point to point. A quartile leaves out corners and the like.
    """
    if len(points) < SUSPICION.least_points:
        return None
    steps = np.diff(points)
    lengths = np.abs(steps)
    if not lengths.all():
        return None
    spacings = (lengths[1:] + lengths[:-1]) / 2
    curvatures = np.angle(steps[1:] / steps[:-1]) / spacings
    alternating = np.abs(np.convolve(curvatures, ALTERNATING, "valid"))
    steady = np.abs(np.convolve(curvatures, STEADY, "valid"))
    usual = max(np.median(steady), 1 / lengths.sum())
    if np.quantile(alternating, 0.25) / LOWER_QUARTILE <= SUSPICION.wavering * usual:
        return None
    if np.quantile(alternating, 0.1) < SUSPICION.calm * usual:  # Noise leaves no stretch calm.
        return None
    gain = np.linalg.norm(np.convolve(ALTERNATING, [1, -2, 1]))
    return float(np.quantile(alternating * spacings[2:-2] ** 2, 0.25) / LOWER_QUARTILE / gain)


def about_noise(noise: float, unit: str) -> str:
    return (
        f"arch.points: they scatter by about {noise:.1g}{unit}, and the spline passes through every one. "
        "So its curvature is wrong, and with it the shear force, the radial stress and the utilisation. "
        f"Smooth it with arch.accuracy, such as {_advised(1.3 * noise)}{unit}."
    )
