"""The shortcuts of the search for the worst placements: each saves its work, and changes no result."""

import numpy as np
import pytest
from bridges import ON_DECK, bowstring, point, rectangle

from arch_fenicsx import Model, analyse, check
from arch_fenicsx.analysis.envelope_analysis import EnvelopeAnalysis
from arch_fenicsx.analysis.nonlinear_envelope import forecast, nearby
from arch_fenicsx.analysis.nonlinear_envelope.states import States
from arch_fenicsx.analysis.traffic.moves import passage
from arch_fenicsx.analysis.traffic.ranges import Ranges
from arch_fenicsx.model.frame.scaled_arch import ScaledArch
from arch_fenicsx.model.model import structure_of

AXLE = 300


def analysis_of(tables):
    return EnvelopeAnalysis(ScaledArch(structure_of(Model(**tables))))


def with_an_axle(tables, x, weight=AXLE):
    loads = [*tables["load"], point("deck", x, fy=-weight)]
    return analyse(Model(**tables | {"traffic": None, "load": loads}))["default"]


def calls_of(monkeypatch, owner, name):
    """Return a list that gets the arguments of each call."""
    calls = []
    original = getattr(owner, name)

    def recorded(*arguments, **keywords):
        calls.append(arguments)
        return original(*arguments, **keywords)

    monkeypatch.setattr(owner, name, recorded)
    return calls


def test_one_mesh_comes_to_resolve_a_mode_between_hangers(monkeypatch):
    tables = bowstring(
        section=rectangle(0.5, 0.2),
        traffic={"axles": [[0, AXLE]]},
        analysis={"order": 2, "imperfection": 0.03},
    )
    states = States(analysis_of(tables).combinations)
    family, _ = states.families_of(0)
    *to_learn_from, last = passage(states.track_of(family), 5)
    for placement in to_learn_from:
        states.solve(family, placement)
    on_two_meshes = calls_of(monkeypatch, nearby, "first_order")
    for family in states.families_of(0):
        states.solve(family, last)
    assert not on_two_meshes

    by_hand = with_an_axle(tables, last.axle_x[0])
    (solved,) = (each for each in states.all[-2:] if each.deformed.imperfection_size == by_hand.imperfection)
    assert solved.response.ties.ravel() == pytest.approx([bar["force"] for bar in by_hand.hangers], rel=1e-7)


def test_slack_hangers_share_their_tangents(monkeypatch, few_sections):
    feet = np.array([10, 20])
    crossing = {"at": [*feet, *feet], "to": [*(feet + 4), *(feet - 4)]}
    tables = bowstring(
        hanger=[crossing | {"area": 1e-3, "E": 2e8, "tension_only": True}],
        load=[ON_DECK | {"value": -3}],
        traffic={"axles": [[0, AXLE]]},
        analysis={"tolerance": 1e-6},
    )
    analysis = analysis_of(tables)
    tangents = calls_of(monkeypatch, forecast, "TangentLines")
    solved = analysis.solve_placements(analysis.combinations, None)
    slack = [tuple(placed.response.ties.ravel() < 1e-6 * AXLE) for (placed,) in tangents]
    assert solved.settled and len(slack) == len(set(slack)) > 1

    greatest = [bar.values["force"].max.value for bar in Ranges(analysis.arch, solved.superpositions).bars()]
    by_hand = [[bar["force"] for bar in with_an_axle(tables, x).hangers] for x in np.arange(1, 30)]
    assert greatest == pytest.approx(np.max(by_hand, axis=0), rel=0.01)


def test_a_rating_searches_once_more_if_its_placement_stays(monkeypatch, few_sections):
    tables = bowstring(
        section=rectangle(0.5, 0.25),
        hanger=[{"at": [15], "area": 1e-3, "E": 2e8, "strength": 4e5}],
        traffic={"axles": [[0, AXLE]]},
        lateral={"held": True},
        analysis={"order": 2, "tolerance": 1e-6},
    )
    searches = calls_of(monkeypatch, EnvelopeAnalysis, "solve_placements")
    factor = check(Model(**tables)).to_dict()["rating"]["factor"]
    multiples = [combinations.choices[0].traffic.axles for _, combinations, *_ in searches]
    assert multiples == [1, 0, factor]
    assert with_an_axle(tables, 15, factor * AXLE).utilisation["value"] == pytest.approx(1, abs=2e-4)
