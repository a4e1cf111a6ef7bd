"""The checks of a whole structure, and what they leave out."""

import math
from collections.abc import Container, Iterator, Sequence

import numpy as np

from ...errors import listed, quote, suggest
from ...numerics.piecewise import Array
from ..axis import Side
from ..elements import ARCH, DECK
from ..faults import KeyFault, dotted
from ..parts import Part
from ..supports import Tie
from ..tables import Tables
from .bar import BarChecks
from .member import FORCES_CHECKED, MemberChecks


class Checks:
    """This is true if any member or bar has a strength.

    Attributes:
        lateral: Whether there are forces out of the plane.
        faces: The checks of each member that has a strength.
        bars: The checks of each bar.
        bar_weights: The utilisation (bars, faces) of a unit of compression and of tension.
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
        self._check_factors()
        self.bars = [BarChecks.of(bar) for bar in bars]
        self.bar_weights = np.array([1 / face.capacity for bar in self.bars for face in bar]).reshape(-1, 2)
        self.count = max((len(member.checks) for member in self.faces.values()), default=0)

    def __bool__(self) -> bool:
        return bool(self.faces or self.bar_weights.any())

    def weights(self, part: Part, t: Array, side: Side = "right") -> Array:
        """Return the weights of a member's faces, with rows of 0 up to `count`."""
        weights = np.zeros((self.count, len(FORCES_CHECKED), *t.shape))
        if member := self.faces.get(part):
            weights[: len(member.checks)] = member.weights(t, side)
        return weights

    def factors(self, names: Sequence[str], t: Array) -> Array:
        """Return the factors (names, *t.shape) on the strengths, in some combinations or load cases."""
        factors = np.ones((len(names), *t.shape))
        for part, member in self.faces.items():
            if member.table.factors:
                factors[:, part.holds(t)] = np.array([member.factor(name) for name in names])[:, None]
        return factors

    def warnings(self) -> Iterator[str]:
        """Say what is not checked, or is checked against another member's strength."""
        unchecked = [part.name for part in self._parts if part not in self.faces]
        unchecked += [
            f"the stress in {bar.id}" if bar.table.buckling_resistance else str(bar.id)
            for bar in self._bars
            if not bar.table.strength
        ]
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
        yield from self.left_without_a_factor()
        if any(part.section.varies for part in self._with_polygons()):
            yield "The one interaction polygon is used all along a section that varies."

    def _check_factors(self) -> None:
        combinations = self._model.combinations
        known = {name.casefold() for name in combinations}
        for member in self.faces.values():
            for name in member.table.factors:
                if name.casefold() not in known:
                    advice = suggest(name, combinations) if combinations else " There are no [combinations]."
                    raise KeyFault(f"{quote(name)} is no combination.{advice}", *member.path, "factors", name)

    def left_without_a_factor(self) -> Iterator[str]:
        """Name the combinations for strength that a table of factors leaves out."""
        service = {name.casefold() for name in self._model.analysis.service}
        names = [name for name in self._model.combinations if name.casefold() not in service]
        by_table = {member.path: member for member in self.faces.values() if member.table.factors}
        for path, member in by_table.items():
            if left_out := [name for name in names if not member.has_a_factor(name)]:
                yield f"{dotted(path)}.factors leaves out {listed(left_out)}, where the factor is 1."

    def _without_shear(self) -> list[str]:
        return [part.name for part, member in self.faces.items() if not member.table.shear]

    def _with_polygons(self) -> list[Part]:
        return [part for part, member in self.faces.items() if member.table.interaction]


def _percent_above(share: float) -> str:
    """Round a bound up, to a tenth of a percent."""
    return f"{math.ceil(1000 * share - 1e-6) / 10:g}"
