"""The checks of a section, each as the greatest of some linear functions of its forces: its faces."""

import math
from collections.abc import Container, Iterator
from itertools import product

import numpy as np

from ..errors import listed
from ..piecewise import Array
from .axis import Side
from .faults import Fault, dotted
from .parts import Part
from .schema import Strength
from .schema.supports import BarTable
from .sections.stresses import LateralStresses, lateral_stresses, shear_stress
from .supports import Tie
from .tables import Tables

# What a face weighs: the forces in the plane, and then those out of it
PLANE_FORCES = ("N", "V", "M")
LATERAL_FORCES = LateralStresses._fields
FORCES_CHECKED = (*PLANE_FORCES, *LATERAL_FORCES)
# A dent that raises the utilisation by less than this share is a rounding of the corners.
SLIGHTEST_DENT = 1e-6

# The weight of each force in one face
Row = dict[str, Array | float]


class Faces:
    """The faces of one member. `checks` names the check that each belongs to."""

    def __init__(self, part: Part, table: Strength, path: tuple[str | int, ...], lateral: bool) -> None:
        """`path` is that of the table. `lateral` says whether there are forces out of the plane."""
        self.part = part
        self.table = table
        self.path = path
        self._sides = table.sides() if table.interaction else np.empty((0, 2))
        self._radial = table.radial if part.name == "arch" else None
        self.is_lateral = lateral
        self._check_section()
        # The lateral forces that cause a stress somewhere in the member
        self._stressing: list[str] = []
        if lateral:
            ends = np.array([part.first, *part.section.kinks, part.last])
            sides = [lateral_stresses(part, ends, "left"), lateral_stresses(part, ends, "right")]
            self._stressing = [name for name in LATERAL_FORCES if np.any([getattr(s, name) for s in sides])]
        self.checks = [check for check, _ in self._rows(np.array([part.first]), "right")]

    def _check_section(self) -> None:
        table = self.table
        section = self.part.section
        needs = {
            "depth": table.compression and not section.has_depth,
            "shear_area": table.shear and not section.table.given("shape", "shear_area"),
            "width": table.compression and self.is_lateral and not section.table.given("shape", "width"),
        }
        for key in (key for key, lacks in needs.items() if lacks):
            why = "the stress of the lateral moment needs it" if key == "width" else "it is needed"
            raise Fault(f"this is missing: {why} for {dotted(self.path)}.", *self.part.section_path, key)
        if self._radial and not section.is_rectangle:
            raise Fault("the radial stress is known only for a rectangle.", *self.path, "radial")

    def weights(self, t: Array, side: Side = "right") -> Array:
        """(faces, forces, *t.shape)"""
        weights = np.zeros((len(self.checks), len(FORCES_CHECKED), *t.shape))
        for face, (_, row) in enumerate(self._rows(t, side)):
            for name, weight in row.items():
                weights[face, FORCES_CHECKED.index(name)] = weight
        return weights

    def _rows(self, t: Array, side: Side) -> Iterator[tuple[str, Row]]:
        points, section = self.part.sample(t, side)
        table = self.table
        lateral = lateral_stresses(self.part, t, side)._asdict() if self.is_lateral else {}

        def stresses_of(*names: str) -> Row:
            return {name: lateral[name] for name in names if name in self._stressing}

        for axial, moment in self._sides:
            across: Row = {"Mn": 1} if self.is_lateral and table.lateral_moment else {}
            for row in _with_each_sign(across, table.lateral_moment or 1):
                yield "interaction", {"N": axial, "M": moment} | row
        if table.compression:
            assert section.depth is not None
            bending = {"M": section.depth * section.per_inertia / 2} | stresses_of("Mn", "B")
            for sign, strength in ((-1, table.compression), (1, table.tension or table.compression)):
                for row in _with_each_sign(bending, table.bending or strength):
                    yield "stress", {"N": sign / (section.area * strength)} | row
        if table.shear:
            in_plane = shear_stress(self.part.section.table.shape, self.part.section.sizes(t, side))
            for row in _with_each_sign({"V": in_plane} | stresses_of("Vz", "Tsv", "Tw"), table.shear):
                yield "shear", row
        if self._radial:
            yield "radial", {"M": 1.5 * points.curvature / section.area / self._radial}

    @property
    def dent(self) -> float:
        """The greatest share by which the lines of a polygon's edges overrate a point on the polygon.

        The greatest of the faces is convex, so on each edge it peaks at a corner.
        """
        if not self.table.interaction:
            return 0.0
        excess = float((self._sides @ np.array(self.table.interaction, float).T).max()) - 1
        return excess if excess > SLIGHTEST_DENT else 0.0

    def left_out(self, is_twisted: bool) -> Iterator[str]:
        """Yield a reason for each force out of the plane that this member's checks cannot count."""
        table = self.table
        section = self.part.section.table
        if not self.is_lateral:
            return
        if table.interaction and not table.lateral_moment:
            yield f"{dotted(self.path)}.interaction has no lateral_moment, so the utilisation leaves Mn out"
        if table.shear and "Vz" not in self._stressing:
            yield "A section without a shape has no lateral_shear_area, so the utilisation leaves Vz out"
        if is_twisted and not section.shape:
            yield (
                "A section without a shape carries a torque, so the utilisation leaves out the stresses of "
                "torsion and warping"
            )
        elif is_twisted and table.interaction and "B" in self._stressing:
            yield f"{dotted(self.path)}.interaction has no bimoment, so the utilisation leaves warping out"


