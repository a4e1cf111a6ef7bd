"""A new type of load, shape of section or check of strength is one class, which must be complete."""

from typing import Annotated

import pytest

from arch_fenicsx import Model, analyse
from arch_fenicsx.model.loads.base import LoadTable, SpreadLoad
from arch_fenicsx.model.loads.placed import Appearance, MassRule, Spread, to_local
from arch_fenicsx.model.loads.registry import LOAD_TYPES
from arch_fenicsx.model.reading.values import number
from arch_fenicsx.model.sections.shape import Shape, SolidOrClosed
from arch_fenicsx.model.strength.checks import Check

BEAM = {
    "arch": {"span": 10, "rise": 0},
    "section": {"shape": "rectangle", "width": 0.2, "depth": 0.5},
    "material": {"E": 3e7, "nu": 0.2, "density": 2},
    "supports": {"left": "pinned", "right": "roller"},
    "analysis": {"gravity": 10, "frequencies": 1, "mass": "default"},
}


@pytest.mark.parametrize(
    ("base", "member"),
    [
        (LoadTable, "place"),
        (SpreadLoad, "mass_rule"),
        (SpreadLoad, "has_face"),
        (Shape, "taper"),
        (SolidOrClosed, "torsion_stress"),
        (Check, "wording"),
    ],
)
def test_a_class_that_leaves_something_out_cannot_be_defined(base, member):
    with pytest.raises(TypeError, match=rf"Incomplete must define: .*\b{member}\b"):

        class Incomplete(base):
            pass


class Ice(SpreadLoad):
    weight: Annotated[float, number("force per length")]

    @property
    def is_lateral(self):
        return False

    @property
    def has_face(self):
        return True

    @property
    def tells_faces_apart(self):
        return False

    @property
    def mass_rule(self):
        return MassRule.CARRIED

    def slips(self, site):
        return ()

    def appearance(self, site):
        return Appearance(note="ice")

    def distribution(self, site):
        def parts(t, points, section):
            return to_local(0, -self.weight, points.slope)

        return Spread(site.part.first, site.part.last, thermal=False, parts=parts)


def test_a_new_type_of_load_acts_and_vibrates_as_its_class_says(monkeypatch):
    monkeypatch.setitem(LOAD_TYPES, "ice", Ice)
    iced = analyse(Model(**BEAM, load={"type": "ice", "weight": 3}))
    assert iced["default"].extremes["M"]["max"]["value"] == pytest.approx(3 * 10**2 / 8)
    line = {"type": "distributed", "direction": "down", "per": "length", "value": 3}
    assert iced.frequencies == pytest.approx(analyse(Model(**BEAM, load=line)).frequencies)
