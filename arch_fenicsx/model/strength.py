"""The checks of a section, each as the greatest of some linear functions of its forces: its faces."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ..errors import listed
from ..piecewise import Array
from .axis import Side
from .faults import Fault, dotted
from .lateral.section import lateral_section
from .parts import Part
from .schema import Strength
from .schema.supports import BarTable
from .schema.tables import Tables
from .section import Properties
from .supports import Tie

# What a face weighs
FORCES_CHECKED = ("N", "V", "M", "Mn")


class Faces:
    """Those of one member. `checks` names the check that each belongs to."""

    def __init__(self, part: Part, table: Strength, path: tuple[str | int, ...], lateral: bool) -> None:
        """`path` is that of the table. `lateral` says whether there is a moment out of the plane."""
        self.part, self.table, section = part, table, part.section
        self._lateral = lateral and not table.interaction
        self._sides = table.sides() if table.interaction else np.empty((0, 2))
        self._radial = table.radial if part.name == "arch" else None
        needs = {
            "depth": table.compression and not section.has_depth,
            "shear_area": table.shear and not section.table.given("shape", "shear_area"),
            "shape": self._lateral and not section.table.shape,
        }
        for key in (key for key, lacks in needs.items() if lacks):
            why = "the lateral moment needs the section's width" if key == "shape" else "it is needed"
            raise Fault(f"this is missing: {why} for {dotted(path)}.", *part.section_path, key)
        if self._radial and not section.is_rectangle:
            raise Fault("the radial stress is known only for a rectangle.", *path, "radial")
        self.checks = [check for check, _ in self._rows(np.array([part.first]), "right")]

    def weights(self, t: Array, side: Side = "right") -> Array:
        """(faces, forces, *t.shape)"""
        zero = np.zeros(t.shape)
        return np.array(
            [[row.get(name, 0) + zero for name in FORCES_CHECKED] for _, row in self._rows(t, side)]
        )

    def _rows(self, t: Array, side: Side) -> Iterator[tuple[str, dict[str, Array | float]]]:
        points, section = self.part.sample(t, side)
        table, sizes = self.table, self.part.section.sizes(t, side)
        for axial, moment in self._sides:
            yield "interaction", {"N": axial, "M": moment}
        if table.compression:
            assert section.depth is not None
            bending = table.bending or table.compression
            in_plane, across = section.depth * section.per_inertia / 2 / bending, [np.zeros(t.shape)]
            if self._lateral:
                width = sizes["width" if "width" in sizes else "diameter"]
                across = [
                    sign * width / 2 / lateral_section(self.part, t, side).lateral_inertia / bending
                    for sign in (1, -1)
                ]
            for strength, sign, lateral in product(
                (-table.compression, table.tension or table.compression), (1, -1), across
            ):
                yield "stress", {"N": 1 / (section.area * strength), "M": sign * in_plane, "Mn": lateral}
        if table.shear:
            stress = _greatest_shear(
                self.part.section.table.shape, sizes, self.part.section.at(t, 0 * t, side)
            )
            yield from (("shear", {"V": sign * stress / table.shear}) for sign in (1, -1))
        if self._radial:
            yield "radial", {"M": 1.5 * points.curvature / section.area / self._radial}


def _greatest_shear(shape: str | None, sizes: dict[str, Array], section: Properties) -> Array:
    """Under a unit force: S / (I·b) at the axis. Without a shape, the mean over the shear area."""
    if shape is None:
        return 1 / sizes["shear_area"]
    if shape in ("circle", "tube"):
        outer = sizes["diameter"]
        inner = outer - 2 * sizes.get("wall", outer / 2)
        return (outer**3 - inner**3) / 12 * section.per_inertia / (outer - inner)
    if shape == "rectangle":
        return 1.5 / section.area
    flange, webs = (sizes["flange"], sizes["web"]) if shape == "I" else (sizes["wall"], 2 * sizes["wall"])
    depth = sizes["depth"]
    first_moment = sizes["width"] * flange * (depth - flange) / 2 + webs * (depth - 2 * flange) ** 2 / 8
    return first_moment * section.per_inertia / webs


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
        if self.lateral and any(part.name != "deck" for part in polygons):
            yield "strength.interaction has no lateral moment, so the utilisation leaves Mn out."
        arch = self._parts[0].section.table
        if borrowed := [part.name for part in polygons if not part.strength and part.section.table != arch]:
            yield (
                "strength.interaction is that of the arch's section, and is also used for "
                f"{listed(borrowed, quoted=False)}. Give each its own strength."
            )

    def notes(self) -> Iterator[str]:
        if 0 < len(self._without_shear) == len(self.faces):
            yield "Shear is not checked, since there is no strength.shear."
        if self.lateral:
            yield "The utilisation leaves out the lateral shear, the torque and the stresses of warping."
        if any(faces.table.interaction and part.section.varies for part, faces in self.faces.items()):
            yield "The one interaction polygon is used all along a section that varies."
