"""Ratings of network arches with slack hangers, against the traffic placed by hand. In kN and m."""

import numpy as np
import pytest
from bridges import ON_DECK, bowstring, point, rectangle
from scipy.optimize import minimize_scalar

from arch_fenicsx import Model, analyse, envelope
from arch_fenicsx.analysis import rating
from arch_fenicsx.analysis.envelope_analysis import EnvelopeAnalysis
from arch_fenicsx.analysis.traffic import members
from arch_fenicsx.model.frame.scaled_arch import ScaledArch
from arch_fenicsx.model.model import structure_of

FEET = np.array([8, 15, 22])
ONE_AXLE = [[0, 300]]


def network(arch_depth, deck_depth, lean, dead, axles, arch=1e6, deck=1e6, hangers=1e8):
    """Return its tables. The last three arguments are strengths."""
    crossing = {"at": [*FEET, *FEET], "to": [*(FEET + lean), *(FEET - lean)]}
    return bowstring(
        section=rectangle(0.4, arch_depth),
        strength={"compression": arch},
        deck={"section": rectangle(0.6, deck_depth), "strength": {"compression": deck}},
        hanger=[crossing | {"area": 1e-3, "E": 2e8, "tension_only": True, "strength": hangers}],
        load=[ON_DECK | {"value": -dead}],
        traffic={"axles": axles},
        analysis={"tolerance": 1e-6},
    )


def by_hand(tables, multiple, x):
    """Return the utilisation with a multiple of the vehicle travelling to the right, and its front at x."""
    axles = [
        point("deck", x - behind, fy=-multiple * weight) for behind, weight in tables["traffic"]["axles"]
    ]
    return analyse(Model(**tables | {"traffic": None, "load": tables["load"] + axles})).utilisation["value"]


# Each model, the member that governs, and the stretch in which dense placements find the worst one
CASES = {
    "a hanger": (network(0.325, 0.707, 2.78, 5.02, ONE_AXLE, hangers=1.68e5), "hanger", (9, 10)),
    "a kink where a hanger goes slack": (
        network(0.309, 0.701, 2.26, 15.8, [[0, 300], [2, 150]], arch=2.736e4),
        "arch",
        (7.8, 8.6),
    ),
    "a hump with another hanger slack": (
        network(0.336, 0.485, 3.61, 11.2, ONE_AXLE, arch=2.287e4),
        "arch",
        (6.8, 7.7),
    ),
    "a peak between two sections": (
        network(0.488, 0.372, 3.54, 23.9, ONE_AXLE, deck=3.788e4),
        "deck",
        (3.8, 4.8),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_trial_finds_the_worst_placement_closely_enough_for_a_rating(name, monkeypatch):
    """One trial stands for the whole envelope, which takes ten times as long."""
    monkeypatch.setattr(members, "SAMPLING", members.Sampling(sections=21))
    tables, member, stretch = CASES[name]
    found = rating._at(EnvelopeAnalysis(ScaledArch(structure_of(Model(**tables)))), 1).utilisation
    assert str(found.location.member).startswith(member)
    worst = minimize_scalar(lambda x: -by_hand(tables, 1, x), bounds=stretch, options={"xatol": 2e-3})
    assert by_hand(tables, 1 - 1e-4, worst.x) < found.value < by_hand(tables, 1 + 1e-4, worst.x)


def test_a_rating_is_close_though_the_permanent_load_uses_most_of_the_strength(monkeypatch):
    monkeypatch.setattr(members, "SAMPLING", members.Sampling(sections=7))
    tables = bowstring(
        hanger=[{"at": [15], "area": 1e-3, "E": 2e8, "tension_only": True, "strength": 3e5}],
        traffic={"axles": [[0, 10]]},
        analysis={"tolerance": 1e-6},
    )
    used = by_hand(tables, 1, 15)
    tables["hanger"][0]["strength"] *= used * (1 + 1e-4)
    factor = envelope(Model(**tables)).rating["factor"]
    assert by_hand(tables, factor * (1 - 2e-4), 15) < 1 < by_hand(tables, factor * (1 + 2e-4), 15)
