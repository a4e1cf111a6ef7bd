"""The checks of a section, one class each."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array
from ..axis import Points
from ..complete import refuse_incomplete
from ..elements import ARCH
from ..faults import Fault, KeyPath, dotted
from ..parts import Part
from ..schema import Strength
from ..sections.cross_section import Properties
from ..sections.shape import Shape
from .working import SECTION_FORCES, Constant, ConstantKind

# One linear function of the forces, as the weight of each by its name. The section fails where it exceeds 1.
# The names are N, V and M, and the fields of `LateralStresses`.
Row = dict[str, Array | float]

# The symbol, the meaning and the kind of each force over the greatest stress that it causes
MODULI = {
    "M": ("W", "section modulus, 2·I / depth", ConstantKind.MODULUS),
    "Mn": ("Wn", "lateral section modulus", ConstantKind.MODULUS),
    "B": ("Wω", "warping constant over the greatest warping", ConstantKind.WARPING_MODULUS),
    "V": (
        "Av",
        "V over its greatest shear stress, which for a shape is I·b / S at the axis",
        ConstantKind.AREA,
    ),
    "Vz": ("Az", "Vz over its greatest shear stress", ConstantKind.AREA),
    "Tsv": ("Wt", "Tsv over its greatest shear stress", ConstantKind.MODULUS),
    "Tw": ("Ww", "Tw over its greatest shear stress", ConstantKind.MODULUS),
}


class Wording(NamedTuple):
    """This is what a check is called."""

    name: str  # in the JSON
    title: str  # in the summary and the report


class CheckedSections(NamedTuple):
    """A check reads this of a member, at some places along it."""

    points: Points
    section: Properties
    shape: Shape
    # The stress of a unit of each force out of the plane, for those that cause any in this member
    lateral_stresses: Row

    def stresses_of(self, *forces: str) -> Row:
        return {force: self.lateral_stresses[force] for force in forces if force in self.lateral_stresses}

    @property
    def area(self) -> Constant:
        return Constant("A", "area", self.section.area, ConstantKind.AREA)


class Check(ABC):
    """A subclass is one check, and an instance is that check of one member.

    A subclass that leaves out an abstract member cannot be defined.
    """

    def __init_subclass__(cls) -> None:
        refuse_incomplete(cls)

    def __init__(self, part: Part, table: Strength, path: KeyPath, is_lateral: bool) -> None:
        """`path` is that of the table. `is_lateral` says whether there are forces out of the plane."""
        self.part = part
        self.table = table
        self.path = path
        self.is_lateral = is_lateral

    @staticmethod
    @abstractmethod
    def wording() -> Wording:
        """Return its name and its title."""

    @abstractmethod
    def is_asked_for(self) -> bool:
        """Tell whether the table asks for it in this member."""

    @abstractmethod
    def faults(self) -> Iterable[Fault]:
        """Return a fault for each thing that it needs and the member lacks."""

    @abstractmethod
    def rows(self, at: CheckedSections) -> Iterable[Row]:
        """Return the linear functions whose greatest is the utilisation. There are as many at any place."""

    def divisors(self, at: CheckedSections, row: Row, force: str) -> list[Constant]:
        """Return the constants by which one of its rows divides a force, as a report prints them.

        `at` is one place. By default there is one constant: the resistance to that force alone.
        """
        meaning = f"the {force} that alone would reach the limit"
        return [Constant(f"{force}R", meaning, 1 / abs(float(row[force])), SECTION_FORCES[force].kind)]

    def strength(self, symbol: str, key: str) -> Constant:
        return Constant(symbol, dotted((*self.path, key)), getattr(self.table, key), ConstantKind.STRESS)

    def missing(self, section_key: str, why: str = "it is needed") -> Fault:
        return Fault(f"this is missing: {why} for {dotted(self.path)}.", *self.part.section_path, section_key)


class InteractionCheck(Check):
    """N and M lie within the line of every edge of a polygon."""

    @staticmethod
    def wording() -> Wording:
        return Wording("interaction", "the interaction of N and M")

    def is_asked_for(self) -> bool:
        return bool(self.table.interaction)

    def faults(self) -> Iterable[Fault]:
        return ()

    @cached_property
    def _sides(self) -> Array:
        return self.table.sides()

    def rows(self, at: CheckedSections) -> Iterator[Row]:
        lateral_rows: list[Row] = [{}]
        if self.is_lateral and self.table.lateral_moment:
            lateral_rows = list(with_each_sign({"Mn": 1}, self.table.lateral_moment))
        for axial, moment in self._sides:
            for row in lateral_rows:
                yield {"N": axial, "M": moment} | row

    def divisors(self, at: CheckedSections, row: Row, force: str) -> list[Constant]:
        (resistance,) = super().divisors(at, row, force)
        if force == "Mn":
            return [resistance._replace(meaning=dotted((*self.path, "lateral_moment")))]
        on_the_line = np.isclose(np.array(self.table.interaction, float) @ [row["N"], row["M"]], 1)
        corners = " and ".join(str(index + 1) for index in np.flatnonzero(on_the_line)[:2])
        polygon = dotted((*self.path, "interaction"))
        meaning = f"where the line through the corners {corners} of {polygon} meets the axes"
        return [resistance._replace(meaning=meaning)]


class StressCheck(Check):
    """The normal stresses of the axial force and of bending add up at the corners."""

    @staticmethod
    def wording() -> Wording:
        return Wording("stress", "axial force and bending")

    def is_asked_for(self) -> bool:
        return bool(self.table.compression)

    def faults(self) -> Iterator[Fault]:
        section = self.part.section
        if not section.has_depth:
            yield self.missing("depth")
        if self.is_lateral and not section.table.given("shape", "width"):
            yield self.missing("width", why="the stress of the lateral moment needs it")

    def rows(self, at: CheckedSections) -> Iterator[Row]:
        table = self.table
        section = at.section
        assert table.compression
        bending = self._bending_stresses(at)
        strengths = {-1: table.compression, 1: table.tension or table.compression}
        for sign, strength in strengths.items():
            for row in with_each_sign(bending, table.bending or strength):
                yield {"N": sign / (section.area * strength)} | row

    def divisors(self, at: CheckedSections, row: Row, force: str) -> list[Constant]:
        strength = self.strength("fc", "compression")
        if self.table.tension and row["N"] > 0:
            strength = self.strength("ft", "tension")
        if force == "N":
            return [at.area, strength]
        if self.table.bending:
            strength = self.strength("fm", "bending")
        return [modulus(force, self._bending_stresses(at)), strength]

    @staticmethod
    def _bending_stresses(at: CheckedSections) -> Row:
        assert at.section.depth is not None
        return {"M": at.section.depth * at.section.per_inertia / 2} | at.stresses_of("Mn", "B")


class ShearCheck(Check):
    """The greatest shear stresses of the shear forces and the torques add up."""

    @staticmethod
    def wording() -> Wording:
        return Wording("shear", "shear")

    def is_asked_for(self) -> bool:
        return bool(self.table.shear)

    def faults(self) -> Iterator[Fault]:
        if not self.part.section.table.given("shape", "shear_area"):
            yield self.missing("shear_area")

    def rows(self, at: CheckedSections) -> Iterator[Row]:
        assert self.table.shear
        return with_each_sign(self._shear_stresses(at), self.table.shear)

    def divisors(self, at: CheckedSections, row: Row, force: str) -> list[Constant]:
        return [modulus(force, self._shear_stresses(at)), self.strength("fv", "shear")]

    @staticmethod
    def _shear_stresses(at: CheckedSections) -> Row:
        return {"V": at.shape.shear_stress()} | at.stresses_of("Vz", "Tsv", "Tw")


class RadialCheck(Check):
    """A moment that straightens a curved member pulls its layers apart."""

    @staticmethod
    def wording() -> Wording:
        return Wording("radial", "radial tension")

    def is_asked_for(self) -> bool:
        return bool(self.table.radial) and self.part.id == ARCH

    def faults(self) -> Iterator[Fault]:
        if not self.part.section.is_rectangle:
            yield Fault("the radial stress is known only for a rectangle.", *self.path, "radial")

    def rows(self, at: CheckedSections) -> Iterator[Row]:
        assert self.table.radial
        yield {"M": 1.5 * at.points.curvature / at.section.area / self.table.radial}

    def divisors(self, at: CheckedSections, row: Row, force: str) -> list[Constant]:
        radius = Constant("r", "radius of the axis", 1 / abs(at.points.curvature), ConstantKind.LENGTH)
        two_thirds = Constant("⅔", "", 2 / 3, ConstantKind.NUMBER)
        return [two_thirds, at.area, radius, self.strength("fr", "radial")]


# Where several give the same utilisation at one place, the first is named.
SECTION_CHECKS: list[type[Check]] = [InteractionCheck, StressCheck, ShearCheck, RadialCheck]
# The checks of a tie or a hanger
BAR_TENSION = Wording("tension", "tension")
BAR_BUCKLING = Wording("buckling", "buckling")


def check_named(name: str) -> Wording:
    """Return what the check with this name is called."""
    wordings = [BAR_TENSION, BAR_BUCKLING, *(check.wording() for check in SECTION_CHECKS)]
    return {wording.name: wording for wording in wordings}[name]


def modulus(force: str, stresses: Row) -> Constant:
    """Return the constant of the section by which a force is divided to give its stress."""
    symbol, meaning, kind = MODULI[force]
    return Constant(symbol, meaning, 1 / stresses[force], kind)


def with_each_sign(stresses: Row, strength: float) -> Iterator[Row]:
    """Yield the rows whose greatest is the sum of the stresses' sizes, over the strength."""
    shares = {force: stress / strength for force, stress in stresses.items()}
    for signs in product((1, -1), repeat=len(shares)):
        yield {force: sign * shares[force] for force, sign in zip(shares, signs, strict=True)}
