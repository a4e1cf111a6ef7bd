"""The checks of a whole structure, and what they leave out."""

import math
from collections.abc import Container, Iterator, Sequence

import numpy as np

from ...errors import listed
from ...numerics.piecewise import Array
from ..axis import Side
from ..elements import ARCH, DECK
from ..faults import dotted
from ..parts import Part
from ..supports import Tie
from ..tables import Tables
from .member import FORCES_CHECKED, MemberChecks


class Checks:
    """This is true if any member or bar has a strength.

    Attributes:
        lateral: Whether there are forces out of the plane.
        faces: The checks of each member that has a strength.
        capacities: The force that each bar may carry, or 0 if it has no strength.
        count: The greatest number of faces of any member.
    """

    def __init__(self, model: Tables, parts: Sequence[Part], bars: Sequence[Tie]) -> None:
        self._model = model
        self._parts = parts
        self._bars = bars
        is_bowed = bool(model.lateral and model.lateral.imperfection)
        self.lateral = is_bowed or any(load.is_lateral for load in model.load)
        unmoved = [DECK, ARCH] if model.lateral and model.lateral.held else [DECK]
        self.faces: dict[Part, MemberChecks] = {}
        for part in parts:
            is_lateral = self.lateral and part.id not in unmoved
            if part.strength:
                self.faces[part] = MemberChecks(part, part.strength, part.strength_path, is_lateral)
            elif model.strength and part.material == model.material:
                self.faces[part] = MemberChecks(part, model.strength, ("strength",), is_lateral)
        self.capacities = np.array([bar.area * (bar.table.strength or 0) for bar in bars])
        self.count = max((len(member.checks) for member in self.faces.values()), default=0)

    def __bool__(self) -> bool:
        return bool(self.faces or self.capacities.any())

    def weights(self, part: Part, t: Array, side: Side = "right") -> Array:
        """Return the weights of a member's faces, with rows of 0 up to `count`."""
        weights = np.zeros((self.count, len(FORCES_CHECKED), *t.shape))
        if member := self.faces.get(part):
            weights[: len(member.checks)] = member.weights(t, side)
        return weights

    def warnings(self) -> Iterator[str]:
        """Say what is not checked, or is checked against another member's strength."""
        unchecked = [part.name for part in self._parts if part not in self.faces]
        unchecked += [str(bar.id) for bar in self._bars if not bar.table.strength]
        if unchecked:
            yield (
                f"No strength is given for {listed(unchecked, quoted=False)}, which the utilisation "
                "leaves out."
            )
        without_shear = self._without_shear()
        if 0 < len(without_shear) < len(self.faces):
            yield (
                f"No shear strength is given for {listed(without_shear, quoted=False)}, whose shear is not "
                "checked."
            )
        borrowing = [part.name for part in self.borrowing_a_polygon]
        if borrowing:
            yield (
                "strength.interaction is that of the arch's section, and is also used for "
                f"{listed(borrowing, quoted=False)}. Give each its own strength."
            )

    @property
    def borrowing_a_polygon(self) -> list[Part]:
        """Return the members that have the arch's interaction polygon, but another section."""
        inheriting = [part for part in self._with_polygons() if not part.strength]
        return [part for part in inheriting if part.section.table != self._model.section]

    def lateral_warnings(self, twisted: Container[Part]) -> Iterator[str]:
        """Say which forces out of the plane are left out. The `twisted` members carry a torque."""
        names_by_reason: dict[str, list[str]] = {}
        for part, member in self.faces.items():
            for omission in member.left_out(part in twisted):
                names_by_reason.setdefault(omission.text, []).append(part.name)
        for reason, names in names_by_reason.items():
            if len(self._parts) > 1:
                yield f"{reason} for {listed(names, quoted=False)}."
            else:
                yield f"{reason}."

    def notes(self) -> Iterator[str]:
        if self.faces and len(self._without_shear()) == len(self.faces):
            subject = "Shear and torsion are" if self.lateral else "Shear is"
            yield f"{subject} not checked, since there is no strength.shear."
        # Several members may share a table.
        dents = {member.path: member.dent for member in self.faces.values()}
        for path, dent in dents.items():
            if dent:
                yield (
                    f"{dotted(path)}.interaction has a dent. The forces are held to the line of every edge, "
                    f"so its utilisation is on the safe side, by at most {_percent_above(dent)} %."
                )
        if any(part.section.varies for part in self._with_polygons()):
            yield "The one interaction polygon is used all along a section that varies."

    def _without_shear(self) -> list[str]:
        return [part.name for part, member in self.faces.items() if not member.table.shear]

    def _with_polygons(self) -> list[Part]:
        return [part for part, member in self.faces.items() if member.table.interaction]


def _percent_above(share: float) -> str:
    """Round a bound up, to a tenth of a percent."""
    return f"{math.ceil(1000 * share - 1e-6) / 10:g}"
