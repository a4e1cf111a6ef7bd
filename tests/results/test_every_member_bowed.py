"""With `every_member`, each slender member gets the whole of the bow in its own first mode.

A pin-ended column with the force P and the bow e has the moment P e / (1 − P / P_cr) at its middle.
"""

import numpy as np
import pytest
from bridges import ON_DECK, rectangle

from arch_fenicsx import Model, analyse, check
from arch_fenicsx.analysis.cases.analysis import CaseAnalysis
from arch_fenicsx.analysis.cases.solving import solve_cases
from arch_fenicsx.analysis.envelope_analysis import EnvelopeAnalysis
from arch_fenicsx.analysis.traffic.members import member_ranges
from arch_fenicsx.analysis.traffic.ranges import Ranges
from arch_fenicsx.model.frame.scaled_arch import ScaledArch
from arch_fenicsx.model.model import structure_of
from arch_fenicsx.results.messages import Code

E = 3e7
BOW = 0.01
# The columns stand at x = 5 and 35, where the arch is 3.5 high.
HEIGHT = 9 - 3.5
ELSEWHERE = {Code.IMPERFECTION_ELSEWHERE, Code.LATERAL_IMPERFECTION_ELSEWHERE}


def bridge(sections, load=40, **changes):
    """Return a stocky arch, with two pin-ended columns of these sections."""
    pinned = {"top": "pinned", "bottom": "pinned", "lateral": "pinned"}
    return {
        "arch": {"shape": "parabolic", "span": 40, "rise": 8},
        "section": rectangle(2, 1.2),
        "material": {"E": E, "nu": 0.2},
        "supports": {"left": "clamped", "right": "clamped"},
        "deck": {"level": 9, "section": rectangle(1, 0.5)},
        "support": [{"on": "deck", "at": 0, "type": "pinned"}, {"on": "deck", "at": 40, "type": "roller"}],
        "column": [
            *(pinned | {"at": x, "section": section} for x, section in zip((5, 35), sections, strict=True)),
            {"at": 20, "section": rectangle(1, 1)},
        ],
        "load": [ON_DECK | {"value": -load}],
        "analysis": {"order": 2, "imperfection": BOW, "theory": "euler-bernoulli", "tolerance": 1e-4},
    } | changes


def scaled(tables):
    return ScaledArch(structure_of(Model(**tables)))


def bowed(tables):
    return solve_cases(CaseAnalysis(scaled(tables), every_member=True), checked=["default"]).record


def bow_moment(force, width, depth):
    critical = np.pi**2 * E * width * depth**3 / 12 / HEIGHT**2
    assert 1 < critical / force < 10
    return force * BOW / (1 - force / critical)


def largest(member, name):
    return max(member.extremes[name].ends.values(), key=lambda end: abs(end.value))


@pytest.mark.parametrize("unlike", [0, 1e-3])
def test_like_columns_each_get_the_whole_bow(unlike):
    depths = [0.15, 0.15 * (1 + unlike)]
    record = bowed(bridge([rectangle(0.4, depth) for depth in depths], strength={"compression": 3e4}))
    by_member = {}
    for case in record.candidates:
        by_member.setdefault(str(case.in_plane.bow.member), case)
    assert {"column[1]", "column[2]"} <= set(by_member) <= {"column[1]", "column[2]", "None"}
    for number, depth in enumerate(depths):
        column = by_member[f"column[{number + 1}]"].in_plane.columns[number]
        moment = bow_moment(column.extremes["N"].magnitude, 0.4, depth)
        assert column.extremes["M"].magnitude == pytest.approx(moment, rel=5e-3)
    assert not ELSEWHERE & {message.code for message in record.messages}


def test_the_weaker_column_governs_beside_waves_though_the_other_buckles_first():
    tables = bridge([rectangle(0.4, 0.15), rectangle(0.4, 0.151)], strength={"compression": 6e4})
    tables["column"][1]["strength"] = {"compression": 1e4}
    tables["analysis"]["imperfection_waves"] = 2
    plain = analyse(Model(**tables))
    assert plain["default"].utilisation["value"] < 1
    assert Code.IMPERFECTION_ELSEWHERE in {message.code for message in plain.record.messages}

    case = bowed(tables).cases["default"]
    force = case.in_plane.columns[1].extremes["N"].magnitude
    stress = force / (0.4 * 0.151) + bow_moment(force, 0.4, 0.151) / (0.4 * 0.151**2 / 6)
    assert case.utilisation.value == pytest.approx(stress / 1e4, rel=5e-3)
    assert case.utilisation.value > 1
    assert str(case.in_plane.bow.member) == "column[2]"


