"""Envelopes whose effects do not add up, against `analyse` with the traffic placed by hand."""

import numpy as np
import pytest
from helpers import tables
from placed_by_hand import (
    BETWEEN_STATIONS,
    DEAD,
    ON_GROUND,
    RIBBON,
    placed,
    random_placement,
    shortfall,
    vehicle,
)

from arch_fenicsx import Model, StabilityError, envelope
from arch_fenicsx.analysis.nonlinear_envelope import promises, tuning
from arch_fenicsx.analysis.traffic import members

TUBE = {
    "section": {"shape": "tube", "diameter": 0.273, "wall": 0.01},
    "material": {"E": 2.1e8, "nu": 0.3},
}
IMPERFECT = tables(
    **TUBE,
    arch={"shape": "parabolic", "span": 30, "rise": 6},
    load=[DEAD | {"value": -6}],
    traffic={"axles": [[0, 8], [2, 4]]},
    analysis={"order": 2, "imperfection": 0.06, "tolerance": 1e-5},
)


@pytest.fixture
def few_sections(monkeypatch):
    """The time grows with the sections, and the method does not change."""
    monkeypatch.setattr(members, "SAMPLING", members.Sampling(sections=7))


def beside(model, x):
    """The vehicle's first axle just left and just right of each x."""
    return [(vehicle(model, at + side), []) for at in x for side in (-1e-7, 1e-7)]


def assert_covers(found, model, placements):
    worst = max(shortfall(found, placed(model, *placement)) for placement in placements)
    assert worst[0] < 0.01, worst


def assert_solved(model, found, x, name):
    result = placed(model, found.get("axles", ()), found.get("lane", ()))
    stations = [result.at(at) for at in np.clip([x - 1e-9, x + 1e-9], 0, model["arch"]["span"]).tolist()]
    for key, value in ({name: found["value"]} | found["with"]).items():
        peak = max(abs(end["value"]) for end in result.extremes[key].values())
        missed = min(abs(station[key] - value) for station in stations)
        assert missed <= model["analysis"].get("tolerance", 1e-8) * peak


def test_between_the_stations():
    found = envelope(Model(**BETWEEN_STATIONS))
    x = [row["x"] for row in found.along]
    assert_covers(found, BETWEEN_STATIONS, beside(BETWEEN_STATIONS, [*x[1::11], 0.9, 7.7, 13.93]))
    for row in found.along[5::30]:
        assert_solved(BETWEEN_STATIONS, row["M"]["min"], row["x"], "M")
    assert found.extremes["M"]["max"]["x"] < 14 and found.extremes["uy"]["min"]["x"] <= 14
    assert not found.warnings


@pytest.mark.parametrize("model", [RIBBON, ON_GROUND], ids=["ribbon", "ground"])
def test_it_covers_any_placement_and_reports_solved_ones(model, few_sections):
    found, random = envelope(Model(**model)), np.random.default_rng(3)
    placements = [random_placement(model, random) for _ in range(8)]
    placements += beside(model, [row["x"] for row in found.along[1:4]])
    # The stated placements, with every axle and edge moved a little
    span = model["arch"]["span"]
    for row in found.along[1:4]:
        for stated in row["M"].values():
            lane = np.clip(np.ravel(stated.get("lane", [])) + random.normal() * span / 50, 0, span)
            axles = np.add(stated.get("axles", []), random.normal() * span / 100)
            placements.append((axles.tolist(), [(a, b) for a, b in lane.reshape(-1, 2).tolist() if a < b]))
    assert_covers(found, model, placements)
    for peak in found.extremes["M"].values():
        assert_solved(model, peak, peak["x"], "M")
    assert not found.warnings


def test_both_signs_of_an_imperfection(few_sections):
    found, random = envelope(Model(**IMPERFECT)), np.random.default_rng(5)
    assert_covers(found, IMPERFECT, [random_placement(IMPERFECT, random) for _ in range(6)])
    peak = max(found.extremes["M"].values(), key=lambda end: abs(end["value"]))
    assert_solved(IMPERFECT, peak, peak["x"], "M")
    assert peak["imperfection"] == placed(IMPERFECT, peak["axles"]).imperfection
    assert peak["x"] < 15


def test_a_placement_that_snaps_the_arch_is_refused(few_sections):
    """The snapped arch hangs stably, and Newton's method from a neighbour could find it."""
    shallow = tables(
        **TUBE, arch={"span": 20, "rise": 0.4}, load=[], analysis={"order": 2, "tolerance": 1e-5}
    )
    shallow |= {"traffic": {"axles": [[0, 150]]}}
    placed(shallow, [0.5])
    with pytest.raises(StabilityError):
        placed(shallow, [10])
    with pytest.raises(StabilityError, match="with its traffic"):
        envelope(Model(**shallow))


def test_a_search_that_gives_up_says_so(few_sections, monkeypatch):
    monkeypatch.setattr(promises, "PATIENCE", tuning.Patience(max_rounds=0))
    with pytest.warns(UserWarning, match="did not settle"):
        assert not any("searched" in note for note in envelope(Model(**BETWEEN_STATIONS)).notes)
