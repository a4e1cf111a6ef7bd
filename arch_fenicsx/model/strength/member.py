"""The checks of one member, as weights on its forces."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array
from ..axis import Side
from ..faults import KeyPath, dotted
from ..parts import Part
from ..schema import Strength
from ..sections.lateral import lateral_stresses
from ..sections.shape import LateralStresses
from .checks import SECTION_CHECKS, Check, CheckedSections, Row
from .working import Addend, Constant, ConstantKind, Working

# What a face weighs: the forces in the plane, and then those out of it
PLANE_FORCES = ("N", "V", "M")
LATERAL_FORCES = LateralStresses._fields
FORCES_CHECKED = (*PLANE_FORCES, *LATERAL_FORCES)
# A dent that raises the utilisation by less than this share is a rounding of the corners.
SLIGHTEST_DENT = 1e-6


class Omission(NamedTuple):
    """Why a force is not counted, and the key that would count it."""

    text: str
    key: KeyPath


class MemberChecks:
    """This holds the faces of all the checks of one member. `checks` names the check of each face."""

    def __init__(self, part: Part, table: Strength, path: KeyPath, is_lateral: bool) -> None:
        """`path` is that of the table. `is_lateral` says whether there are forces out of the plane."""
        self.part = part
        self.table = table
        self.path = path
        self.is_lateral = is_lateral
        known = [check(part, table, path, is_lateral) for check in SECTION_CHECKS]
        self._asked_for = [check for check in known if check.is_asked_for()]
        faults = [fault for check in self._asked_for for fault in check.faults()]
        if faults:
            raise min(faults, key=lambda fault: dotted(fault.path))
        self._factors = {name.casefold(): float(factor) for name, factor in table.factors.items()}
        self._stressing = self._stressing_forces()
        self.checks = [name for name, _ in self._rows(np.array([part.first]), "right")]

    def factor(self, name: str) -> float:
        """Return the factor on all its strengths in a combination or a load case. `weights` leave it out."""
        return self._factors.get(name.casefold(), 1.0)

    def has_a_factor(self, combination: str) -> bool:
        return combination.casefold() in self._factors

    def weights(self, t: Array, side: Side = "right") -> Array:
        """Return the weights of the forces in each face, with the shape (faces, forces, *t.shape)."""
        weights = np.zeros((len(self.checks), len(FORCES_CHECKED), *t.shape))
        for face, (_, row) in enumerate(self._rows(t, side)):
            for force, weight in row.items():
                weights[face, FORCES_CHECKED.index(force)] = weight
        return weights

    def worked(
        self, t: float, side: Side, forces: Mapping[str, float], combination: str = ""
    ) -> list[Working]:
        """Return each check of one section under these forces of a combination, by the row that governs."""
        at = self._sections(np.array(t), side)
        workings = [_worked(check, at, forces) for check in self._asked_for]
        if not self.has_a_factor(combination):
            return workings
        key = dotted((*self.path, "factors", combination))
        factor = Constant("k", key, self.factor(combination), ConstantKind.STRENGTH_FACTOR)
        return [working.with_strengths_times(factor) for working in workings]

    @property
    def dent(self) -> float:
        """Return the greatest share by which the lines of a polygon's edges overrate a point on the polygon.

        The greatest of the faces is convex, so on each edge it peaks at a corner.
        """
        if not self.table.interaction:
            return 0.0
        corners = np.array(self.table.interaction, float)
        excess = float((self.table.sides() @ corners.T).max()) - 1
        return excess if excess > SLIGHTEST_DENT else 0.0

    def left_out(self, is_twisted: bool) -> Iterator[Omission]:
        """Yield each force out of the plane that this member's checks cannot count."""
        if not self.is_lateral:
            return
        table = self.table
        section = self.part.section_path
        polygon = f"{dotted(self.path)}.interaction"
        if table.interaction and not table.lateral_moment:
            text = f"{polygon} has no lateral_moment, so the utilisation leaves Mn out"
            yield Omission(text, (*self.path, "lateral_moment"))
        if table.shear and "Vz" not in self._stressing:
            text = "A section without a shape has no lateral_shear_area, so the utilisation leaves Vz out"
            yield Omission(text, (*section, "lateral_shear_area"))
        if is_twisted and not self.part.section.table.shape:
            text = (
                "A section without a shape carries a torque, so the utilisation leaves out the stresses of "
                "torsion and warping"
            )
            yield Omission(text, (*section, "shape"))
        elif is_twisted and table.interaction and "B" in self._stressing:
            text = f"{polygon} has no bimoment, so the utilisation leaves warping out"
            yield Omission(text, (*self.path, "compression"))

    def _stressing_forces(self) -> list[str]:
        """Return the forces out of the plane that cause a stress somewhere in the member."""
        if not self.is_lateral:
            return []
        part = self.part
        t = np.array([part.first, *part.section.kinks, part.last])
        before = lateral_stresses(part, t, "left")._asdict()
        after = lateral_stresses(part, t, "right")._asdict()
        return [force for force in LATERAL_FORCES if before[force].any() or after[force].any()]

    def _sections(self, t: Array, side: Side) -> CheckedSections:
        points, section = self.part.sample(t, side)
        stresses: Row = {}
        if self._stressing:
            every_force = lateral_stresses(self.part, t, side)._asdict()
            stresses = {force: every_force[force] for force in self._stressing}
        return CheckedSections(points, section, self.part.section.shape_at(t, side), stresses)

    def _rows(self, t: Array, side: Side) -> Iterator[tuple[str, Row]]:
        """Yield each face with the name of its check."""
        sections = self._sections(t, side)
        for check in self._asked_for:
            name = check.wording().name
            for row in check.rows(sections):
                if not isinstance(row, dict) or not row.keys() <= set(FORCES_CHECKED):
                    forces = ", ".join(FORCES_CHECKED)
                    raise TypeError(f"{type(check).__name__}.rows must yield dicts of weights on {forces}.")
                yield name, row


def _worked(check: Check, at: CheckedSections, forces: Mapping[str, float]) -> Working:
    """The shares come from the rows that the analysis uses, and the check's divisors must agree with them."""

    def shares(row: Row) -> dict[str, float]:
        return {name: float(weight) * forces.get(name, 0.0) for name, weight in row.items() if weight}

    row = max(check.rows(at), key=lambda row: sum(shares(row).values()))
    addends = []
    for name, share in shares(row).items():
        addend = Addend(name, forces.get(name, 0.0), check.divisors(at, row, name), share)
        if not addend.is_as_stated:
            raise TypeError(f"{type(check).__name__}.divisors do not give the weight of {name} in its rows.")
        addends.append(addend)
    return Working(check.wording().name, addends)
