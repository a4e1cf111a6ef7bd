"""Ground that only pushes, against closed forms."""

import numpy as np
import pytest
from deforming import asking, beam, largest, point, reference, solved

from arch_fenicsx import MechanismError, Model, analyse, envelope, load_path


def on_ground(stiffness, *loads, sides=("inner",), order=1):
    bedding = [{"normal": stiffness, "side": side} for side in sides]
    return beam(*loads, left="axially-fixed", order=order, bedding=bedding)


@pytest.mark.parametrize(
    ("stiffness", "order", "tolerance"), [(1e4, 1, 1e-12), (1e6, 1, 1e-8), (1e4, 2, 1e-3)]
)
def test_a_weightless_beam_touches_over_half_a_wave(stiffness, order, tolerance):
    rate = (stiffness / 4) ** 0.25
    result = solved(asking(on_ground(stiffness, point(0.5, fy=-1), order=order), tolerance=tolerance))
    assert largest(result) == pytest.approx(1 / (4 * rate * np.tanh(np.pi / 2)), rel=tolerance)
    edge = 0.5 + np.pi / (2 * rate)
    assert result.at(edge - 1e-3)["ground"] > 0 == result.at(edge + 1e-3)["ground"]


def test_a_rigid_footing_under_an_eccentric_load():
    result = solved(on_ground(1e-5, point(0.9, fy=-1)))
    assert largest(result, "ground") == pytest.approx(2 / (3 * 0.1), rel=1e-7)


def test_ground_on_both_faces_is_ordinary_bedding():
    both = on_ground(1e5, point(0.3, fy=-1), sides=("inner", "outer"))
    assert solved(both).at(0.6) == pytest.approx(
        solved(both | {"bedding": [{"normal": 1e5}]}).at(0.6), rel=1e-7
    )


@pytest.mark.parametrize("load", [{"fy": 1}, {"fy": -1, "moment": 0.6}], ids=["lifted", "tipped over"])
def test_an_arch_that_lifts_off_is_refused(load):
    with pytest.raises(MechanismError, match="'default' the arch lifts off the ground"):
        solved(on_ground(1e4, point(0.5, **load)))


@pytest.mark.parametrize(("sides", "factor"), [(["inner"], 1), (["inner", "outer"], 2)])
def test_ground_that_is_only_grazed_does_not_brace_a_column(sides, factor):
    column = on_ground(np.pi**4, point(fx=-(np.pi**2)), sides=sides)
    path = load_path(Model(**column | {"supports": {"left": "pinned", "right": "roller"}}), until="critical")
    assert path.critical["factor"] == pytest.approx(factor, rel=1e-8)


def test_a_ring_in_the_ground_is_in_equilibrium_and_never_pulled():
    model, _ = reference("structures/lining")
    model |= {"bedding": [model["bedding"][0] | {"side": "outer"}], "analysis": {"order": 2}}
    result = solved(model)
    along = result.along()
    outward = (along["x"] * along["ux"] + (along["y"] - 3) * along["uy"]) / 3
    assert along["ground"] == pytest.approx(-6e4 * np.maximum(outward, 0), abs=1e-5)
    assert outward.min() < 0 < outward.max()
    assert result.equilibrium["relative"] < 1e-9


@pytest.mark.parametrize("order", [1, 2])
def test_an_envelope_does_without_a_case_that_cannot_stand_alone(order):
    held = on_ground(1e4, point(0.5, fy=-3, case="dead"), point(0.5, fy=1, case="wind"))
    held = Model(**asking(held, order=order), combinations={"both": {"dead": 1, "wind": 1}})
    assert list(analyse(held)) == ["dead", "both"]
    with pytest.warns(UserWarning, match=r"'wind'.*Only its combinations"):
        found = envelope(held)
    net = solved(asking(on_ground(1e4, point(0.5, fy=-2)), order=order))
    assert found.extremes["M"]["max"]["value"] == pytest.approx(net.extremes["M"]["max"]["value"], rel=1e-8)
    assert list(found.results) == ["dead", "both"]