def _with_each_sign(stresses: Row, strength: float) -> Iterator[Row]:
    """Yield the rows whose greatest is the sum of the stresses' sizes, over the strength."""
    shares = {name: stress / strength for name, stress in stresses.items()}
    for signs in product((1, -1), repeat=len(shares)):
        yield {name: sign * share for sign, (name, share) in zip(signs, shares.items(), strict=True)}


class Checks:
    """The `faces` of each member that has a strength, and the force that each bar may carry, or else 0."""

    def __init__(self, model: Tables, parts: list[Part], bars: list[tuple[Tie, BarTable]]) -> None:
        self._parts = parts
        self.lateral = any(load.is_lateral for load in model.load) or bool(
            model.lateral and model.lateral.imperfection
        )
        self.faces: dict[Part, Faces] = {}
        for part in parts:
            path = (*part.section_path[:-1], "strength") if part.strength else ("strength",)
            if table := part.strength or (model.strength if part.material == model.material else None):
                self.faces[part] = Faces(part, table, path, self.lateral and part.name != "deck")
        self.capacities = np.array([bar.area * (table.strength or 0) for bar, table in bars])
        self.count = max((len(faces.checks) for faces in self.faces.values()), default=0)

    def __bool__(self) -> bool:
        return bool(self.faces or self.capacities.any())

    def weights(self, part: Part, t: Array, side: Side = "right") -> Array:
        """As `Faces.weights`, with rows of 0 up to the greatest `count` of any member."""
        weights = np.zeros((self.count, len(FORCES_CHECKED), *t.shape))
        if faces := self.faces.get(part):
            weights[: len(faces.checks)] = faces.weights(t, side)
        return weights

    @property
    def _without_shear(self) -> list[str]:
        return [part.name for part, faces in self.faces.items() if not faces.table.shear]

    def doubts(self, bar_names: list[str]) -> Iterator[str]:
        unchecked = [part.name for part in self._parts if part not in self.faces]
        unchecked += [name for name, capacity in zip(bar_names, self.capacities, strict=True) if not capacity]
        if unchecked:
            yield (
                f"No strength is given for {listed(unchecked, quoted=False)}, which the utilisation "
                "leaves out."
            )
        if 0 < len(self._without_shear) < len(self.faces):
            yield (
                f"No shear strength is given for {listed(self._without_shear, quoted=False)}, whose shear "
                "is not checked."
            )
        polygons = [part for part, faces in self.faces.items() if faces.table.interaction]
        arch = self._parts[0].section.table
        if borrowed := [part.name for part in polygons if not part.strength and part.section.table != arch]:
            yield (
                "strength.interaction is that of the arch's section, and is also used for "
                f"{listed(borrowed, quoted=False)}. Give each its own strength."
            )

    def lateral_warnings(self, twisted: Container[Part]) -> Iterator[str]:
        """Say which forces out of the plane are left out. The `twisted` members carry a torque."""
        members: dict[str, list[str]] = {}
        for part, faces in self.faces.items():
            for reason in faces.left_out(part in twisted):
                members.setdefault(reason, []).append(part.name)
        for reason, names in members.items():
            where = f" for {listed(names, quoted=False)}" if len(self._parts) > 1 else ""
            yield f"{reason}{where}."

    def notes(self) -> Iterator[str]:
        if 0 < len(self._without_shear) == len(self.faces):
            subject = "Shear and torsion are" if self.lateral else "Shear is"
            yield f"{subject} not checked, since there is no strength.shear."
        for path, dent in {faces.path: faces.dent for faces in self.faces.values() if faces.dent}.items():
            yield (
                f"{dotted(path)}.interaction has a dent. The forces are held to the line of every edge, so "
                f"its utilisation is on the safe side, by at most {_percent_above(dent)} %."
            )
        if any(faces.table.interaction and part.section.varies for part, faces in self.faces.items()):
            yield "The one interaction polygon is used all along a section that varies."


def _percent_above(share: float) -> str:
    """Round a bound up, to a tenth of a percent."""
    return f"{math.ceil(1000 * share - 1e-6) / 10:g}"
