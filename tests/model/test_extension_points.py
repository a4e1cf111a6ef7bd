"""A new type of load, shape of section or check of strength is one class, which must be complete."""

from typing import Annotated

import numpy as np
import pytest

from arch_fenicsx import InputError, Model, analyse, influence, plot
from arch_fenicsx.model.loads.base import LoadTable, SpreadLoad
from arch_fenicsx.model.loads.placed import Appearance, MassRule, Spread, to_local
from arch_fenicsx.model.loads.registry import LOAD_TYPES
from arch_fenicsx.model.reading.values import Stretch, number
from arch_fenicsx.model.sections.shape import Shape, SolidOrClosed
from arch_fenicsx.model.strength.checks import SECTION_CHECKS, Check, ShearCheck
from arch_fenicsx.results.quantities import QUANTITIES, by_name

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
    (expected,) = analyse(Model(**BEAM, load=line)).frequencies
    assert [mode["frequency"] for mode in iced.frequencies] == pytest.approx([expected["frequency"]])


def test_a_new_type_of_load_is_cut_to_its_stretch(monkeypatch):
    class PartialIce(Stretch, Ice):
        pass

    monkeypatch.setitem(LOAD_TYPES, "ice", PartialIce)
    iced = analyse(Model(**BEAM, load={"type": "ice", "weight": 3, "from": 6}))
    assert iced["default"].reactions["left"]["fy"] == pytest.approx(3 * 4 * 2 / 10)


def test_a_method_in_place_of_a_property_is_refused():
    with pytest.raises(TypeError, match=r"Careless\.is_lateral must be a property"):

        class Careless(Ice):
            def is_lateral(self):
                return False


def test_every_check_is_listed_under_a_name_of_its_own():
    defined = [check for check in Check.__subclasses__() if check.__module__.startswith("arch_fenicsx")]
    assert set(defined) == set(SECTION_CHECKS)
    assert len({check.wording().name for check in defined}) == len(defined)


def test_a_check_of_an_unknown_force_is_told_the_known_ones(monkeypatch):
    monkeypatch.setattr(ShearCheck, "rows", lambda self, at: [{"T": 1.0}])
    with pytest.raises(TypeError, match=r"ShearCheck\.rows .* N, V, M, Mn"):
        analyse(Model(**BEAM, load={"type": "self-weight"}, strength={"compression": 1e4, "shear": 1e3}))


def test_the_interaction_diagram_says_when_another_check_governs():
    load = {"type": "point", "at": 5, "fy": -20}
    case = analyse(Model(**BEAM, load=load, strength={"compression": 1e6, "shear": 300}))["default"]
    texts = [text.get_text() for text in plot(case, "interaction").texts]
    assert "shear governs, with a utilisation of 0.5" in " ".join(texts)


@pytest.mark.parametrize("name", ["uy", "s"])
def test_a_quantity_cannot_take_a_name_that_is_in_use(name):
    with pytest.raises(ValueError, match=f"'{name}' is taken"):
        by_name(QUANTITIES["uy"], QUANTITIES["M"]._replace(name=name))


def test_a_quantity_of_an_unknown_field_is_told_the_known_ones(monkeypatch):
    monkeypatch.setitem(QUANTITIES, "uy", QUANTITIES["uy"]._replace(weights=lambda sample: {"N": 1}))
    with pytest.raises(InputError, match="'N' is no field of End, which has u, w, theta, n, q, m"):
        analyse(Model(**BEAM, load={"type": "self-weight"})).to_dict()


def test_every_quantity_in_the_plane_has_an_influence_line():
    line = influence(Model(**BEAM), "stress_inner", at=4)
    x = np.array(line.x)
    moment = np.minimum(0.6 * x, 0.4 * (10 - x))
    assert line.value == pytest.approx(moment / (0.2 * 0.5**2 / 6), abs=1e-6)


def test_an_unknown_influence_line_is_told_the_choices():
    with pytest.raises(InputError, match=r"The choices are: N, .*stress_inner.*right\.moment"):
        influence(Model(**BEAM), "nothing", at=4)
