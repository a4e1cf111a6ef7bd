"""The units and digits in which people read results. Files keep SI units and every digit."""

import copy
import math
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any, NamedTuple

from ..analysis.envelope import Envelope
from ..model.structure import Structure
from ..model.units import Measured, read_unit
from ..results.cases import Result, magnitude

# Every quantity that is shown needs its kind here.
KINDS = {
    **dict.fromkeys(("N", "V", "Vz", "fx", "fy", "force"), "force"),
    **dict.fromkeys(("M", "moment", "T", "Mn", "torque"), "moment"),
    **dict.fromkeys(("x", "y", "s"), "length"),
    **dict.fromkeys(("ux", "uy", "uz"), "displacement"),
    **dict.fromkeys(("stress", "stress_outer", "stress_inner", "stress_radial"), "stress"),
    **dict.fromkeys(("rotation", "twist"), "rotation"),
    "utilisation": "utilisation",
    **dict.fromkeys(("load", "ground"), "force per length"),
}
DIGITS, UTILISATION_DIGITS = 5, 4
# Sizes that are written without an exponent
EVERYDAY = (1e-4, 1e9)
# No relative error is taken to be smaller than this.
ROUND_OFF = 1e-12
# A number is first cut to so many digits, so that round-off does not decide one that lies halfway.
SURE_DIGITS = 9


class Shown(NamedTuple):
    label: str
    size: float  # in the units of the results


class Rounding:
    """Writes numbers to the last digit that `largest` shows. Those no larger than `noise` are 0."""

    def __init__(self, largest: float, noise: float = 0.0, count: int = DIGITS) -> None:
        self._noise, self._count = noise, count
        largest = _sure(largest)
        self._decimals = count - 1 - math.floor(math.log10(largest)) if largest else None
        self._everyday = EVERYDAY[0] <= largest < EVERYDAY[1]

    def __call__(self, value: float) -> str:
        if abs(value) <= self._noise:
            return "0"
        value = _sure(value)
        if self._decimals is None:
            return digits(value, self._count)
        if not self._everyday:
            text = f"{round(float(value), self._decimals):.{self._count}g}"
        elif self._decimals > 0:
            text = f"{value:.{self._decimals}f}".rstrip("0").rstrip(".")
        else:
            text = f"{value:.0f}"
        return "0" if text == "-0" else text


def _sure(value: float) -> float:
    return float(f"{value:.{SURE_DIGITS}g}")


def digits(value: float, count: int = DIGITS) -> str:
    """A number by itself, to at least `count` significant digits."""
    return Rounding(abs(value), count=count)(value)


