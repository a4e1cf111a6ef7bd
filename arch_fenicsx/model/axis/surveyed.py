"""The axis through `arch.points`, which may start anywhere, be noisy, and lie on a face."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array
from ..faults import Fault
from ..reading.survey import Survey
from ..reading.values import Place, Profile
from ..schema import FACES, Arch, Section
from . import survey_checks as checks
from .base import Axis
from .corners import smooth_between_corners, suspected_corners
from .offset import Folded, Offset
from .polygon import polygon, sides
from .sloped import Sloped
from .smoothing import Smoothed
from .traced import Spline

# Without an accuracy, the points are taken to be exact to this share of the arc length.
UNSEEN = 1e-6
# Their corners are then sought with this accuracy, as a share of their size.
ROUGH = 1e-3


class SurveyedCurve(NamedTuple):
    """This is the curve through the points, or near them."""

    axis: Axis
    start: complex  # in the points' own coordinates
    misses: Array  # of each point, outward
    warnings: tuple[str, ...] = ()
    is_noisy: bool = False  # whether it follows the points' noise


@dataclass(frozen=True)
class Surveyed:
    """This is how an axis was found from its points."""

    survey: Survey
    curve: SurveyedCurve
    offset: Offset | None  # if the points lie on a face
    axis: Axis
    origin: complex  # the axis's left end, in the points' own coordinates

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.survey.warnings + self.curve.warnings

    def on_the_axis(self, place: Place) -> Place:
        """Return the position of a depth, whose `arc` counts on the surveyed curve."""
        if self.offset is None or place.arc is None:
            return place
        return Place(arc=float(self.offset.share(np.array(place.arc))))


def through_points(arch: Arch, section: Section | None, unit: str) -> Surveyed:
    """`unit` follows a length in a message, and is empty if the model has no units."""
    if isinstance(arch.points, Survey):
        if unit and arch.unit is None:
            raise Fault(f'this is missing: give the unit of {arch.points.name}, such as "m".', "arch", "unit")
        survey = arch.points
        radii = [0.0] * len(survey)
    else:
        survey = Survey("", np.array([complex(x, y) for x, y, *_ in arch.points]).tobytes())
        radii = [float(point[2]) if len(point) == 3 else 0.0 for point in arch.points]
    if arch.accuracy is None:
        curve = _through(survey, arch, radii, unit)
    else:
        curve = _smoothed(survey, arch.accuracy, unit)
    offset = _offset(survey, curve, arch, section) if FACES[arch.face] else None
    axis = offset.axis if offset else curve.axis
    origin = curve.start + (offset.start if offset else 0)
    if isinstance(axis, Sloped):
        axis, shift = axis.upright(arch.accuracy or UNSEEN * axis.length)
        origin += shift
    axis.marks = offset.share(curve.axis.marks) if offset else curve.axis.marks
    if offset:
        # A depth that grows from the crown leaves the axis a shallow dip there, with a summit on each side.
        axis.crown = float(offset.share(np.array(curve.axis.crown)))
    return Surveyed(survey, curve, offset, axis, origin)


def _through(survey: Survey, arch: Arch, radii: list[float], unit: str) -> SurveyedCurve:
    start = complex(survey.points[0])
    points = survey.points - start
    warnings: list[str] = []
    if survey.name:
        outline = checks.outline_of(points, 0)
        checks.check_order(survey, outline)
        if arch.shape == "spline":
            warnings.extend(checks.about_gaps(survey, outline, unit))
    noise = checks.noise_of(points) if arch.shape == "spline" else None
    if noise:
        warnings.append(checks.about_noise(noise, unit))
    if arch.shape == "spline" and arch.is_surveyed:
        warnings.extend(_about_corners(survey))
    try:
        is_curved = arch.shape == "spline" and sides(points).turns.any()
        axis = Spline(points) if is_curved else polygon(points, radii, unit)
    except Fault as fault:
        advice = " Smooth noisy points with arch.accuracy." if noise else ""
        raise survey.fault(fault.text + advice, int(fault.path[-1])) from None
    return SurveyedCurve(axis, start, np.zeros(len(points)), tuple(warnings), is_noisy=bool(noise))


def _about_corners(survey: Survey) -> Iterator[str]:
    """Warn of the corners that a spline through every point swings about."""
    points = survey.points - survey.points[0]
    accuracy = ROUGH * float(np.abs(points).max())
    try:
        outline = _outline(survey, accuracy)
    except Fault:  # A model's own list of points may turn back.
        return
    if suspected_corners(points[outline]):
        fit = _fitted(survey, accuracy)[1].calmest
        for corner in fit.curve.corners:
            yield checks.about_corner(survey, int(np.abs(fit.feet - corner).argmin()))


def _smoothed(survey: Survey, accuracy: float, unit: str) -> SurveyedCurve:
    outline, smoothed = _fitted(survey, float(accuracy))
    fit = checks.chosen_fit(survey, smoothed, accuracy, unit)
    fit.curve.marks = fit.feet
    doubts = tuple(checks.about_fit(survey, smoothed, accuracy, unit))
    warnings = (*checks.about_gaps(survey, outline, unit), *doubts)
    is_noisy = checks.follows_noise(smoothed, accuracy)
    return SurveyedCurve(fit.curve, complex(survey.points[0]) + fit.start, fit.misses, warnings, is_noisy)


@lru_cache(maxsize=8)  # Every analysis, and every point of a sweep, makes the axis anew.
def _fitted(survey: Survey, accuracy: float) -> tuple[Array, Smoothed]:
    points = survey.points - survey.points[0]
    outline = _outline(survey, accuracy)
    return outline, smooth_between_corners(points, outline, accuracy)


def _outline(survey: Survey, accuracy: float) -> Array:
    outline = checks.outline_of(survey.points - survey.points[0], accuracy)
    checks.check_order(survey, outline)
    return outline


def _offset(survey: Survey, curve: SurveyedCurve, arch: Arch, section: Section | None) -> Offset:
    key = section.shape_class.depth_key if section else "depth"
    depth: Profile | None = getattr(section, key, None)
    if depth is None:
        raise Fault("this is missing: arch.face needs it to find the axis.", "section", key)
    face = curve.axis
    face.hangs = face.sags()
    stations, depths = np.transpose(list(_depths(depth, face, key)))
    try:
        return Offset(face, stations, -FACES[arch.face] * depths / 2)
    except Folded as folded:
        advice = " Smooth noisy points with a greater arch.accuracy." if curve.is_noisy else ""
        raise survey.fault(
            f"no axis lies beside the {arch.face} face here: it bends, or the depth changes, too sharply. "
            f"Check the units of the points and the depth.{advice}",
            int(np.abs(face.marks - folded.t).argmin()),
        ) from None


def _depths(depth: Profile, face: Axis, key: str) -> Iterator[tuple[float, float]]:
    """Yield each share of the surveyed curve's arc at which the depth is given, and that depth."""
    if not isinstance(depth, tuple):
        yield 0.0, float(depth)
        return
    shares = {"left": 0.0, "crown": face.crown, "right": 1.0}
    before = -1.0
    for index, (place, size) in enumerate(depth):
        share = shares.get(place.word or "", place.arc)
        if share is None:
            raise Fault(
                f"{place!r} is a position on the axis, which with arch.face depends on the depth. Write "
                '"left", "crown", "right" or { arc = 0.25 }.',
                "section",
                key,
                index,
            )
        if share <= before:
            raise Fault(
                f"{place!r} must lie beyond the position before it. With arch.face the depth can have no "
                "step, since the axis would jump.",
                "section",
                key,
                index,
            )
        before = share
        yield share, float(size)
