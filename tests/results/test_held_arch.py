"""`lateral.held`: the arch cannot move out of its plane, and only its columns can."""

import numpy as np
import pytest
from helpers import model, tables
from scipy.optimize import brentq

from arch_fenicsx import InputError, Model, StabilityError, analyse, envelope, load_path
from arch_fenicsx.output.terminal import show

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

HELD = {"held": True}
BARE = {"area": 0.4, "inertia": 0.008, "depth": 0.5}
COLUMN = {"shape": "rectangle", "width": 0.1, "depth": 0.4}
STIFFNESS = 3e7 * 0.4 * 0.1**3 / 12
HEIGHT = 5
# The first root of tan x = x, of a strut that is clamped at one end and pinned at the other
CLAMPED_PINNED = brentq(lambda x: np.tan(x) - x, 4, 4.6)


def bridge(lateral, at=(10,), foot="rigid", weight=100, **changes):
    """The deck stands on columns, and its hinges leave each the whole of the load on it."""
    level = HEIGHT + 4 * (1 - (at[0] / 10 - 1) ** 2)
    given = tables(
        arch={"shape": "parabolic", "span": 20, "rise": 4},
        section=BARE,
        deck={"level": level, "section": BARE, "hinges": list(at)},
        column=[{"at": list(at), "section": COLUMN, "bottom": "pinned", "top": "pinned", "lateral": foot}],
        support=[{"on": "deck", "at": 0, "type": "pinned"}, {"on": "deck", "at": 20, "type": "roller"}],
        load=[{"type": "point", "on": "deck", "at": list(at), "fy": -weight}],
        analysis={"theory": "euler-bernoulli"},
        lateral=HELD | lateral,
    )
    return Model(**given | changes)


def test_a_held_arch_needs_no_lateral_constants_and_has_no_lateral_results(capsys):
    semicircle = {"arch": {"span": 20, "rise": 10}, "section": BARE | {"shear_area": 0.3}}
    held = model(**semicircle, lateral=HELD, traffic={"lane": 5})
    results = analyse(held)
    assert results["default"].lateral is None
    assert results["default"].reactions == analyse(model(**semicircle))["default"].reactions
    assert envelope(held).lateral is None
    show(results)
    said = " ".join(capsys.readouterr().out.split())
    assert "the arch held sideways and against twist all along" in said
    assert "Buckling out of the plane is not checked" not in said


@pytest.mark.parametrize(("foot", "root"), [("rigid", CLAMPED_PINNED), ("pinned", np.pi)])
def test_like_columns_on_a_held_arch_each_buckle_as_a_strut(foot, root):
    found = analyse(bridge({"buckling": 2}, at=(6, 14), foot=foot))["default"].lateral
    factor = root**2 * STIFFNESS / HEIGHT**2 / 100
    assert [mode["factor"] for mode in found.buckling] == pytest.approx([factor, factor], rel=1e-6)


def test_the_traffic_is_placed_over_the_column():
    found = envelope(bridge({"buckling": 1}, foot="pinned", traffic={"axles": [[0, 60]]}))
    (mode,) = found.lateral["buckling"]["all loads"]
    assert mode["factor"] == pytest.approx(np.pi**2 * STIFFNESS / HEIGHT**2 / 160, rel=1e-2)


def test_a_column_on_a_held_arch_vibrates_as_a_beam():
    analysis = {"theory": "euler-bernoulli", "gravity": 10}
    (mode,) = analyse(bridge({"frequencies": 1}, foot="pinned", analysis=analysis)).lateral["frequencies"]
    assert mode["frequency"] == pytest.approx(np.pi / 2 / HEIGHT**2 * np.sqrt(STIFFNESS / 0.1), rel=1e-6)


def test_a_bowed_column_on_a_held_arch_has_the_moment_of_a_strut(capsys):
    analysis = {"theory": "euler-bernoulli", "order": 2}
    bowed = bridge({"imperfection": 0.01}, foot="pinned", analysis=analysis, strength={"compression": 2e4})
    results = analyse(bowed)
    moments = results["default"].lateral["columns"][0]["extremes"]["Mn"]
    critical = np.pi**2 * STIFFNESS / HEIGHT**2
    largest = max(abs(end["value"]) for end in moments.values())
    assert largest == pytest.approx(100 * 0.01 / (1 - 100 / critical), rel=1e-6)
    assert not any("imperfection" in warning and "lateral" in warning for warning in results.warnings)
    show(results)
    assert f"{largest:.5g}" in capsys.readouterr().out


def test_an_envelope_finds_the_peak_of_a_bowed_column_between_its_ends():
    """Its mode is sin(k ξ) − ξ sin k. The moment at its clamped foot is only 2.4 % below that peak."""
    analysis = {"theory": "euler-bernoulli", "order": 2}
    found = envelope(bridge({"imperfection": 0.01}, analysis=analysis, strength={"compression": 2e4}))
    along = np.linspace(0, 1, 10001)
    amplitude = np.max(np.sin(CLAMPED_PINNED * along) - along * np.sin(CLAMPED_PINNED))
    critical = CLAMPED_PINNED**2 * STIFFNESS / HEIGHT**2
    moment = 100 * 0.01 / amplitude / (1 - 100 / critical)
    stress = 100 / (0.4 * 0.1) + moment / (0.4 * 0.1**2 / 6)
    assert found.columns[0]["extremes"]["utilisation"]["max"]["value"] == pytest.approx(
        stress / 2e4, rel=1e-6
    )


def test_the_messages_say_that_a_column_buckles():
    heavy = {"lateral": {}, "foot": "pinned", "weight": 500}
    assert "A column buckles out of its plane under" in " ".join(analyse(bridge(**heavy)).warnings)
    assert "A column buckles out of its plane at" in " ".join(load_path(bridge(**heavy), until=1.0).warnings)
    with pytest.raises(StabilityError, match="a column buckles out of its plane"):
        analyse(bridge(**heavy, analysis={"theory": "euler-bernoulli", "order": 2}))


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"brace": [{"at": 5}]}, r"brace\[1\]"),
        ({"load": [{"type": "point", "at": 6, "fz": 1}]}, r"load\[1\]"),
        ({"lateral": HELD | {"buckling": 1}}, "lateral.buckling"),
        ({"lateral": HELD | {"frequencies": 1}, "analysis": {"gravity": 10}}, "lateral.frequencies"),
        ({"lateral": HELD | {"imperfection": 0.01}, "analysis": {"order": 2}}, "lateral.imperfection"),
    ],
)
def test_what_needs_an_arch_that_moves_is_refused(changes, key):
    with pytest.raises(InputError, match=f"{key}: .*lateral.held holds the arch all along"):
        model(**{"lateral": HELD} | changes)
