"""The checks of tension, torsion, warping and lateral shear, and polygons with dents. In kN and m."""

import math
import re
import tomllib

import numpy as np
import pytest
from bridges import rectangle, spandrel
from helpers import REFERENCE, tables

from arch_fenicsx import InputError, Model, analyse, envelope, read_model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

I_SECTION = {"shape": "I", "depth": 0.3, "width": 0.15, "flange": 0.0107, "web": 0.0071}
NO_SHAPE = {"area": 0.01, "inertia": 2e-4, "lateral_inertia": 5e-5, "torsion_constant": 1e-4, "depth": 0.3}
ONLY_SHEAR = {"compression": 1e15, "shear": 1}
SQUARE = [[-1000, 0], [0, 100], [1000, 0], [0, -100]]


def cantilever(section, strength, **forces):
    """It is 2 m long, and loaded at its tip."""
    return tables(
        arch={"span": 2, "rise": 0},
        section=section,
        material={"E": 2.1e8, "nu": 0.3},
        supports={"left": "clamped", "right": "free"},
        load=[{"type": "point", "at": "right", **forces}],
        strength=strength,
        analysis={"theory": "euler-bernoulli"},
    )


def utilisation(model):
    return analyse(Model(**model)).utilisation["value"]


def vlasov(torque, half_span):
    """Return the I's stresses between forks, with twice this torque at midspan: normal, and shear by x."""
    torsion = (2 * 0.15 * 0.0107**3 + (0.3 - 0.0214) * 0.0071**3) / 3
    apart = 0.3 - 0.0107
    warping = 0.0107 * 0.15**3 * apart**2 / 24
    rate = math.sqrt(torsion / 2.6 / warping)
    flange_moment = torque * math.tanh(rate * half_span) / rate / apart

    def shear(x):
        by_warping = torque * math.cosh(rate * x) / math.cosh(rate * half_span)
        return (torque - by_warping) * 0.0107 / torsion + 1.5 * by_warping / apart / (0.15 * 0.0107)

    return flange_moment / (0.0107 * 0.15**2 / 6), shear


@pytest.mark.parametrize("command", [analyse, envelope])
@pytest.mark.parametrize(
    ("name", "check", "value"),
    [("plain-concrete", "stress", 6.89), ("twisted-I", "stress", 1.02), ("twisted-tube", "shear", 1.49)],
)
def test_what_once_read_as_safe(command, name, check, value):
    """The tube has 1.48 from its torque, and 0.01 from V."""
    found = command(read_model(REFERENCE / "faults" / f"{name}.toml")).utilisation
    assert (found["check"], round(found["value"], 2)) == (check, value)


@pytest.mark.parametrize("axial", [-900, -100, 50])
def test_each_face_has_the_limit_of_its_own_sign(axial):
    strength = {"compression": 1e4, "tension": 1e3}
    model = cantilever(rectangle(0.2, 0.5), strength, fx=axial, fy=-10)
    mean = axial / 0.1
    bending = 20 / (0.2 * 0.5**2 / 6)
    assert utilisation(model) == pytest.approx(max((mean + bending) / 1e3, (bending - mean) / 1e4))
    model["strength"] = strength | {"bending": 5e3}
    assert utilisation(model) == pytest.approx(max(mean / 1e3, -mean / 1e4) + bending / 5e3)


