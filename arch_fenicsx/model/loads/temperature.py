"""A change of temperature, which may differ between the faces."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from ...numerics.piecewise import Array
from ..axis import Points
from ..faults import Fault
from ..reading.units import Measured
from ..reading.values import Stretch, ramp, word
from ..schema import Material
from ..sections.cross_section import Properties
from ..supports import Tie
from .base import Site, Slip, SpreadLoad
from .placed import Appearance, LoadCase, MassRule, Parts, Spread

Temperature = Annotated[tuple[Measured, Measured], ramp("temperature change")]

# What a picture's key adds for each value of `on`
ON_MEMBERS = {"arch": "", "deck": " on the deck", "all": " on all members"}


class Heat(Stretch, SpreadLoad):
    on: Annotated[str, word("arch", "deck", "all")] = "arch"
    uniform: Temperature | None = None
    outer: Temperature | None = None
    inner: Temperature | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.uniform:
            self.forbid("give uniform, or outer and inner, but not both", "outer", "inner")
        else:
            self.need("a temperature load needs uniform, or outer and inner", "outer", "inner")
        if self.on == "all":
            self.forbid(
                'with on = "all", the temperature is the same everywhere', "from_", "to", "outer", "inner"
            )
            if self.uniform and self.uniform[0] != self.uniform[1]:
                raise Fault('with on = "all", give one value.', "uniform")
        return self

    @property
    def is_lateral(self) -> bool:
        return False

    @property
    def has_face(self) -> bool:
        return False

    @property
    def tells_faces_apart(self) -> bool:
        return self.outer != self.inner

    @property
    def mass_rule(self) -> MassRule:
        return MassRule.NEVER_DOWNWARD

    def slips(self, site: Site) -> Iterable[Slip]:
        return ()

    def appearance(self, site: Site) -> Appearance:
        faces = [f"{key} {_in_words(getattr(self, key))}" for key in self.given("uniform", "outer", "inner")]
        note = f"temperature ({', '.join(faces)})"
        if self.stretch:
            note += f" from {self.from_!r} to {self.to!r}"
        return Appearance(arrows=False, note=note + ON_MEMBERS[self.on])

    def notes(self, has_other_elements: bool) -> Iterator[str]:
        if has_other_elements and self.on != "all":
            yield (
                "A temperature acts only on the member that it is on, and not on its ties or hangers. "
                'on = "all" reaches every one.'
            )

    def distribution(self, site: Site) -> Spread:
        part = site.part
        alpha = part.material.alpha
        if alpha is None:
            raise Fault(f"this is missing: {site.name} is a temperature.", *part.material_path, "alpha")
        outer = np.array(self.uniform or self.outer, float)
        inner = np.array(self.uniform or self.inner, float)
        bends = (outer != inner).any()
        if bends and not part.section.has_depth:
            raise Fault(
                f"this is missing: {site.name} heats the faces unequally.", *part.section_path, "depth"
            )
        start, end = site.extent(self)

        def parts(t: Array, points: Points, section: Properties) -> Parts:
            strain = alpha * np.interp(t, [start, end], (outer + inner) / 2)
            if not bends:
                return strain, 0.0
            difference = np.interp(t, [start, end], inner - outer)
            return strain, alpha * difference / section.depth

        return Spread(start, end, thermal=True, parts=parts)

    def place_on_bars(self, bars: Sequence[Tie], material: Material, case: LoadCase) -> None:
        """A bar that is warmed between fixed ends loses the prestress EA·α·ΔT."""
        if self.on != "all":
            return
        assert self.uniform
        change, _ = self.uniform
        for index, bar in enumerate(bars):
            alpha = material.alpha if bar.table.alpha is None else bar.table.alpha
            case.add_prestress(index, -bar.stiffness * (alpha or 0) * change)


def _in_words(ends: tuple[Measured, Measured]) -> str:
    first, last = map(repr, ends)
    if first == last:
        return first
    return f"{first} to {last}"
