"""Real arches against reference values, closed forms and statics."""

import json

import numpy as np
import pytest
from helpers import REFERENCE, example, model

from arch_fenicsx import InputError, MechanismError, Model, analyse, read_model

EI, EA = 3e7 * 0.8 * 0.5**3 / 12, 3e7 * 0.8 * 0.5
BEAM = {"span": 10, "rise": 0}
SLENDER = {"theory": "euler-bernoulli"}


def solved(**changes):
    return analyse(model(**changes))["default"]


def projected(value, **more):
    return {"type": "distributed", "direction": "y", "per": "projection", "value": value, **more}


@pytest.mark.parametrize("file", sorted((REFERENCE / "models").glob("*.toml")), ids=lambda file: file.stem)
def test_reference_models(file):
    expected, result = json.loads(file.with_suffix(".json").read_text()), analyse(read_model(file))["default"]
    size = max(abs(value) for end in expected["reactions"].values() for value in end.values())
    for side, end in expected["reactions"].items():
        assert result.reactions[side] == pytest.approx(end, abs=1e-8 * size)
    for name in expected["stations"][0]:
        values = [station[name] for station in expected["stations"]]
        assert [station[name] for station in result.stations] == pytest.approx(
            values, abs=1e-8 * np.abs(values).max()
        )


def test_extremes_are_those_of_the_curves():
    load = [projected([0, -6])]
    result = solved(arch=BEAM, supports={"left": "pinned", "right": "roller"}, load=load, analysis=SLENDER)
    peak = 10 / 3**0.5
    assert result.extremes["M"]["max"] == pytest.approx(
        {"value": 600 / (9 * 3**0.5), "x": peak, "s": peak}, rel=1e-10
    )
    assert result.extremes["uy"]["min"]["x"] == pytest.approx(10 * (1 - (8 / 15) ** 0.5) ** 0.5, rel=1e-9)
    assert result.extremes["stress_inner"]["max"]["value"] == pytest.approx(
        600 / (9 * 3**0.5) * 6 / (0.8 * 0.25)
    )


def test_a_plateau_is_reported_where_it_starts():
    peaks = solved(arch=BEAM).extremes["V"]
    assert (peaks["max"]["x"], peaks["min"]["x"]) == pytest.approx((0, 6))


def test_a_station_has_both_sides_of_a_load_and_a_hinge():
    arch = BEAM | {"hinges": [6]}
    supports = {"left": "clamped", "right": "roller"}
    at_hinge, plain = solved(arch=arch, supports=supports, analysis=SLENDER, output={"at": [6, 8]}).stations
    drop = 10 * 6**3 / (3 * EI)
    assert (at_hinge["before"]["V"], at_hinge["V"], at_hinge["M"]) == pytest.approx((10, 0, 0))
    assert (at_hinge["before"]["rotation"], at_hinge["rotation"]) == pytest.approx(
        (-10 * 36 / (2 * EI), drop / 4)
    )
    assert "before" not in plain


def test_a_stepped_section():
    section = {"area": [[4, 0.2], [4, 0.1]], "inertia": 0.01, "depth": 0.3}
    load = [{"type": "point", "at": "right", "fx": 5}]
    result = solved(
        arch=BEAM, section=section, supports={"left": "clamped", "right": "free"}, load=load, analysis=SLENDER
    )
    assert (result.at(4)["before"]["stress_outer"], result.at(4)["stress_outer"]) == pytest.approx((25, 50))
    assert result.at("right")["ux"] == pytest.approx(5 * (4 / 0.2 + 6 / 0.1) / 3e7)


@pytest.mark.parametrize(
    ("section", "inertia", "shear_area"),
    [
        ({"shape": "circle", "diameter": 0.4}, np.pi * 0.4**4 / 64, 0.9 * np.pi * 0.04),
        (
            {"shape": "tube", "diameter": 0.4, "wall": 0.05},
            np.pi * (0.4**4 - 0.3**4) / 64,
            np.pi * 0.0175 / 2,
        ),
        ({"area": 0.1, "inertia": 0.003, "shear_area": 0.02}, 0.003, 0.02),
    ],
)
def test_sections(section, inertia, shear_area):
    load, supports = [{"type": "point", "at": "right", "fy": 1}], {"left": "clamped", "right": "free"}
    result = solved(arch=BEAM, section=section, material={"E": 3e7, "G": 1e7}, supports=supports, load=load)
    assert result.at("right")["uy"] == pytest.approx(
        1000 / (9e7 * inertia) + 10 / (1e7 * shear_area), rel=1e-10
    )


def test_a_strong_taper():
    section = {"shape": "rectangle", "width": 1, "depth": [["left", 1], ["right", 0.001]]}
    load, supports = [{"type": "point", "at": "right", "moment": 1e-6}], {"left": "clamped", "right": "free"}
    result = solved(arch=BEAM, section=section, supports=supports, load=load)
    assert result.at("right")["rotation"] == pytest.approx(
        12e-6 / 3e7 * 10 * (1e6 - 1) / (2 * 0.999), rel=1e-9
    )


@pytest.mark.parametrize(
    ("shape", "load"), [("parabolic", projected(-3)), ("catenary", {"type": "self-weight"})]
)
@pytest.mark.parametrize("rise", [1e-4, 5, 2000])
def test_a_funicular_arch_does_not_bend(shape, load, rise):
    arch = {"shape": shape, "span": 20, "rise": rise, "level": 3, "hinges": [8]}
    result = solved(arch=arch, load=[load])
    assert [end["value"] for name in "VM" for end in result.extremes[name].values()] == [0, 0, 0, 0]
    assert result.at(10)["y"] == pytest.approx(1.5 + rise, rel=1e-12)
    if shape == "parabolic":
        assert result.reactions["left"]["fx"] == pytest.approx(3 * 400 / (8 * rise), rel=1e-9)