@pytest.mark.parametrize(
    ("section", "of_torque", "of_force"),
    [
        # Timoshenko and Goodier tabulate 0.208 and 0.246 for the rectangles.
        (rectangle(0.2, 0.2), 1 / (0.208 * 0.2**3), 1.5 / 0.04),
        (rectangle(0.2, 0.4) | {"torsion_constant": 1e-5}, 1 / (0.246 * 0.4 * 0.2**2), 1.5 / 0.08),
        ({"shape": "circle", "diameter": 0.2}, 2 / (math.pi * 0.1**3), 4 / 3 / (math.pi * 0.01)),
        (
            {"shape": "tube", "diameter": 0.4, "wall": 1e-4},
            1 / (2 * math.pi * 0.04e-4),
            2 / (math.pi * 0.4e-4),
        ),
        ({"shape": "box", "width": 0.2, "depth": 0.4, "wall": 1e-4}, 1 / (2 * 0.08e-4), 15 / 28 / 0.2e-4),
    ],
)
def test_the_shear_stresses_of_a_torque_and_of_vz(section, of_torque, of_force):
    assert utilisation(cantilever(section, ONLY_SHEAR, torque=-1)) == pytest.approx(of_torque, rel=2e-3)
    both = cantilever(section, ONLY_SHEAR, torque=1, fz=-20)
    assert utilisation(both) == pytest.approx(of_torque + 20 * of_force, rel=2e-3)


@pytest.mark.parametrize("order", [1, 2])
def test_an_i_section_against_vlasov(order):
    normal, shear = vlasov(2, 2)
    beam = cantilever(I_SECTION, {"compression": 1}) | {
        "arch": {"span": 4, "rise": 0},
        "supports": {"left": "pinned", "right": "roller"},
        "load": [{"type": "point", "at": 2, "torque": 4}],
        "analysis": {"order": order},
    }
    assert utilisation(beam) == pytest.approx(normal, rel=1e-6)
    result = analyse(Model(**beam | {"strength": ONLY_SHEAR}))["default"]
    for x in (0, 1, 2):
        assert result.at(x)["utilisation"] == pytest.approx(shear(x), rel=1e-6)
    assert utilisation(cantilever(I_SECTION, ONLY_SHEAR, fz=1)) == pytest.approx(0.75 / (0.15 * 0.0107))


def test_the_shear_of_a_tapered_flange_is_the_slope_of_its_moment():
    tapered = I_SECTION | {"depth": [["left", 0.5], ["right", 0.3]]}
    bent, sheared = (
        analyse(Model(**cantilever(tapered, strength, torque=1)))["default"]
        for strength in ({"compression": 1}, ONLY_SHEAR)
    )
    around = (0.999, 1.001)
    (slope,) = np.diff([bent.at(x)["utilisation"] for x in around]) / 0.002
    (twisting,) = np.diff([bent.lateral.at(x)["twist"] for x in around]) / 0.002
    in_flange = 1.5 * abs(slope) * 0.15 / 6
    expected = in_flange + 2.1e8 / 2.6 * abs(twisting) * 0.0107
    assert sheared.at(1)["utilisation"] == pytest.approx(expected, rel=1e-5)


def test_compression_adds_to_the_twist_and_to_its_stress():
    """Wagner: the rate of twist is T / (GJ − P·Ip / A)."""
    model = cantilever(rectangle(0.2, 0.2), ONLY_SHEAR, torque=1, fx=-8000)
    wagner = 8000 * (0.2**2 / 6) / (2.1e8 / 2.6 * 0.140577 * 0.2**4)
    ratio = utilisation(model | {"analysis": {"order": 2}}) / utilisation(model)
    assert ratio == pytest.approx(1 / (1 - wagner), rel=1e-6)


@pytest.mark.parametrize("order", [1, 2])
def test_choices_traffic_and_the_rating_count_the_torque(order, few_sections):
    """Of two torques the worse is chosen, and the axle adds its shear at the root."""
    model = cantilever({"shape": "circle", "diameter": 0.4}, {"compression": 1e15, "shear": 1000}) | {
        "load": [
            {"type": "point", "at": "right", "torque": 3, "case": "one"},
            {"type": "point", "at": "right", "torque": -5, "case": "other"},
        ],
        "traffic": {"axles": [[0, 10]]},
        "combinations": {"uls": {"one": [1, 0], "other": [0, 1], "traffic": 1}},
        "analysis": {"order": order, "tolerance": 1e-5},
    }
    permanent = 5 * 2 / (math.pi * 0.2**3) / 1000
    traffic = 10 * 4 / 3 / (math.pi * 0.04) / 1000
    found = envelope(Model(**model))
    assert found.utilisation["value"] == pytest.approx(permanent + traffic, rel=1e-3)
    assert found.utilisation["choice"] == {"one": 0, "other": 1}
    assert found.rating["factor"] == pytest.approx((1 - permanent) / traffic, rel=2e-3)
    assert found.results.utilisation["value"] == pytest.approx(permanent)


