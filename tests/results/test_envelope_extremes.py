"""Extremes between the samples, deflections, and where the traffic stands."""

import numpy as np
import pytest
from helpers import REFERENCE, example, model

from arch_fenicsx import Model, analyse, envelope, influence, read_model

BEAM = {
    "arch": {"span": 10, "rise": 0},
    "supports": {"left": "pinned", "right": "roller"},
    "load": [],
    "analysis": {"theory": "euler-bernoulli"},
}
EI = 3e7 * 0.8 * 0.5**3 / 12


def test_an_extreme_where_one_axle_is_on_the_section_and_one_on_the_end():
    gradient = 4 * 8 * (2 * 18.8 - 20) / 20**2
    peak = envelope(read_model(REFERENCE / "faults" / "tandem.toml")).extremes["N"]["max"]
    assert (peak["value"], peak["x"]) == pytest.approx(
        (600 * gradient / np.hypot(1, gradient), 18.8), rel=1e-10
    )


def test_the_extremes_of_a_line_are_not_only_samples():
    line = influence(model(**BEAM), "rotation", "left")
    place = 10 * (1 - 3**-0.5)
    assert line.extremes["min"] == pytest.approx(
        {"value": -100 / (9 * 3**0.5 * EI), "x": place, "s": place}, rel=1e-9
    )


def test_the_envelope_of_the_deflection():
    found = envelope(model(**BEAM, traffic={"axles": [[0, 40]], "lane": 3})).extremes["uy"]["min"]
    assert found["value"] == pytest.approx(-(40 * 1e3 / 48 + 5 * 3 * 1e4 / 384) / EI, rel=1e-10)
    assert found["axles"] == pytest.approx([5], abs=1e-4) and found["lane"] == [[0, pytest.approx(10)]]


@pytest.mark.parametrize(
    ("quantity", "end"), [("M", "min"), ("M", "max"), ("uy", "min"), ("stress_outer", "max")]
)
def test_the_stated_placement_gives_the_stated_value(quantity, end):
    tables = example("road-bridge")
    found = envelope(Model(**tables)).extremes[quantity][end]
    loads = [{"type": "point", "at": f"{x} m", "fy": "-300 kN"} for x in found["axles"] if 0 <= x <= 40]
    lane = {"type": "distributed", "direction": "y", "per": "projection", "value": "-27 kN/m"}
    loads += [lane | {"from": f"{start} m", "to": f"{stop} m"} for start, stop in found["lane"]]
    tables["load"] += [load | {"case": "traffic"} for load in loads]
    del tables["traffic"]
    placed = analyse(Model(**tables))[found["case"]].at(found["x"])
    assert placed[quantity] == pytest.approx(found["value"], rel=1e-9)