def test_a_column_that_only_the_traffic_makes_slender_gets_its_bow():
    sections = [rectangle(0.4, 0.15), rectangle(0.4, 0.17)]
    heavy_on_the_first = {"type": "point", "on": "deck", "at": 5, "fy": -400}
    tables = bridge(sections, strength={"compression": 3e4}, traffic={"axles": [[0, 300]]})
    tables["load"] = [heavy_on_the_first]
    tables["column"][1]["strength"] = {"compression": 5e3}
    analysis = EnvelopeAnalysis(scaled(tables), every_member=True)
    solved = analysis.solve_placements(analysis.combinations, None, only_checks=True)
    ranges = Ranges(analysis.arch, solved.superpositions)
    (column,) = member_ranges(analysis.structure, ranges, [analysis.structure.columns[1]], only_checks=True)
    found = column.ranges.extremes["utilisation"].max
    assert str(found.cause.bow.member) == "column[2]"

    def by_hand(x):
        axle = heavy_on_the_first | {"at": x, "fy": -300}
        perfect = tables["analysis"] | {"imperfection": 0}
        standing = tables | {"load": [heavy_on_the_first, axle], "traffic": None, "analysis": perfect}
        force = -analyse(Model(**standing))["default"].columns[1].extremes["N"]["min"]["value"]
        return (force / (0.4 * 0.17) + bow_moment(force, 0.4, 0.17) / (0.4 * 0.17**2 / 6)) / 5e3

    assert found.value == pytest.approx(max(map(by_hand, (32, 33, 34))), rel=1e-2)


def test_like_columns_each_get_the_whole_bow_sideways():
    """Each is compared with the bridge whose other column is stocky, so that its mode comes first."""
    widths = [0.12, 0.12001]
    stocky = rectangle(0.5, 0.4)
    asked = {"analysis": {"order": 2, "tolerance": 1e-6}, "lateral": {"imperfection": BOW}}
    sections = [rectangle(width, 0.4) for width in widths]
    analysis = EnvelopeAnalysis(scaled(bridge(sections, load=20, **asked)), every_member=True)
    states = analysis.lateral_states(analysis.combinations)
    ranges = Ranges(analysis.arch, states.superpositions)
    columns = member_ranges(analysis.structure, ranges, analysis.structure.columns[:2], states.superpositions)
    assert not states.findings.imperfect_elsewhere
    for number, column in enumerate(columns):
        alone = bridge([stocky, stocky], load=20, **asked)
        alone["column"][number]["section"] = sections[number]
        expected = analyse(Model(**alone))["default"].record.lateral.columns[number].extremes["Mn"].magnitude
        assert abs(largest(column.ranges, "Mn").value) == pytest.approx(expected, rel=2e-2)


def test_check_finds_the_column_that_fails_and_solves_it_again_for_its_report():
    tables = bridge([rectangle(0.4, 0.15), rectangle(0.4, 0.151)], strength={"compression": 6e4})
    tables["column"][1]["strength"] = {"compression": 1e4}
    assert analyse(Model(**tables))["default"].utilisation["value"] < 1
    item = check(Model(**tables | {"lateral": {"held": True}})).record.items["strength"]
    assert str(item.cause.bow.member) == "column[2]"
    force = -item.governing.concurrent["N"]
    stress = force / (0.4 * 0.151) + bow_moment(force, 0.4, 0.151) / (0.4 * 0.151**2 / 6)
    assert item.value == pytest.approx(stress / 1e4, rel=5e-3)
    assert item.state.case.utilisation.value == pytest.approx(item.value, rel=1e-4)


def test_columns_that_sway_together_lean_though_the_arch_has_waves():
    """The sway is the first mode, so without waves `analyse` takes it."""
    tables = bridge([rectangle(1, 1)] * 2, load=15, arch={"span": 40, "rise": 0}, section=rectangle(2, 3))
    tables["deck"]["level"] = 5
    tables["column"] = [{"at": [5, 10, 15, 20, 25, 30, 35], "section": rectangle(0.4, 0.1)}]
    tables["support"][0]["type"] = "roller"
    first_mode = analyse(Model(**tables))["default"].record
    tables["analysis"]["imperfection_waves"] = 1
    assert any("no imperfection to the sway" in text for text in analyse(Model(**tables)).warnings)

    swayed = bowed(tables | {"strength": {"compression": 3e4}}).cases["default"]
    assert str(swayed.in_plane.bow.member) == "sway"
    moments = [case.in_plane.columns[3].extremes["M"].magnitude for case in (swayed, first_mode)]
    assert moments[0] == pytest.approx(moments[1], rel=1e-3)
