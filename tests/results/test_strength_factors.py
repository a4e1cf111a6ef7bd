"""`strength.factors`, against the statics of a simple beam, and against strengths that are scaled by hand."""

import pytest
from helpers import model

from arch_fenicsx import InputError, analyse, envelope, load_path, plot

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# The beam's resistance to bending, and the moments at midspan of its dead load and of its axle
RESISTANCE = 2e4 * 0.8 * 0.5**2 / 6
DEAD = 4 * 20**2 / 8
AXLE = 10 * 20 / 4


def beam(factors, **changes):
    given = {
        "arch": {"span": 20, "rise": 0},
        "supports": {"left": "pinned", "right": "roller"},
        "load": [{"type": "distributed", "direction": "down", "per": "length", "value": 4, "case": "dead"}],
        "traffic": {"axles": [[0, 10]]},
        "combinations": {"long": {"dead": 1.35}, "short": {"dead": [1.35, 1], "traffic": 1.5}},
        "strength": {"compression": 2e4, "factors": factors},
    }
    return model(**given | changes)


def test_each_combination_has_its_own_strength_and_a_load_case_the_full_one():
    results = analyse(beam({"LONG": 0.6, "short": 0.9}))
    for name, value in {"dead": 1, "long": 1.35 / 0.6, "short": 1.35 / 0.9}.items():
        assert results[name].utilisation["value"] == pytest.approx(value * DEAD / RESISTANCE)
        assert results[name].at("midspan")["utilisation"] == pytest.approx(value * DEAD / RESISTANCE)


@pytest.mark.parametrize(("order", "tolerance"), [(1, 1e-6), (2, 2e-3)])
def test_the_lighter_combination_governs_and_the_other_gives_the_rating(order, tolerance):
    found = envelope(beam({"long": 0.6, "short": 0.9}, analysis={"order": order}))
    assert found.utilisation["case"] == "long"
    assert found.utilisation["value"] == pytest.approx(1.35 * DEAD / (0.6 * RESISTANCE), rel=tolerance)
    assert found.utilisation["with"]["M"] == pytest.approx(1.35 * DEAD, rel=tolerance)
    rating = (0.9 * RESISTANCE - 1.35 * DEAD) / (1.5 * AXLE)
    assert found.rating["factor"] == pytest.approx(rating, rel=tolerance)


def test_a_path_uses_up_the_strength_of_its_combination():
    path = load_path(beam({"long": 0.6}), "long", until=2.0)
    assert path.utilisation["factor"] == pytest.approx(0.6 * RESISTANCE / (1.35 * DEAD), rel=2e-3)


@pytest.mark.parametrize("deck_has_its_own", [False, True])
def test_it_reaches_the_members_that_inherit_the_table_and_no_bar(deck_has_its_own):
    def bowstring(strength):
        section = {"shape": "rectangle", "width": 0.8, "depth": 0.5}
        deck = {"section": section, "strength": {"compression": 2e4} if deck_has_its_own else None}
        found = envelope(
            model(
                supports={"left": "pinned", "right": "roller"},
                deck=deck,
                hanger=[{"at": [7, 13], "area": 0.01, "strength": 2e5}],
                combinations={"uls": {"default": 1}},
                strength=strength,
            )
        )
        own = [found.extremes, found.deck["extremes"], found.hangers[0]]
        return [each["utilisation"]["max"]["value"] for each in own]

    by_hand = bowstring({"compression": 1e4, "shear": 500})
    assert bowstring({"compression": 2e4, "shear": 1000, "factors": {"uls": 0.5}}) == pytest.approx(by_hand)


def test_the_interaction_diagram_gives_the_same_utilisation():
    weak = beam({"long": 0.6, "short": 0.9})
    for result in (analyse(weak)["long"], envelope(weak)):
        labels = [text.get_text() for text in plot(result, "interaction").axes[0].texts]
        assert labels[0].startswith(f"{1.35 * DEAD / (0.6 * RESISTANCE):.3g}: N = 0, M = 270")


def test_a_name_that_is_no_combination_is_refused_and_one_left_out_is_noted():
    with pytest.raises(InputError, match=r"strength.factors.dead: 'dead' is no combination"):
        beam({"dead": 0.6})
    with pytest.raises(InputError, match=r"strength.factors.long: 0 must be positive"):
        beam({"long": 0})
    with pytest.raises(InputError, match="A name with a dot needs quotes"):
        beam({"6": {"10a": 0.6}})
    assert "strength.factors leaves out 'short', where the factor is 1." in analyse(beam({"long": 0.6})).notes
