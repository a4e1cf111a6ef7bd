"""An envelope's buckling factors are the least over all placements. `analyse` judges them, placed by hand."""

import tomllib

import numpy as np
import pytest
from helpers import REFERENCE, tables
from wobbly import DOWN, SPAN, wobbly

from arch_fenicsx import Model, analyse, envelope
from arch_fenicsx.analysis.envelope_analysis import EnvelopeAnalysis
from arch_fenicsx.model.frame.scaled_arch import ScaledArch
from arch_fenicsx.model.model import structure_of


def fault(name):
    return tomllib.loads((REFERENCE / "faults" / f"{name}.toml").read_text())


def by_hand(model, axles, lane):
    """The result with the traffic standing there."""
    traffic = model["traffic"]
    where = {"on": "deck"} if "deck" in model else {"face": traffic["face"]}
    loads = list(model["load"])
    for x, (_, weight) in zip(axles, traffic.get("axles", []), strict=False):
        if 0 <= x <= SPAN:
            loads.append(where | {"type": "point", "at": x, "fy": -weight})
    loads += [DOWN | where | {"value": traffic["lane"], "from": a, "to": min(b, SPAN)} for a, b in lane]
    others = {key: value for key, value in model.items() if key != "traffic"}
    return analyse(Model(**others | {"load": loads}))["default"]


def random_placement(model, random):
    traffic = model["traffic"]
    first, direction = random.uniform(0, SPAN), random.choice([-1, 1]).item()
    start, end = np.sort(np.clip(random.uniform(-0.4, 1.4, 2), 0, 1) * SPAN).tolist()
    lane = [(start, end)] if traffic.get("lane") and start < end else []
    return [first - direction * behind for behind, _ in traffic.get("axles", [])], lane


def least(modes):
    return modes[0]["factor"] if modes else np.inf


@pytest.mark.parametrize(
    ("name", "factor"), [("slender-leg", 0.675), ("under-slung", 7.97), ("weak-column", 3.526)]
)
def test_the_member_that_buckles_is_found(name, factor):
    model = fault(name)
    assert least(envelope(Model(**model)).buckling["all loads"]) == pytest.approx(factor, rel=1e-3)
    unasked = envelope(Model(**model | {"analysis": {}}))
    assert any(f"is {factor:.3g}" in warning for warning in unasked.warnings)
    assert not any("proven" in note for note in unasked.notes)


def test_the_first_entry_says_where_the_traffic_stands():
    model = fault("weak-column") | {"analysis": {"buckling": 2}}
    first, second = envelope(Model(**model)).to_dict()["buckling"]["all loads"]
    assert first["axles"] == pytest.approx([34.7], abs=0.1)
    assert "axles" not in second
    assert envelope(Model(**fault("under-slung"))).buckling["all loads"][0]["lane"] == [
        [0, pytest.approx(30)]
    ]


@pytest.mark.parametrize(
    ("kind", "seed"), [("frame", 2), ("gables", 3), ("girder", 3), ("spandrel", 2), ("bowstring", 2)]
)
def test_no_placement_by_hand_is_worse(kind, seed):
    model = wobbly(kind, seed)
    found = envelope(Model(**model))
    random = np.random.default_rng(seed)
    others = [by_hand(model, *random_placement(model, random)) for _ in range(5)]
    for own, plane in ((found, lambda result: result), (found.lateral, lambda result: result.lateral)):
        modes = own.buckling["all loads"]
        assert min(least(plane(other).buckling) for other in others) >= 0.99 * least(modes)
        if modes:
            there = by_hand(model, modes[0].get("axles", []), modes[0].get("lane", []))
            assert least(plane(there).buckling) == pytest.approx(least(modes), rel=1e-4)


