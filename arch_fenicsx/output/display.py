"""The units and digits in which people read results. Files keep SI units and every digit."""

import copy
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from ..model.elements import ARCH, DECK, ElementId
from ..model.reading.units import Measured, read_unit
from ..model.structure import Structure
from ..results.planes import PlaneResult
from ..results.quantities import IN_PLANE, KINDS, Kind, Plane
from ..results.records import CaseRecord, EnvelopeRecord
from ..results.values import Location, magnitude
from .rounding import DIGITS, Rounding, digits

UTILISATION_DIGITS = 4
# No relative error is taken to be smaller than this.
ROUND_OFF = 1e-12
# An arch shorter than this many metres is shown in mm or in, and forces below this many newtons in N or lbf.
SMALL_LENGTH = 1
SMALL_FORCE = 1000


class Shown(NamedTuple):
    """A unit that is shown, and its size in the units of the results."""

    label: str
    size: float


NO_UNIT = Shown("", 1.0)


class Display:
    """Metric or US units, as the axis was given. `forces` are typical values, to choose kN or N by.

    Lengths are rounded to the arch's digits. Other numbers keep their own, until `rounded_for` is called.
    """

    def __init__(self, structure: Structure, forces: Iterable[float] = ()) -> None:
        self._structure = structure
        # A place on the arch is named by x, unless that does not tell all places apart.
        self.position = "s" if structure.axis.overhangs or structure.axis.has_vertical_leg else "x"
        self._units = _units(structure, max(map(abs, forces), default=0))
        self.roundings = dict.fromkeys(KINDS, Rounding(0))
        lengths = Rounding(structure.axis.length / self.unit("s").size)
        self.roundings.update(x=lengths, y=lengths, s=lengths)

    def rounded_for(self, record: CaseRecord | EnvelopeRecord) -> "Display":
        """Return the same units, with each quantity rounded to the digits of its largest value."""
        return self.rounded_to(record.planes, record.error_estimate)

    def rounded_to(self, planes: Mapping[Plane, PlaneResult], error_estimate: float) -> "Display":
        """Return the same units, rounded for the members' extremes and the reactions in these planes."""
        largest: dict[str, float] = {}
        for plane in planes.values():
            for name, size in _sizes(plane):
                largest[name] = max(largest.get(name, 0), size / self.unit(name).size)
        # A support's moment is the arch's M there, and should read the same.
        largest["moment"] = largest["M"]
        # Beside the largest value of its kind, what is within the error estimate has no correct digit. An
        # estimate above the tolerance is that of one tiny field, and says nothing of the others.
        error = max(min(error_estimate, self._structure.model.analysis.tolerance), ROUND_OFF)
        roundings = dict(self.roundings)
        for name, size in largest.items():
            of_its_kind = max(largest[other] for other in largest if KINDS[other] == KINDS[name])
            count = UTILISATION_DIGITS if KINDS[name] == Kind.UTILISATION else DIGITS
            roundings[name] = Rounding(size, error * of_its_kind, count)
        rounded = copy.copy(self)
        rounded.roundings = roundings
        return rounded

    def unit(self, name: str) -> Shown:
        return self._units[KINDS[name]]

    def head(self, name: str) -> str:
        """Return the title of a column or an axis, with its unit."""
        return with_unit(name.replace("_", " "), self.unit(name).label)

    def number(self, name: str, value: float) -> str:
        """Write a value in its unit, without the unit's name."""
        return self.roundings[name](value / self.unit(name).size)

    def numbers(self, values: Mapping[str, float], names: Iterable[str]) -> list[str]:
        """Write some of these values. One that is missing gives an empty text."""
        return [self.number(name, values[name]) if name in values else "" for name in names]

    def amount(self, name: str, value: float, count: int | None = None) -> str:
        """Write a value with its unit. With `count`, it has that many digits of its own."""
        unit = self.unit(name)
        number = digits(value / unit.size, count) if count else self.number(name, value)
        return f"{number} {unit.label}".strip()

    def position_on(self, member: ElementId) -> str:
        """Return the coordinate, x or s, that names a place on a member."""
        return {ARCH: self.position, DECK: "x"}.get(member, "s")

    def coordinate(self, location: Location) -> str:
        """Write the coordinate that names a place on its member, such as "x = 8 m"."""
        position = self.position_on(location.member)
        return f"{position} = {self.amount(position, location.coordinate(position))}"

    def place(self, location: Location, with_member: bool = False) -> str:
        """Say where something is. The member is named on a bridge, and elsewhere if `with_member`."""
        member = location.member
        if member.is_bar:
            return str(member)
        if member.kind == "column":
            from_the_arch = self.amount("s", location.s)
            return f"{member}, {from_the_arch} from the arch, at x = {self.amount('x', location.x)}"
        text = self.coordinate(location)
        if with_member or self._structure.deck:
            text += f" on {member.in_a_sentence}"
        return text


