"""Forces that are only round-off are no results, however stiff the arch is beside its weakest part."""

import numpy as np
import pytest
from helpers import REFERENCE, model
from hypothesis import given, settings
from hypothesis import strategies as st

from arch_fenicsx import analyse, envelope, influence, read_model

FAULTS = REFERENCE / "faults"


@st.composite
def tapered(draw):
    place, width = draw(st.floats(0.1, 0.8)), 10 ** draw(st.floats(-3, -1))
    thick, thin = draw(st.floats(0.6, 1.5)), draw(st.floats(0.08, 0.5))
    start, end = {"arc": place}, {"arc": place + width}
    depth = draw(
        st.sampled_from(
            [
                [[start, thick], [start, thin], [end, thin], [end, thick]],
                [["left", thin], [start, thick], ["right", thin]],
                [["left", thick], [start, thin], ["right", thick]],
            ]
        )
    )
    shape = draw(st.sampled_from(["circular", "parabolic", "catenary"]))
    return {
        "arch": {"shape": shape, "span": 40, "rise": draw(st.floats(1, 19))},
        "section": {"shape": "rectangle", "width": 1, "depth": depth},
        "load": [],
    }


@settings(max_examples=40)
@given(tapered(), st.sampled_from(["pinned", "clamped"]), st.floats(-0.05, 0.05), st.floats(-0.05, 0.05))
def test_a_rigid_movement_strains_nothing(tables, kind, dx, dy):
    turn = -0.00025
    moves = {"rotation": np.degrees(turn)} if kind == "clamped" else {}
    dx, dy = round(dx, 4), round(dy, 4)
    supports = {
        "left": {"type": kind, "dx": dx, "dy": dy} | moves,
        "right": {"type": kind, "dx": dx, "dy": dy + 40 * turn} | moves,
    }
    results = analyse(model(**tables, supports=supports))
    result = results["default"]
    assert not any(end["value"] for name in "NVM" for end in result.extremes[name].values())
    assert [end["value"] for end in result.extremes["rotation"].values()] == pytest.approx(
        [turn] * 2, rel=1e-8
    )
    assert result.error_estimate <= 1e-8 and not any("round-off" in text for text in results.warnings)


@given(tapered())
def test_influence_lines_of_tapered_arches_state_their_accuracy(tables):
    line = influence(model(**tables), "left.fx")
    placed = analyse(model(**tables | {"load": [{"type": "point", "at": line.x[60], "fy": -1}]}))["default"]
    assert line.value[60] == pytest.approx(placed.reactions["left"]["fx"], rel=1e-8)
    assert line.error_estimate <= 1e-8


def test_the_throat_and_the_crescent():
    assert analyse(read_model(FAULTS / "throat-settlement.toml"))["default"].at(7)[
        "rotation"
    ] == pytest.approx(-0.00025)
    throat = read_model(FAULTS / "throat-traffic.toml")
    line = influence(throat, "H")
    assert line.extremes["max"]["value"] > 1.273957 > line.value[line.x < 17.1].max()
    assert envelope(throat).reactions["left"]["fx"]["max"]["value"] == pytest.approx(
        300 * line.value.max(), rel=1e-8
    )
    crescent = influence(read_model(FAULTS / "crescent.toml"), "left.fx")
    assert crescent.extremes["max"] == pytest.approx({"value": 0.99793014, "x": 20, "s": crescent.s[-1] / 2})
    assert crescent.error_estimate <= 1e-8
