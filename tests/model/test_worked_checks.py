"""Each check can be written out as a sum of forces over constants, which gives its utilisation."""

import math

import numpy as np
import pytest

from arch_fenicsx import Model
from arch_fenicsx.model.model import structure_of
from arch_fenicsx.model.strength import FORCES_CHECKED
from arch_fenicsx.model.strength.checks import Check, ShearCheck

RECTANGLE = {"shape": "rectangle", "width": 0.2, "depth": 0.6}
I_SECTION = {"shape": "I", "depth": 0.4, "width": 0.2, "flange": 0.02, "web": 0.01}
POLYGON = [[-900, 0], [-400, 150], [0, 90], [200, 0], [0, -90], [-400, -150]]


def checks_of(section, strength):
    model = Model(
        arch={"radius": 8, "angle": 100},
        section=section,
        material={"E": 3e7, "nu": 0.2},
        supports={"left": "clamped", "right": "clamped"},
        load={"type": "point", "at": "crown", "fz": 1},
        strength=strength,
    )
    (checks,) = structure_of(model).checks.faces.values()
    return checks


def by_hand(working):
    return sum(
        math.copysign(addend.force, addend.share) / math.prod(each.value for each in addend.divisors)
        for addend in working.addends
    )


@pytest.mark.parametrize(
    ("section", "strength"),
    [
        (RECTANGLE, {"compression": 2e4, "tension": 9e3, "bending": 2.4e4, "shear": 2e3, "radial": 300}),
        (RECTANGLE, {"compression": 2e4, "tension": 2e3}),
        (RECTANGLE, {"interaction": POLYGON, "lateral_moment": 40, "shear": 2e3}),
        (I_SECTION, {"compression": 3e5, "shear": 2e5}),
        ({"shape": "tube", "diameter": 0.4, "wall": 0.01}, {"compression": 3e5, "shear": 2e5}),
    ],
)
def test_the_stated_terms_add_up_to_each_checks_utilisation(section, strength):
    checks = checks_of(section, strength)
    weights = checks.weights(np.array([0.3]))[..., 0]
    for forces in np.random.default_rng(1).normal(size=(10, 8)) * [500, 50, 50, 10, 1, 10, 5, 5]:
        workings = checks.worked(0.3, "right", dict(zip(FORCES_CHECKED, forces, strict=True)))
        assert [working.check for working in workings] == list(dict.fromkeys(checks.checks))
        for working in workings:
            faces = (weights @ forces)[np.array(checks.checks) == working.check]
            assert by_hand(working) == pytest.approx(faces.max())
            assert working.utilisation == pytest.approx(faces.max())


def test_a_rectangles_constants_are_those_of_the_textbook():
    checks = checks_of(RECTANGLE, {"compression": 2e4, "shear": 2e3, "radial": 300})
    addends = [addend for working in checks.worked(0.3, "right", {"M": 1}) for addend in working.addends]
    constants = {each.symbol: each.value for addend in addends for each in addend.divisors}
    expected = {"A": 0.12, "W": 0.2 * 0.6**2 / 6, "Wn": 0.6 * 0.2**2 / 6, "Av": 0.12 / 1.5, "r": 8}
    assert {symbol: constants[symbol] for symbol in expected} == pytest.approx(expected)


def test_a_check_that_names_no_constants_is_worked_by_its_resistances(monkeypatch):
    monkeypatch.setattr(ShearCheck, "divisors", Check.divisors)
    _, shear = checks_of(RECTANGLE, {"compression": 2e4, "shear": 2e3}).worked(0.3, "right", {"V": 40})
    (resistance,) = shear.addends[0].divisors
    assert (resistance.symbol, resistance.value) == ("VR", pytest.approx(2e3 * 0.12 / 1.5))


def test_constants_that_do_not_give_the_rows_are_refused(monkeypatch):
    monkeypatch.setattr(ShearCheck, "divisors", lambda self, at, row, force: [at.area])
    with pytest.raises(TypeError, match=r"ShearCheck\.divisors do not give the weight of V"):
        checks_of(RECTANGLE, {"compression": 2e4, "shear": 2e3}).worked(0.3, "right", {"V": 40})
