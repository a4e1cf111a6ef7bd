"""The tables [section] and [material]."""

from typing import Annotated, Self

from pydantic import model_validator

from ..faults import Fault
from ..reading.values import Flag, Modulus, Plain, Profile, Table, UnitWeight, number, profile, word
from ..sections.shape import Shape, Shapeless
from ..sections.shapes import SECTION_SHAPES

Dimension = Annotated[Profile, profile("length")]
Area = Annotated[Profile, profile("area")]

# The keys of all the sizes that define a shape
DIMENSIONS = ("width", "depth", "diameter", "wall", "flange", "web")


class Section(Table):
    heading = "section"

    shape: Annotated[str, word(*SECTION_SHAPES)] | None = None
    width: Dimension | None = None
    depth: Dimension | None = None
    diameter: Dimension | None = None
    wall: Dimension | None = None
    flange: Dimension | None = None
    web: Dimension | None = None
    area: Area | None = None
    inertia: Annotated[Profile, profile("second moment of area")] | None = None
    shear_area: Area | None = None
    lateral_inertia: Annotated[Profile, profile("second moment of area")] | None = None
    torsion_constant: Annotated[Profile, profile("second moment of area")] | None = None
    warping_constant: Annotated[Profile, profile("warping constant", may_be_zero=True)] | None = None
    lateral_shear_area: Area | None = None
    secant: Flag = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.shape is None:
            self._check_without_shape()
            return self
        sizes = self.shape_class.dimensions()
        why = f'the shape "{self.shape}" is given by {", ".join(sizes)}'
        self.forbid(why, *(key for key in DIMENSIONS if key not in sizes))
        self.need(why, *sizes)
        return self

    def _check_without_shape(self) -> None:
        """Such a section may have a width and a depth, but no other size."""
        has_only_sizes = self.given("width") and not self.given("area", "inertia")
        other_sizes = set(self.given(*DIMENSIONS)) - {"width", "depth"}
        if has_only_sizes or other_sizes:
            self.need(f"a section given by its sizes is one of: {', '.join(SECTION_SHAPES)}", "shape")
        self.need("a section without a shape needs area and inertia", "area", "inertia")

    @property
    def shape_class(self) -> type[Shape]:
        return SECTION_SHAPES[self.shape] if self.shape else Shapeless


class Material(Table):
    E: Modulus
    nu: Plain | None = None
    G: Modulus | None = None
    alpha: Annotated[float, number("thermal expansion coefficient")] | None = None
    unit_weight: UnitWeight | None = None
    density: Annotated[float, number("density", "zero or positive")] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.nu is not None:
            self.forbid("give nu or G, but not both", "G")
            if not -1 < self.nu <= 0.5:
                raise Fault(f"{self.nu!r} must be above -1 and at most 0.5.", "nu")
        if self.unit_weight is not None:
            self.forbid("give unit_weight or density, but not both", "density")
        return self

    @property
    def shear_modulus(self) -> float:
        return self.G or self.E / (2 * (1 + (self.nu or 0)))
