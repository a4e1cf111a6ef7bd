"""Ties that only pull, against the same arch with the slack ones taken out."""

import numpy as np
import pytest
from deforming import asking, beam, point, reference, solved, times
from placed_by_hand import placed, shortfall

from arch_fenicsx import InputError, MechanismError, Model, analyse, envelope, influence, load_path

WIRES = reference("corrected/slack-wires")[0]


def with_ties(tables, **changes):
    return tables | {"tie": [tie | changes for tie in tables["tie"]]}


def limit(tables):
    return load_path(Model(**tables), until="critical").critical["factor"]


def test_the_limit_load_with_a_slack_wire():
    assert limit(WIRES) == pytest.approx(2.34765142, rel=1e-8)


@pytest.mark.parametrize("command", [analyse, envelope, load_path, lambda model: influence(model, "H")])
def test_every_command_warns_of_a_compressed_tie(command):
    with pytest.warns(UserWarning, match="in compression .* tension_only"):
        command(Model(**with_ties(WIRES, tension_only=False)))


def test_there_are_no_influence_lines():
    with pytest.raises(InputError, match="goes slack"):
        influence(Model(**WIRES), "H")


@pytest.mark.parametrize("seed", range(4, 12))
def test_removing_the_slack_ties_changes_nothing(seed):
    random = np.random.default_rng(seed)
    ends = np.column_stack([random.uniform(0, 9, 5), random.uniform(13, 24, 5)])
    ties = [{"from": a, "to": b, "area": 1e-4, "tension_only": True} for a, b in ends.tolist()]
    load = [*WIRES["load"][:1], point(random.uniform(2, 22), fy=-5, fx=random.normal())]
    material = WIRES["material"] | {"density": 7.85}
    tables = WIRES | {"tie": ties, "load": load, "material": material}
    tables = asking(
        tables, order=1 + seed % 2, frequencies=2, mass="default", gravity=9.81, buckling=2 - seed % 2 * 2
    )
    results = analyse(Model(**tables))
    forces = np.array([tie["force"] for tie in results["default"].ties])
    assert forces.min() == 0 < forces.max()

    taut = [tie | {"tension_only": False} for tie, force in zip(ties, forces, strict=True) if force]
    expected = analyse(Model(**tables | {"tie": taut}))
    assert [tie["force"] for tie in expected["default"].ties] == pytest.approx(forces[forces > 0], rel=1e-6)
    for key, found, true in (
        ("M", results["default"].stations, expected["default"].stations),
        ("factor", results["default"].buckling or [], expected["default"].buckling or []),
        ("frequency", results.frequencies, expected.frequencies),
    ):
        assert [row[key] for row in found] == pytest.approx([row[key] for row in true], rel=1e-6)


def with_a_wire(start, end, *loads):
    wire = {"from": start, "to": end, "area": 2e-5, "tension_only": True}
    return asking(WIRES | {"tie": [wire], "load": [WIRES["load"][0], *loads]}, buckling=0)


def force(tables, factor):
    return solved(asking(times(tables, factor), order=2)).ties[0]["force"]


def test_a_wire_that_goes_slack_on_the_way_ends_as_if_it_were_never_there():
    wired = with_a_wire(2.6, 22, point(12, fy=-2.4), point(5, fy=-0.44))
    assert force(wired, 0.1) > 0 == force(wired, 1.89)
    assert limit(wired) == pytest.approx(limit(wired | {"tie": []}), rel=1e-7)


def test_an_arch_that_needs_its_wire_gives_way_where_that_goes_slack():
    wired = with_a_wire(2.8, 14.3, point(12, fy=-1.6), point(5, fy=-0.04))
    critical = limit(wired)
    assert critical > limit(wired | {"tie": []})
    # The force falls linearly to 0 there.
    assert force(wired, critical * (1 - 2e-5)) / force(wired, critical * (1 - 1e-5)) == pytest.approx(2, 1e-2)


def test_a_slack_tie_that_leaves_a_mechanism_is_named():
    lifted = WIRES | {
        "arch": WIRES["arch"] | {"hinges": ["crown"]},
        "supports": {"left": "pinned", "right": "roller"},
        "tie": [{"area": 1e-3, "tension_only": True}],
    }
    assert solved(lifted).ties[0]["force"] == pytest.approx((2 + 1.5 / 2) * 24**2 / 8 / 6)
    with pytest.raises(MechanismError, match=r"tie\[1\] goes slack"):
        solved(times(lifted, -1))


def test_a_prestressed_tie_goes_slack_when_its_prestress_is_used_up():
    """A bar and a tie side by side, equally stiff"""
    for push, left in ((1, 0.5), (3, 0)):
        tie = {"area": 1e4, "prestress": 2, "tension_only": True}
        strut = beam(
            point(fx=-push), left="pinned", right="roller", theory="euler-bernoulli", order=1, tie=[tie]
        )
        assert solved(strut).ties[0]["force"] == pytest.approx(left)


def test_an_envelope_covers_the_placements_with_slack_ties(few_sections):
    tables = asking(WIRES | {"traffic": {"axles": [[0, 8]]}}, buckling=0, tolerance=1e-6)
    found = envelope(Model(**tables))
    assert found.ties[1]["force"]["min"]["value"] == 0 < found.ties[1]["force"]["max"]["value"]
    assert max(shortfall(found, placed(tables, [x]))[0] for x in (1.3, 5.5, 11, 16.1, 19, 22.7)) < 0.01
