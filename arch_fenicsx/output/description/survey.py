"""The sentences on an axis that was found from points."""

import math
from collections.abc import Iterator

import numpy as np

from ...errors import listed
from ...model.axis.corners import corner_angles
from ...model.reading.survey import Survey
from ...model.structure import Structure
from ..display import Display

# The origin is given to about this share of the arc length.
PRECISION = 1e-4
# Ends are level if their heights differ by less than this share of the span.
LEVEL = 0.01


def survey_sentences(structure: Structure) -> Iterator[str]:
    """Say how well the points were fitted, and where the origin lies among them, unless both are plain."""
    surveyed = structure.axis.surveyed
    if surveyed is None:
        return
    arch = structure.model.arch
    survey = surveyed.survey
    if arch.is_surveyed:
        source = f" of {survey.name}" if survey.name else ""
        face = "axis" if arch.face == "axis" else f"{arch.face} face"
        yield (
            f"Survey: {len(survey):,} points{source}, on the {face}.{_columns(survey)}{_ends(structure)}"
            f"{_corners(structure)}{_misses(structure)}"
        )
    if survey.name or surveyed.origin:
        x, y = (_coordinate(structure, value) for value in (surveyed.origin.real, surveyed.origin.imag))
        yield f"The origin, the left end of the axis, lies at ({x}, {y}) among the points."


def _columns(survey: Survey) -> str:
    if not survey.columns:
        return ""
    *plan, height = survey.columns
    noun = "columns" if len(plan) > 1 else "column"
    others = f" Not used: {listed(survey.passed_over, quoted=False)}." if survey.passed_over else ""
    return f" x is from {noun} {' and '.join(plan)}, and y from {height}.{others}"


def _ends(structure: Structure) -> str:
    """Say so if the ends differ in level, as they do if a file is cut short."""
    _, height = structure.axis.end
    if abs(height) < LEVEL * structure.axis.span:
        return ""
    amount = Display(structure).amount("x", abs(height), 3)
    return f" The right end is {amount} {'higher' if height > 0 else 'lower'} than the left."


def _corners(structure: Structure) -> str:
    surveyed = structure.axis.surveyed
    if surveyed is None or not structure.model.arch.accuracy:
        return ""
    curve = surveyed.curve.axis
    corners = [
        f"of {math.degrees(angle):.0f}° near {surveyed.survey.label(int(np.abs(curve.marks - t).argmin()))}"
        for t, angle in zip(curve.corners, corner_angles(curve), strict=True)
    ]
    return f" The fit keeps a corner {', and one '.join(corners)}." if corners else ""


def _misses(structure: Structure) -> str:
    surveyed = structure.axis.surveyed
    if surveyed is None or not structure.model.arch.accuracy:
        return ""
    display = Display(structure)
    sizes = np.abs(surveyed.curve.misses)
    rms = display.amount("uy", float(np.sqrt(np.mean(sizes**2))), 2)
    greatest = display.amount("uy", float(sizes.max()), 2)
    where = surveyed.survey.label(int(sizes.argmax()))
    return f" The spline misses them by {rms} as a root mean square, and by at most {greatest}, at {where}."


def _coordinate(structure: Structure, value: float) -> str:
    """Write it in the survey's own unit, with all the digits that site coordinates need."""
    unit = structure.model.arch.unit
    shown = Display(structure).unit("x")
    size = float(unit) if unit else shown.size
    label = repr(unit) if unit else shown.label
    decimals = max(0, math.ceil(-math.log10(PRECISION * structure.axis.length / size)))
    return f"{value / size:z.{decimals}f} {label}".strip()