def with_unit(title: str, unit: str) -> str:
    return f"{title} [{unit}]" if unit else title


def display_for(structure: Structure, cases: Iterable[CaseRecord]) -> Display:
    """Return the units that suit these cases."""
    forces = [force for case in cases for force in _typical_forces(case)]
    for track in structure.tracks:
        forces.append(track.traffic.lane * structure.axis.length)
        forces += [weight for _, weight in track.traffic.axles]
    return Display(structure, forces)


def _typical_forces(case: CaseRecord) -> Iterator[float]:
    structure = case.structure
    for support in case.in_plane.supports:
        yield support.values["fx"]
        yield support.values["fy"]
        yield support.values["moment"] / structure.axis.length
    # Where the arch is held from within, the reactions may all be 0.
    if structure.beds or structure.bars or structure.axis.closed:
        yield case.in_plane.arch.extremes["N"].magnitude
    if case.lateral:
        yield case.lateral.arch.extremes["Vz"].magnitude


def _sizes(plane: PlaneResult) -> Iterator[tuple[str, float]]:
    """Yield the names and the sizes that decide the digits. Out of the plane, the arch alone decides."""
    for member in plane.members if plane.plane == IN_PLANE else plane.spans:
        for name, extremes in member.extremes.items():
            yield name, extremes.magnitude
    for support in plane.supports:
        for name, value in support.values.items():
            yield name, magnitude(value)


def _units(structure: Structure, typical_force: float) -> dict[Kind, Shown]:
    units = dict.fromkeys(Kind, NO_UNIT)
    if not structure.has_units:
        return units | {Kind.ROTATION: Shown("rad", 1.0)}
    labels_of = _us_labels if _is_imperial(structure) else _metric_labels
    labels = labels_of(structure.axis.length < SMALL_LENGTH, 0 < typical_force < SMALL_FORCE)
    labels[Kind.FORCE_PER_LENGTH] = f"{labels[Kind.FORCE]}/{labels[Kind.LENGTH]}"
    labels[Kind.ROTATION] = "mrad"
    return units | {kind: Shown(label, read_unit(label).factor) for kind, label in labels.items()}


def usual_units() -> list[str]:
    """Return the units of the forces, moments and lengths of a full-sized structure, metric and US."""
    systems = [_metric_labels(is_small=False, is_light=False), _us_labels(is_small=False, is_light=False)]
    return [labels[kind] for labels in systems for kind in (Kind.FORCE, Kind.MOMENT, Kind.LENGTH)]


def _metric_labels(is_small: bool, is_light: bool) -> dict[Kind, str]:
    force = "N" if is_light else "kN"
    return {
        Kind.FORCE: force,
        Kind.LENGTH: "mm" if is_small else "m",
        Kind.MOMENT: f"{force}m",
        Kind.DISPLACEMENT: "mm",
        Kind.STRESS: "MPa",
    }


def _us_labels(is_small: bool, is_light: bool) -> dict[Kind, str]:
    force = "lbf" if is_light else "kip"
    length = "in" if is_small else "ft"
    return {
        Kind.FORCE: force,
        Kind.LENGTH: length,
        Kind.MOMENT: f"{force}-{length}",
        Kind.DISPLACEMENT: "in",
        Kind.STRESS: "psi" if is_light else "ksi",
    }


def _is_imperial(structure: Structure) -> bool:
    """Go by the first length that gives the axis and is not 0, since a 0 may have no unit."""
    lengths = structure.model.arch.lengths
    return next((length.imperial for length in lengths if isinstance(length, Measured) and length), False)