class Display:
    """Metric or US units, as the axis was given. `forces` are typical values, to choose kN or N by.

    Lengths are rounded to the arch's digits. Other numbers keep their own: see `rounded_for`.
    """

    def __init__(self, structure: Structure, forces: Iterable[float]) -> None:
        self._tolerance = structure.model.analysis.tolerance
        # What names a place: x, unless it does not tell all places apart
        self.position = "s" if structure.axis.overhangs or structure.axis.has_vertical_leg else "x"
        self._units = _units(structure, max(map(abs, forces), default=0))
        self._roundings = dict.fromkeys(KINDS, Rounding(0))
        lengths = Rounding(structure.axis.length / self.unit("s").size)
        self._roundings.update(x=lengths, y=lengths, s=lengths)

    def rounded_for(self, result: Result | Envelope) -> "Display":
        """The same units, with each quantity rounded to the digits of its largest value in this result."""
        holders = [*result._extremes_of.values(), *result.reactions.values(), *result.supports]
        holders += [result.lateral["extremes"]] if result.lateral else []
        return self.rounded_to(holders, result.error_estimate)

    def rounded_to(self, holders: Iterable[Mapping[str, Any]], error: float) -> "Display":
        """The same for some members' extremes and some supports' reactions."""
        largest: dict[str, float] = {}
        for quantities in holders:
            for name, found in quantities.items():
                size = magnitude(found) if isinstance(found, dict) else abs(found)
                largest[name] = max(largest.get(name, 0), size / self.unit(name).size)
        # A support's moment is the arch's M there, and should read the same.
        largest["moment"] = largest["M"]
        # Beside the largest value of its kind, what is within the error estimate has no correct digit. An
        # estimate above the tolerance is that of one tiny field, and says nothing of the others.
        error = max(min(error, self._tolerance), ROUND_OFF)
        rounded = copy.copy(self)
        rounded._roundings = dict(self._roundings)
        for name, size in largest.items():
            of_its_kind = max(largest[other] for other in largest if KINDS[other] == KINDS[name])
            rounded._roundings[name] = Rounding(
                size, error * of_its_kind, UTILISATION_DIGITS if name == "utilisation" else DIGITS
            )
        return rounded

    def unit(self, name: str) -> Shown:
        return self._units[KINDS[name]]

    def head(self, name: str) -> str:
        """A column's or an axis's title."""
        return with_unit(name.replace("_", " "), self.unit(name).label)

    def place(self, found: Mapping[str, Any]) -> str:
        """Where something is, from its x and s, and its member if it names one."""
        member = found.get("member", "")
        if "[" in member and not member.startswith("column"):
            return str(member)
        if member.startswith("column"):
            return (
                f"{member}, {self.amount('s', found['s'])} from the arch, at x = "
                f"{self.amount('x', found['x'])}"
            )
        name = self.position_on(member or "arch")
        return f"{name} = {self.amount(name, found[name])}" + (f" on {the(member)}" if member else "")

    def position_on(self, member: str) -> str:
        return self.position if member == "arch" else "x" if member == "deck" else "s"

    def number(self, name: str, value: float) -> str:
        """The value in its unit."""
        return self._roundings[name](value / self.unit(name).size)

    def amount(self, name: str, value: float, count: int | None = None) -> str:
        """The value with its unit. With `count`, it has that many digits of its own."""
        unit = self.unit(name)
        number = digits(value / unit.size, count) if count else self.number(name, value)
        return f"{number} {unit.label}".strip()


def the(member: str) -> str:
    return member if "[" in member else f"the {member}"


def with_unit(title: str, unit: str) -> str:
    return f"{title} [{unit}]" if unit else title


def _units(structure: Structure, typical_force: float) -> dict[str, Shown]:
    if not structure.has_units:
        return dict.fromkeys(KINDS.values(), Shown("", 1.0)) | {"rotation": Shown("rad", 1.0)}
    small, light = structure.axis.length < 1, 0 < typical_force < 1000
    if _is_imperial(structure):
        force, length = "lbf" if light else "kip", "in" if small else "ft"
        labels = {"moment": f"{force}-{length}", "displacement": "in", "stress": "psi" if light else "ksi"}
    else:
        force, length = "N" if light else "kN", "mm" if small else "m"
        labels = {"moment": f"{force}m", "displacement": "mm", "stress": "MPa"}
    labels |= {"force": force, "length": length, "force per length": f"{force}/{length}", "rotation": "mrad"}
    return {kind: Shown(label, read_unit(label).factor) for kind, label in labels.items()} | {
        "utilisation": Shown("", 1.0)
    }


def _is_imperial(structure: Structure) -> bool:
    """Goes by the first length that gives the axis. A 0 may have no unit."""
    arch = structure.model.arch
    lengths = [arch.span, arch.radius, *(radius for radius, _ in arch.arcs), *chain(*arch.points)]
    return next((length.imperial for length in lengths if isinstance(length, Measured) and length), False)


def display_for(structure: Structure, results: Iterable[Result]) -> Display:
    """The units that suit these results."""
    length, results = structure.axis.length, list(results)
    held_inside = structure.beds or structure.bars or structure.axis.closed  # the reactions may then be 0
    forces = [
        value / length if name == "moment" else value
        for result in results
        for support in (*result.reactions.values(), *result.supports)
        for name, value in support.items()
    ]
    forces += [end["value"] for result in results for end in result.extremes["N"].values() if held_inside]
    forces += [
        end["value"]
        for result in results
        if result.lateral
        for end in result.lateral["extremes"]["Vz"].values()
    ]
    if traffic := structure.model.traffic:
        forces += [traffic.lane * length, *(weight for _, weight in traffic.axles)]
    return Display(structure, forces)
