"""On a track with many patches, bounds spare most of the search. The worst placement must still be found."""

import numpy as np
import pytest
from helpers import model

from arch_fenicsx import envelope
from arch_fenicsx.analysis.traffic.bounds import Segments
from arch_fenicsx.analysis.traffic.lines import Lines
from arch_fenicsx.analysis.traffic.placing import Placer
from arch_fenicsx.analysis.traffic.unit_load import UnitLoad
from arch_fenicsx.analysis.traffic.vehicle import search
from arch_fenicsx.model.combinations import Placing
from arch_fenicsx.model.frame.scaled_arch import ScaledArch
from arch_fenicsx.model.model import structure_of

pytestmark = pytest.mark.filterwarnings("ignore")

BRIDGE = {
    "deck": {"section": {"shape": "rectangle", "width": 1, "depth": 0.3}, "hinges": [7]},
    "hanger": [{"at": [3, 6, 9, 12, 15], "to": [5, 4, 11, 10, 17], "area": 0.002}],
    "load": [],
    "output": {"at": [5], "deck": [6, 13.3]},
}
AXLES = [[0, 90], [1.3, 60], [4, 75]]


@pytest.fixture(scope="module")
def unit():
    return UnitLoad.solve(ScaledArch(structure_of(model(**BRIDGE))))


@pytest.fixture(scope="module")
def lines(unit):
    """Those of the bars, and of random sums of the fields at random sections."""
    random = np.random.default_rng(0)
    t = random.uniform(0, unit.part.last, 40)
    lines = Lines.listed(unit.at_sections(t, t > 0, random.normal(size=(40, 2, 6))), unit.ties())
    return lines.times(random.normal(size=lines.count))


def test_every_line_stays_within_its_bounds(unit, lines):
    segments = Segments(unit)
    places = np.random.default_rng(1).uniform(unit.part.first, unit.part.last, 3000)
    values = unit.values(lines, places, places > lines.section[:, None])
    lower, upper = (bound[:, segments.holding(places)] for bound in segments.bounds(lines))
    noise = unit.noise(lines)[:, None]
    assert (lower - noise <= values).all() and (values <= upper + noise).all()
    assert np.median((upper - lower) / np.abs(values).max(axis=1, keepdims=True)) < 0.2


@pytest.mark.parametrize("more", [{}, {"contact": 0.7, "to": 16}, {"clear": 0.5}])
def test_passing_over_trials_changes_no_effect(unit, lines, more, monkeypatch):
    (track,) = structure_of(model(**BRIDGE, traffic={"axles": AXLES, "lane": 6} | more)).tracks
    found = []
    for least_trials in (0, np.inf):
        monkeypatch.setattr(search, "PRUNING", search.Pruning(least_trials, few_windows=4, most_kept=0.5))
        found.append(Placer(unit, Placing(track)).worst(lines[:, None]).values.sum(axis=-1))
    pruned, whole = found
    assert pruned == pytest.approx(whole, rel=1e-6)


@pytest.mark.usefixtures("few_sections")
def test_a_lane_covers_every_other_span_of_a_continuous_beam():
    beam = {
        "arch": {"span": 20, "rise": 0},
        "support": [{"at": [5, 10, 15], "type": "roller"}],
        "analysis": {"theory": "euler-bernoulli"},
    }
    found = envelope(model(**beam, load=[], traffic={"lane": 1}, output={"at": [5]})).stations[0]["M"]["min"]
    assert np.ravel(found["lane"]) == pytest.approx([0, 10, 15, 20], abs=1e-6)
    # This is from the equation of three moments.
    assert found["value"] == pytest.approx(-27 / 224 * 5**2, rel=1e-7)
