"""The modes of buckling and of vibration, in either plane."""

from collections.abc import Callable
from typing import NamedTuple

from matplotlib.figure import Figure

from ....results.modes import Mode
from ....results.quantities import IN_PLANE, LATERAL, Plane
from ...display import Display
from ...phrases import frequency_unit
from ...rounding import digits
from .deflection import mode_in_elevation
from .sway import mode_unrolled


class _ModeView(NamedTuple):
    """How the modes of one plane are titled and drawn."""

    buckling: str
    vibration: str
    draw: Callable[[Mode, str, Display], Figure]


VIEWS = {
    IN_PLANE: _ModeView("Buckling mode", "Mode of vibration", mode_in_elevation),
    LATERAL: _ModeView("Lateral buckling mode", "Lateral mode of vibration", mode_unrolled),
}


def buckling_diagram(plane: Plane, mode: Mode, number: int, case: str, display: Display) -> Figure:
    view = VIEWS[plane]
    return view.draw(mode, f"{view.buckling} {number}, factor {digits(mode.value)}: {case}", display)


def vibration_diagram(plane: Plane, mode: Mode, number: int, display: Display) -> Figure:
    view = VIEWS[plane]
    frequency = f"{digits(mode.value)} {frequency_unit(mode.shape.structure)}"
    return view.draw(mode, f"{view.vibration} {number}: {frequency}", display)