def test_a_projection_counts_overhangs():
    result = solved(arch={"radius": 5, "angle": 300}, load=[projected(-2)])
    assert result.reactions["left"]["fy"] == pytest.approx(2 * (5 + 2.5))
    with pytest.raises(InputError, match=r"load\[1\].at.*twice"):
        model(arch={"radius": 5, "angle": 300}, load=[{"type": "point", "at": -1, "fy": 1}])


@pytest.mark.parametrize("arch", [{"hinges": ["crown"]}, {"shape": "catenary", "level": 2, "hinges": [7]}])
def test_a_determinate_arch_carries_no_force_from_heat_or_settlement(arch):
    supports = {"left": {"type": "pinned", "dy": -0.01}, "right": {"type": "pinned", "dx": 0.02}}
    load = [{"type": "temperature", "outer": [30, 0], "inner": -5}]
    result = solved(arch={"span": 20, "rise": 4} | arch, supports=supports, load=load)
    assert not any(end["value"] for name in "NVM" for end in result.extremes[name].values())
    assert not any(value for end in result.reactions.values() for value in end.values())
    assert result.at("right")["ux"] == pytest.approx(0.02)


def test_a_load_on_a_support_goes_straight_into_it():
    result = solved(load=[{"type": "point", "at": "right", "fx": 3, "fy": -7}])
    assert result.reactions["right"] == pytest.approx({"fx": -3, "fy": 7, "moment": 0})
    assert not any(end["value"] for ends in result.extremes.values() for end in ends.values())


def test_a_load_on_an_inclined_roller():
    supports = {"left": "pinned", "right": {"type": "roller", "angle": 30}}
    result = solved(arch=BEAM, supports=supports, load=[{"type": "point", "at": "right", "fy": -6}])
    assert result.reactions["right"] == pytest.approx({"fx": -6 / 3**0.5, "fy": 6, "moment": 0})
    assert result.at(5)["N"] == pytest.approx(-6 / 3**0.5)


@pytest.mark.parametrize("side", ["left", "right"])
def test_a_spring_pushes_back(side):
    supports = {"left": "pinned", "right": "pinned"} | {side: {"type": "roller", "ky": 200, "dy": 0.003}}
    result = solved(arch=BEAM, supports=supports, load=[projected(-2)])
    assert (result.reactions[side]["fy"], result.at(side)["uy"]) == pytest.approx((10, 0.003 - 10 / 200))


def test_a_restrained_beam_under_heat():
    load = [{"type": "temperature", "outer": 30, "inner": 10}]
    station = solved(arch=BEAM, supports={"left": "clamped", "right": "clamped"}, load=load).at(3)
    assert (station["N"], station["M"]) == pytest.approx((-EA * 1e-5 * 20, EI * 1e-5 * 20 / 0.5))


def test_combinations_are_sums_with_extremes_of_their_own():
    loads = [
        {"type": "point", "at": x, "fy": -10, "case": case} for x, case in ((2, "a"), (10, "A "), (8, "b"))
    ]
    supports = {"left": "pinned", "right": {"type": "roller", "dy": -0.01, "case": "sunk"}}
    results = analyse(
        model(arch=BEAM, supports=supports, load=loads, combinations={"both": {"A": 2, "b": 3, "sunk": -1}})
    )
    assert list(results) == ["a", "b", "sunk", "both"]
    assert results["both"].reactions["right"]["fy"] == pytest.approx(2 * 12 + 3 * 8)
    assert results["both"].extremes["M"]["max"] == pytest.approx({"value": 56, "x": 8, "s": 8})
    assert results["both"].at("right")["uy"] == pytest.approx(0.01)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"arch": {"span": 20, "rise": 4, "hinges": [5, 15]}}, "too many hinges"),
        ({"arch": {"span": 20, "rise": 0, "level": 3, "hinges": [5]}}, "three lie in a line"),
        ({"supports": {"left": "roller", "right": "roller"}}, "translate horizontally"),
        ({"supports": {"left": "free", "right": "pinned"}}, "rotate about the point x = 20, y = 0"),
        ({"supports": {"left": "pinned", "right": {"type": "roller", "angle": 90}}}, "rotate"),
        ({"supports": {"left": "roller", "right": {"type": "pinned", "kx": 0}}}, "translate"),
    ],
)
def test_mechanisms(changes, cause):
    with pytest.raises(MechanismError, match=f"mechanism.*{cause}"):
        solved(**changes)


@pytest.mark.parametrize("right", ["pinned", "guided"])
def test_an_undetermined_axial_force_is_refused(right):
    with pytest.raises(InputError, match=r"analysis\.theory.*axial force undetermined"):
        solved(
            arch=BEAM | {"level": 3},
            supports={"left": "clamped", "right": right},
            analysis={"theory": "bending-only"},
        )


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"section": {"shape": "circle", "diameter": 4}}, "deep against the radius"),
        ({"load": [projected(-5000, to=10)]}, "not small"),
        ({"supports": {"left": "pinned", "right": {"type": "roller", "dx": 1}}}, "no effect"),
        ({"traffic": {"lane": 3}}, "traffic is left out"),
        ({"load": []}, "no loads"),
    ],
)
def test_warnings(changes, text):
    with pytest.warns(UserWarning, match=text):
        assert text in analyse(model(**changes)).warnings[0]


def test_an_ordinary_bridge_has_no_warnings():
    assert analyse(Model(**example("footbridge"))).warnings == []
