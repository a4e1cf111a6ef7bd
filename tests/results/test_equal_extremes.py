"""Among equals the first is reported, and a mirrored model mirrors everything else."""

import numpy as np
import pytest
from helpers import example, model, tables
from round_off import governing

from arch_fenicsx import Model, analyse, envelope, influence
from arch_fenicsx.numerics.piecewise import Piecewise, gauss, spread

SPAN = 20
# What a mirror leaves as it is. V and ux change their signs.
EVEN = ("N", "M", "uy", "stress_outer", "stress_inner")


@pytest.mark.parametrize("noise", [-1e-11, 0, 1e-11])
def test_the_first_of_two_peaks_whichever_round_off_favours(noise):
    nodes = np.array([0, 0.2, 0.25 - 2e-6, 0.4, 0.5, 0.6, 0.8, 1])  # one lies on the first peak's flank
    t = spread(nodes, gauss(16)[0])
    curve = Piecewise.through(nodes, np.sin(2 * np.pi * t) ** 2 * (1 + noise * t))
    assert curve.extremes()[1][1] == pytest.approx(0.25, abs=1e-8)


@pytest.mark.parametrize("noise", [-1e-10, 1e-10])
def test_the_road_bridge_whichever_side_round_off_favours(noise):
    bridge = example("road-bridge")
    bridge["section"]["depth"][2][1] = f"{1.3 * (1 + noise)!r} m"
    found = envelope(Model(**bridge))
    assert found.extremes["M"]["max"]["x"] == pytest.approx(13.1, abs=0.05)
    assert all(end["x"] <= 20 for name in EVEN for end in found.extremes[name].values())
    assert found.stations[2]["M"]["max"]["axles"] == pytest.approx([20, 18.8])


@pytest.mark.parametrize("noise", [-1e-11, 1e-11])
def test_cases_combinations_lines_and_the_critical_force(noise):
    loads = [{"type": "point", "at": 5, "fy": -10}, {"type": "point", "at": 15, "fy": -10 * (1 + noise)}]
    combinations = {"first": {"default": 1}, "second": {"default": 1 + noise}}
    arch = model(load=loads, combinations=combinations, analysis={"buckling": 1})
    results = analyse(arch)
    assert results["first"].extremes["M"]["max"]["x"] == pytest.approx(5)
    assert results["first"].critical_force["x"] < 10
    for extremes in (governing(results), envelope(arch).extremes):
        assert {end["case"] for ends in extremes.values() for end in ends.values()} == {"first"}
    assert influence(arch, "M", 10 + noise).extremes["min"]["x"] < 10


def random_pair(seed):
    """A lopsided arch and its mirror image."""
    random = np.random.default_rng(seed)
    at, fx, depth, behind = random.uniform([2, -20, 0.55, 1], [9, 20, 0.8, 3]).tolist()
    supports = ["clamped", str(random.choice(["pinned", "clamped"]))]
    return [
        Model(
            **tables(
                section={
                    "shape": "rectangle",
                    "width": 0.8,
                    "depth": list(zip(("left", "right"), [depth, 0.5][::way], strict=True)),
                },
                supports=dict(zip(("left", "right"), supports[::way], strict=True)),
                load=[{"type": "point", "at": at if way == 1 else SPAN - at, "fx": way * fx, "fy": -40}],
                traffic={"axles": [[0, 60], [behind, 35]], "lane": 4},
            )
        )
        for way in (1, -1)
    ]


@pytest.mark.parametrize("seed", range(2))
def test_a_mirrored_model_mirrors_every_place_and_placement(seed):
    pair = random_pair(seed)
    (case, mirrored_case), (found, mirrored) = (
        (analyse(each)["default"] for each in pair),
        map(envelope, pair),
    )
    ranges = [(case.extremes, mirrored_case.extremes), (found.extremes, mirrored.extremes)]
    # At an end, an axle on the support does nothing, so that placements are equal.
    ranges += list(zip(found.along, reversed(mirrored.along), strict=True))[5:-5:6]
    for one, other in ranges:
        for name in EVEN:
            for end, stated in one[name].items():
                image = other[name][end]
                assert image["value"] == pytest.approx(stated["value"], rel=1e-7, abs=1e-12)
                assert SPAN - image.get("x", SPAN) == pytest.approx(stated.get("x", 0), abs=2e-3)
                for key, order in (("axles", 1), ("lane", -1)):
                    places = SPAN - np.ravel(image.get(key, []))[::order]
                    assert places == pytest.approx(np.ravel(stated.get(key, [])), abs=2e-3)