def test_a_lateral_imperfection_warps_a_beam_in_bending():
    """The first mode twists by a sine, so B = E·Cw·(π/L)²·φ at midspan."""
    moments = [{"type": "point", "at": "left", "moment": -20}, {"type": "point", "at": "right", "moment": 20}]
    beam = cantilever(I_SECTION, {"compression": 1}) | {
        "arch": {"span": 4, "rise": 0},
        "supports": {"left": "pinned", "right": "roller"},
        "load": moments,
        "lateral": {"imperfection": 0.01},
        "analysis": {"order": 2, "theory": "euler-bernoulli"},
    }
    result = analyse(Model(**beam))["default"]
    middle = result.lateral.at(2)
    of_warping = 2.1e8 * (math.pi / 4) ** 2 * abs(middle["twist"]) * 0.15 * (0.3 - 0.0107) / 4
    lateral_inertia = (2 * 0.0107 * 0.15**3 + 0.2786 * 0.0071**3) / 12
    expected = result.at(2)["stress_inner"] + abs(middle["Mn"]) * 0.075 / lateral_inertia + of_warping
    assert result.utilisation["value"] == pytest.approx(expected, rel=1e-6)
    assert envelope(Model(**beam)).utilisation["value"] == pytest.approx(expected, rel=1e-6)


def test_a_column_counts_its_lateral_shear():
    wind = {"type": "distributed", "direction": "z", "value": 2}
    result = analyse(Model(**spandrel(load=[wind], strength=ONLY_SHEAR)))["default"]
    for column, lateral in zip(result.columns, result.lateral.columns, strict=True):
        foot = lateral.stations[0]
        assert column.stations[0]["utilisation"] == pytest.approx(1.5 * abs(foot["Vz"]) / 0.15, rel=1e-5)


