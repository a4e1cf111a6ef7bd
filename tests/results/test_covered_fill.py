"""A fill with a `cover` presses on the outer face: reference values, and statics."""

import json
import math

import numpy as np
import pytest
from helpers import REFERENCE, assert_matches, model

from arch_fenicsx import InputError, analyse, read_model

SOIL = {"type": "fill", "cover": 0.5, "unit_weight": 20, "lateral": 0.4}
CANTILEVER = {"left": "clamped", "right": "free"}
RING = {"shape": "rectangle", "width": 1, "depth": 0.6}
GABLE = {"shape": "polygon", "points": [[0, 0], [4, 3], [8, 0]]}


def resultant(outline, level, about=0):
    """Return fx, fy and the moment of `SOIL` on a face of straight sides, by summing thin strips."""
    corners = np.asarray(outline)
    strips = max(2, 200_000 // len(corners))
    face = np.interp(np.arange((len(corners) - 1) * strips + 1) / strips, np.arange(len(corners)), corners)
    middles = (face[1:] + face[:-1]) / 2
    steps = np.diff(face)
    forces = 20 * np.maximum(level - middles.imag, 0) * (0.4 * steps.imag - 1j * np.maximum(steps.real, 0))
    return np.array([forces.sum().real, forces.sum().imag, ((middles - about).conj() * forces).imag.sum()])


def held_at_the_left(result):
    return [-result.reactions["left"][key] for key in ("fx", "fy", "moment")]


def test_a_thick_arch_matches_its_reference():
    result = analyse(read_model(REFERENCE / "covered" / "thick.toml"))["default"]
    expected = json.loads((REFERENCE / "covered" / "thick.json").read_text())
    assert_matches({"reactions": result.reactions, "stations": result.stations}, expected, 1e-7)
    assert result.equilibrium["relative"] < 1e-10


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("cover", [0.5, -1])
def test_a_horseshoe_is_not_lifted(cover):
    arch = {"radius": 3, "angle": 240}
    result = analyse(model(arch=arch, section=RING, supports=CANTILEVER, load=[SOIL | {"cover": cover}]))
    centre = 3 * np.exp(1j * math.pi / 6)
    face = centre + 3.3 * np.exp(1j * np.radians(np.linspace(210, -30, 20_001)))
    expected = resultant(face, centre.imag + 3.3 + cover)
    assert held_at_the_left(result["default"]) == pytest.approx(expected, rel=1e-6, abs=1e-5)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("arch", "depth", "face"),
    [
        (GABLE, 0.6, [-0.18 + 0.24j, 4 + 3.375j, 8.18 + 0.24j]),
        (
            {"shape": "polygon", "points": [[0, 0], [4, 3], [8, 0], [10, 1.5]]},
            0.6,
            [-0.18 + 0.24j, 4 + 3.375j, 8 + 0.375j, 9.82 + 1.74j],
        ),
        (
            {"shape": "polygon", "points": [[0, 0], [0, 3], [8, 3]]},
            [[{"arc": 2 / 11}, 1], [{"arc": 2 / 11}, 0.6]],
            [-0.5, -0.5 + 2j, -0.3 + 2j, -0.3 + 3.3j, 8 + 3.3j],
        ),
    ],
    ids=["ridge", "valley", "step"],
)
def test_corners_and_steps_carry_their_soil(arch, depth, face):
    section = RING | {"depth": depth}
    result = analyse(model(arch=arch, section=section, supports=CANTILEVER, load=[SOIL]))["default"]
    expected = resultant(face, np.imag(face).max() + 0.5)
    assert held_at_the_left(result) == pytest.approx(expected, rel=1e-7, abs=1e-7)


def test_each_half_of_a_hinged_ridge_carries_its_own_soil():
    result = analyse(model(arch=GABLE | {"hinges": ["crown"]}, section=RING, load=[SOIL]))["default"]
    _, weight, moment = resultant([-0.18 + 0.24j, 4 + 3.375j], 3.875, about=4 + 3j)
    assert result.reactions["left"]["fx"] == pytest.approx((-4 * weight - moment) / 3, rel=1e-7)


def test_second_order_keeps_the_moment_of_the_lever_arm():
    first = analyse(model(section=RING, load=[SOIL], material={"E": 3e12, "nu": 0.2}))["default"]
    second = analyse(model(section=RING, load=[SOIL], material={"E": 3e12, "nu": 0.2}, analysis={"order": 2}))
    assert second["default"].at(3)["M"] == pytest.approx(first.at(3)["M"], rel=1e-4)
    assert second["default"].equilibrium["relative"] < 1e-8


def test_on_a_beam_it_has_the_mass_and_the_height_of_a_load_on_the_outer_face():
    beam = {
        "arch": {"span": 10, "rise": 0},
        "section": RING | {"width": 0.2},
        "analysis": {"frequencies": 1, "mass": "default", "gravity": 10},
        "lateral": {"buckling": 1, "frequencies": 1},
    }
    even = {"type": "distributed", "direction": "y", "per": "length", "value": -2, "face": "outer"}
    soil, load = (analyse(model(**beam, load=[each])) for each in (SOIL, even))
    assert soil.frequencies[0]["frequency"] == pytest.approx(load.frequencies[0]["frequency"])
    assert soil.lateral.frequencies[0]["frequency"] == pytest.approx(load.lateral.frequencies[0]["frequency"])
    factors = [each["default"].lateral.buckling[0]["factor"] for each in (soil, load)]
    assert factors[0] == pytest.approx(factors[1])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"load": [SOIL | {"level": 5}]}, "level or cover, but not both"),
        ({"load": [SOIL | {"cover": None}]}, r"load\[1\].level: this is missing"),
        ({"load": [SOIL | {"follows": True}]}, "keeps its direction"),
        ({"load": [SOIL | {"uplift": True}]}, "does not lift"),
        ({"load": [SOIL | {"face": "axis"}]}, "acts on the outer face"),
        (
            {"load": [SOIL | {"width": 1}], "section": {"area": 1, "inertia": 0.1, "shear_area": 1}},
            r"section.depth: this is missing: load\[1\].cover",
        ),
    ],
)
def test_what_contradicts_a_cover_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        model(**changes)