def test_the_factor_falls_where_hangers_go_slack():
    """No influence line shows that, and they alone end at 47.7. The forces' own search is left out here."""
    model = wobbly("network", 3)
    del model["lateral"]
    model.pop("brace", None)
    stabilities, _, notes = EnvelopeAnalysis(ScaledArch(structure_of(Model(**model)))).buckling()
    factor = least(by_hand(model, [5.38], []).buckling)
    assert stabilities["all loads"].governing < 1.01 * factor < 43
    assert any("jumps where a bar goes slack" in note.text for note in notes)


def test_the_note_says_whether_a_factor_of_10_is_proven():
    sturdy = envelope(Model(**tables(traffic={"axles": [[0, 100]], "lane": 5})))
    assert any("That is proven" in note for note in sturdy.notes)

    # The bound loads both spans at once, and the one axle cannot.
    def gables(weight):
        return tables(
            arch={"shape": "polygon", "points": [[0, 0], [5, 3], [10, 0], [15, 3], [20, 0]]},
            support=[{"at": 10, "type": "pinned"}],
            load=[],
            traffic={"axles": [[0, weight]]},
        )

    factor = least(envelope(Model(**gables(1) | {"analysis": {"buckling": 1}})).buckling["all loads"])
    found = envelope(Model(**gables(factor / 10.5)))
    assert not any("buckling factor" in warning for warning in found.warnings)
    assert any("was searched" in note for note in found.notes)


def test_the_weakest_choice_is_found_with_its_own_worst_traffic():
    model = fault("weak-column")
    model["load"] += [
        {"type": "point", "on": "deck", "at": 5, "fy": -1500, "case": "left"},
        {"type": "point", "on": "deck", "at": 35, "fy": -20, "case": "right"},
    ]
    each = {side: {"default": 1, side: 1, "traffic": 1} for side in ("left", "right")}
    apart = envelope(Model(**model, combinations={f"with {side}": each[side] for side in each})).buckling
    either = envelope(
        Model(
            **model,
            alternatives={"crate": ["right", "left"]},
            combinations={"u": {"default": 1, "crate": 1, "traffic": 1}},
        )
    )
    assert apart["with left"][0]["axles"][0] < 10 < apart["with right"][0]["axles"][0]
    assert least(either.buckling["u"]) == pytest.approx(min(map(least, apart.values())), rel=1e-3)


def test_traffic_on_a_beam_tips_it_at_midspan():
    """Prandtl's load for a force at the middle of a narrow beam is 16.94 √(EI GJ) / L²."""
    section = {"area": 0.01, "inertia": 1e-3, "lateral_inertia": 1e-6, "torsion_constant": 4e-6}
    model = tables(
        arch={"span": 10, "rise": 0},
        section=section,
        supports={"left": "pinned", "right": "roller"},
        load=[],
        traffic={"axles": [[0, 1]], "face": "axis"},
        lateral={"buckling": 1},
        analysis={"theory": "euler-bernoulli"},
    )
    (first,) = envelope(Model(**model)).lateral["buckling"]["all loads"]
    assert first["factor"] == pytest.approx(16.94 * np.sqrt(3e7 * 1e-6 * 1.2e7 * 4e-6) / 100, rel=1e-3)
    assert first["axles"] == pytest.approx([5], abs=0.1)


def test_a_descent_along_a_flat_valley_settles():
    """A hanging arch buckles sideways at nearly the same factor under many placements."""
    model = tables(
        arch={"span": 20, "rise": -4},
        load=[DOWN | {"value": 50}],
        traffic={"axles": [[0, 200], [2, 100]], "lane": 10, "face": "axis"},
        lateral={"buckling": 1},
    )
    found = envelope(Model(**model))
    assert not [text for text in found.warnings if "settle" in text]
    (first,) = found.lateral["buckling"]["all loads"]
    standing = by_hand(model, first["axles"], first["lane"])
    assert first["factor"] == pytest.approx(least(standing.lateral["buckling"]), rel=1e-4)
    # Nelder and Mead's method, over the vehicle's place and the lane's end as standing loads, finds this.
    assert first["factor"] == pytest.approx(525.75, rel=1e-3)
