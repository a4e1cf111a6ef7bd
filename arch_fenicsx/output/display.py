"""The units and digits in which people read results. Files keep SI units and every digit."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from ..analysis.results import Result
from ..model.structure import Structure
from ..model.units import Measured, read_unit

KINDS = {
    **dict.fromkeys(("N", "V", "fx", "fy"), "force"),
    **dict.fromkeys(("M", "moment"), "moment"),
    **dict.fromkeys(("x", "y", "s"), "length"),
    **dict.fromkeys(("ux", "uy"), "displacement"),
    **dict.fromkeys(("stress_outer", "stress_inner"), "stress"),
    "rotation": "rotation",
}


class Shown(NamedTuple):
    label: str
    size: float  # in the units of the results


class Display:
    """Metric or US units, as the span was given. `forces` are typical values, to choose kN or N by."""

    def __init__(self, structure: Structure, forces: Iterable[float]) -> None:
        self.units = dict.fromkeys(KINDS.values(), Shown("", 1.0)) | {"rotation": Shown("rad", 1.0)}
        if not structure.has_units:
            return
        span = structure.model.arch.span or structure.model.arch.radius
        small, light = structure.axis.length < 1, 0 < max(map(abs, forces), default=0) < 1000
        if isinstance(span, Measured) and span.imperial:
            force, length, rest = (
                "lbf" if light else "kip",
                "in" if small else "ft",
                ("in", "psi" if light else "ksi"),
            )
            moment = f"{force}-{length}"
        else:
            force, length, rest = "N" if light else "kN", "mm" if small else "m", ("mm", "MPa")
            moment = force + "m"
        for kind, label in zip(self.units, (force, moment, length, *rest, "mrad"), strict=True):
            self.units[kind] = Shown(label, read_unit(label).factor)

    def unit(self, name: str) -> Shown:
        return self.units[KINDS[name]]

    def head(self, name: str) -> str:
        """A column's or an axis's title."""
        label = self.unit(name).label
        return name.replace("_", " ") + f" [{label}]" * bool(label)

    def number(self, name: str, value: float, zero: float = 0.0) -> str:
        """The value in its unit, or 0 if it is no larger than `zero`."""
        return digits(value / self.unit(name).size) if abs(value) > zero else "0"

    def amount(self, name: str, value: float, count: int = 5) -> str:
        """The value with its unit."""
        return f"{digits(value / self.unit(name).size, count)} {self.unit(name).label}".strip()


def digits(value: float, count: int = 5) -> str:
    """At least `count` significant digits, without an exponent for everyday sizes."""
    if value and 1e-4 <= abs(value) < 1e9:
        text = f"{value:.{max(0, count - 1 - math.floor(math.log10(abs(value))))}f}"
        return text.rstrip("0").rstrip(".") if "." in text else text
    return f"{value + 0.0:.{count}g}"


def display_for(structure: Structure, results: Iterable[Result]) -> Display:
    length = structure.axis.length
    forces = [
        v / (length if k == "moment" else 1)
        for result in results
        for end in result.reactions.values()
        for k, v in end.items()
    ]
    if traffic := structure.model.traffic:
        forces += [traffic.lane * length, *(weight for _, weight in traffic.axles)]
    return Display(structure, forces)