def test_the_utilisation_jumps_at_a_torque():
    model = cantilever({"shape": "circle", "diameter": 0.2}, ONLY_SHEAR)
    model["load"] = [{"type": "point", "at": 1, "torque": 1}]
    station = analyse(Model(**model))["default"].at(1)
    assert station["before"]["utilisation"] == pytest.approx(2 / (math.pi * 0.1**3))
    assert station["utilisation"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("command", [analyse, envelope])
def test_a_section_without_a_shape(command):
    section = NO_SHAPE | {"width": 0.2}
    bent = command(Model(**cantilever(section, {"compression": 1e5}, fz=3)))
    assert bent.utilisation["value"] == pytest.approx(6 * 0.1 / 5e-5 / 1e5)
    assert not bent.warnings
    twisted = command(Model(**cantilever(section, {"compression": 1e5}, torque=1)))
    assert any("without a shape carries a torque" in warning for warning in twisted.warnings)
    sheared = cantilever(section | {"shear_area": 0.004}, ONLY_SHEAR, fz=3)
    assert any("leaves Vz out" in warning for warning in command(Model(**sheared)).warnings)
    sheared["section"]["lateral_shear_area"] = 0.005
    assert utilisation(sheared) == pytest.approx(3 / 0.005)


def test_a_polygon_adds_the_lateral_moment():
    model = cantilever(I_SECTION, {"interaction": SQUARE}, fx=100, fy=-5, fz=-3)
    assert any("leaves Mn out" in warning for warning in analyse(Model(**model)).warnings)
    model["strength"]["lateral_moment"] = 30
    for command in (analyse, envelope):
        found = command(Model(**model))
        assert found.utilisation["value"] == pytest.approx(0.1 + 0.1 + 0.2)
        assert not any("leaves" in warning for warning in found.warnings)
    model["load"][0]["torque"] = 0.1
    assert any("leaves warping out" in warning for warning in analyse(Model(**model)).warnings)


@pytest.mark.parametrize("way", [1, -1])
def test_a_dent_errs_on_the_safe_side_by_no_more_than_its_note(way):
    corners = tomllib.loads((REFERENCE / "faults" / "dented-diagram.toml").read_text())["strength"][
        "interaction"
    ]
    halfway = (np.array(corners) + np.roll(corners, 1, axis=0)) / 2
    on_polygon = [*corners, *halfway.tolist()]
    loads = [
        {"type": "point", "at": "right", "fx": axial, "moment": moment, "case": f"c{i}"}
        for i, (axial, moment) in enumerate(on_polygon)
    ]
    results = analyse(Model(**cantilever(rectangle(1, 1), {"interaction": corners[::way]}) | {"load": loads}))
    values = [result.utilisation["value"] for result in results.values()]
    (percent,) = re.findall(r"safe side, by at most ([\d.]+) %", " ".join(results.notes))
    assert min(values) == pytest.approx(1)
    assert 0 <= float(percent) - 100 * (max(values) - 1) <= 0.1


def test_a_catalogue_replaces_the_area_and_the_inertia():
    catalogue = I_SECTION | {"area": 53.8e-4, "inertia": 8356e-8}
    results = analyse(Model(**cantilever(catalogue, {"compression": 2e5}, fx=100, fy=-10)))
    tip = results["default"].at(2)
    assert tip["uy"] == pytest.approx(-10 * 8 / 3 / 2.1e8 / 8356e-8)
    assert tip["ux"] == pytest.approx(100 * 2 / 2.1e8 / 53.8e-4)
    assert results.utilisation["value"] == pytest.approx((100 / 53.8e-4 + 20 * 0.15 / 8356e-8) / 2e5)
    assert not results.warnings
    slipped = analyse(Model(**cantilever(catalogue | {"area": 53.8e-2}, {"compression": 2e5}, fx=100)))
    assert slipped.warnings[0].startswith("section.area is 104 times that of the shape")


def test_a_wide_box_needs_its_shear_area():
    def warnings(theory="timoshenko", **sizes):
        section = {"shape": "box", "width": 2, "depth": 0.5, "wall": 0.05} | sizes
        return analyse(Model(**tables(section=section, analysis={"theory": theory}))).warnings

    # The shear flow under V = I, in a quarter of the box
    along = np.linspace(0, 1, 2001)
    in_flange = 0.05 * 0.225 * 0.975 * along
    in_web = in_flange[-1] + 0.05 * 0.225**2 * (1 - along**2) / 2
    energy = 4 * (0.975 * np.trapezoid(in_flange**2, along) + 0.225 * np.trapezoid(in_web**2, along)) / 0.05
    inertia = 2 * 0.05 * (1.95 * 0.225**2 + 0.45**3 / 12)
    (warning,) = warnings()
    assert f"is {2 * 0.05 * 0.5 * energy / inertia**2:.2g} times too large" in warning
    assert warning.endswith("Give section.shear_area.")
    assert warnings(width=[["left", 0.5], ["right", 1.1]])
    assert not warnings(width=1) + warnings(shear_area=0.02) + warnings("euler-bernoulli")


@pytest.mark.parametrize(
    ("section", "strength", "message"),
    [
        (NO_SHAPE, {"compression": 1}, "section.width: this is missing"),
        (I_SECTION, {"compression": 1, "tension": 0}, "strength.tension: 0 must be"),
        (I_SECTION, {"compression": 1, "lateral_moment": 1}, "strength.lateral_moment: it belongs to"),
        (I_SECTION, {"interaction": [[0, 0], [-5, 5], [-5, -5]]}, "must hold the origin"),
    ],
)
def test_bad_input_is_refused_by_key(section, strength, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Model(**cantilever(section, strength, fz=1))
