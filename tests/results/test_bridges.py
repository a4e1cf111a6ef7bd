"""Decks, hangers, columns and inner supports, against reference values, closed forms and statics."""

import json
import math
import re
import tomllib
from functools import cache

import numpy as np
import pytest
from bridges import ON_DECK, bowstring, point, random_bridge, rectangle, spandrel, under
from helpers import REFERENCE, assert_matches, tables

from arch_fenicsx import InputError, MechanismError, Model, analyse, envelope, influence, load_path

TRAFFIC = {"axles": [[0, 100], [2, 60]], "lane": 8}


@pytest.mark.parametrize("file", sorted((REFERENCE / "frames").glob("*.json")), ids=lambda file: file.stem)
def test_reference_values(file):
    found = analyse(Model(**tomllib.loads(file.with_suffix(".toml").read_text()))).to_dict()
    assert_matches(found | found["results"]["default"], json.loads(file.read_text()), 1e-7)


@pytest.mark.parametrize("seed", range(9))
def test_equilibrium_reciprocity_and_mirror_symmetry(seed):
    (bridge, image), (a, b) = random_bridge(seed), np.random.default_rng(seed).uniform(1, 29, 2)
    down, sideways = under(bridge, point("deck", a, fy=-1)), under(bridge, point("arch", b, fx=1))
    for result, load, place in ((down, -1j, down.deck.at(a)), (sideways, 1, sideways.at(b))):
        prop = complex(bridge["support"][0]["at"][0], bridge["deck"]["level"])
        places = np.array([0, 30, prop, complex(place["x"], place["y"])])
        reactions = [*result.reactions.values(), *result.supports]
        forces = np.array([*(complex(each["fx"], each["fy"]) for each in reactions), load])
        assert abs(forces.sum()) < 1e-8 and abs((places.conj() * forces).imag.sum()) < 1e-7
    size = abs(down.deck.at(a)["uy"] * sideways.at(b)["ux"]) ** 0.5
    assert down.at(b)["ux"] == pytest.approx(-sideways.deck.at(a)["uy"], abs=1e-7 * size)

    mirrored = under(image, point("deck", 30 - a, fy=-1))
    for own, other in ((down, mirrored), (down.deck, mirrored.deck)):
        for name, sign in (("N", 1), ("V", -1), ("M", 1)):
            assert own.at(b)[name] == pytest.approx(sign * other.at(30 - b)[name], abs=1e-7)
    assert [each["force"] for each in down.hangers] == pytest.approx(
        [each["force"] for each in mirrored.hangers], abs=1e-7
    )


@pytest.mark.parametrize("seed", range(6))
def test_influence_lines_against_placing_the_load(seed):
    bridge, section = random_bridge(seed)[0], 4.3 + 3 * seed
    readers = {
        ("M", section, "arch"): lambda result: result.at(section)["M"],
        ("V", section, "deck"): lambda result: result.deck.at(section)["V"],
        ("uy", section, "deck"): lambda result: result.deck.at(section)["uy"],
        ("support[1].fy",): lambda result: result.supports[0]["fy"],
    }
    if bridge["hanger"]:
        readers["hanger[3]",] = lambda result: result.hangers[2]["force"]
    if bridge["column"]:
        readers["N", "left", "column[2]"] = lambda result: result.columns[1].stations[0]["N"]
    loaded_at = cache(lambda x: under(bridge, point("deck", x, fy=-1)))
    for arguments, read in readers.items():
        line = influence(Model(**bridge), *arguments)
        for i in (17, 110, -12):
            expected = read(loaded_at(line.x[i]))
            assert line.value[i] == pytest.approx(expected, abs=1e-7 * np.abs(line.value).max())


def placed(bridge, found):
    start, end = bridge["deck"].get("from", 0), bridge["deck"].get("to", 30)
    axles = zip(found.get("axles", []), TRAFFIC["axles"], strict=False)
    loads = [point("deck", x, fy=-weight) for x, (_, weight) in axles if start <= x <= end]
    loads += [ON_DECK | {"value": -TRAFFIC["lane"], "from": a, "to": b} for a, b in found.get("lane", [])]
    return under(bridge, *bridge["load"], *loads)


SLACK = [{"at": [10, 20], "to": [17, 13], "area": 2e-3, "E": 2e8, "tension_only": True}]


@pytest.mark.parametrize(
    ("bridge", "slack"),
    [
        (bowstring(), 1e-7),
        (spandrel(), 1e-7),
        (bowstring(hanger=SLACK, load=[ON_DECK | {"value": -1}], analysis={"tolerance": 1e-6}), 1e-2),
        (bowstring(analysis={"order": 2, "tolerance": 1e-6}), 1e-2),
    ],
    ids=["bowstring", "spandrel", "slack hangers", "second order"],
)
def test_an_envelope_is_reached_and_not_passed(bridge, slack, request):
    if "analysis" in bridge:
        request.getfixturevalue("few_sections")
    found = envelope(Model(**bridge, traffic=TRAFFIC))
    pairs = [
        (found.extremes["M"], lambda result: result.extremes["M"]),
        (found.deck.extremes["M"], lambda result: result.deck.extremes["M"]),
    ]
    if found.hangers:
        pairs.append(
            (
                found.hangers[1]["force"],
                lambda result: {end: {"value": result.hangers[1]["force"]} for end in ("min", "max")},
            )
        )
    else:
        pairs.append((found.columns[0].extremes["M"], lambda result: result.columns[0].extremes["M"]))
    trials = [
        placed(bridge, {"axles": [x, x - 2], "lane": [[x / 2, x + 2]]}) for x in (4.0, 11.5, 19.0, 26.0)
    ]
    for ends, read in pairs:
        peak = max(abs(end["value"]) for end in ends.values())
        for end, sign in (("min", -1), ("max", 1)):
            assert read(placed(bridge, ends[end]))[end]["value"] == pytest.approx(
                ends[end]["value"], abs=1e-5 * peak
            )
            assert all(
                sign * (read(trial)[end]["value"] - ends[end]["value"]) <= slack * peak for trial in trials
            )


def test_traffic_keeps_to_its_stretch():
    beam = tables(arch={"span": 10, "rise": 0}, supports={"left": "pinned", "right": "roller"}, load=[])
    found = envelope(Model(**beam, traffic={"axles": [[0, 10]], "lane": 1, "from": 2, "to": 6}))
    assert found.reactions["left"]["fy"]["max"]["value"] == pytest.approx(10 * 0.8 + 4 * 0.6)


def test_a_reaction_that_is_always_0_places_no_traffic(few_sections):
    found = envelope(Model(**bowstring(traffic=TRAFFIC))).reactions["left"]["fx"]
    assert not any(end.get("axles") or end.get("lane") for end in found.values())


def test_jacking_the_middle_of_a_beam():
    beam = tables(arch={"span": 10, "rise": 0}, load=[], analysis={"theory": "euler-bernoulli"})
    result = analyse(Model(**beam, support=[{"at": 5, "type": "roller", "dy": 0.01}]))["default"]
    assert result.supports[0]["fy"] == pytest.approx(48 * 3e7 * 0.8 * 0.5**3 / 12 * 0.01 / 10**3)


def test_heat_that_reaches_every_member_only_makes_the_bridge_larger():
    result = under(bowstring(), {"type": "temperature", "on": "all", "uniform": 30})
    assert result.at("crown")["uy"] == pytest.approx(6 * 30e-5)
    assert result.deck.at("right")["ux"] == pytest.approx(30 * 30e-5)
    assert max(abs(hanger["force"]) for hanger in result.hangers) < 1e-7


@pytest.mark.parametrize("depth", [0.1, 0.003])
def test_a_slender_column_keeps_its_digits_and_buckles_by_itself(depth):
    column = {"at": 15, "section": rectangle(0.1, depth), "bottom": "pinned", "top": "pinned"}
    # The hinge makes the column's force statically determinate.
    deck = {"level": 10, "section": rectangle(3, 3), "hinges": [15]}
    ends = [{"on": "deck", "at": "left", "type": "pinned"}, {"on": "deck", "at": "right", "type": "roller"}]
    bridge = spandrel(
        section=rectangle(2, 2),
        deck=deck,
        column=[column],
        support=ends,
        analysis={"buckling": 1, "theory": "euler-bernoulli"},
    )
    result = under(bridge, ON_DECK | {"value": -2})
    assert result.columns[0].stations[0]["N"] == pytest.approx(-30, rel=1e-8)
    assert result.buckling[0]["member"] == "column[1]"
    assert result.buckling[0]["factor"] == pytest.approx(
        math.pi**2 * 3e7 * 0.1 * depth**3 / 12 / 4**2 / 30, rel=1e-7
    )
    assert np.abs(result.mode(on="column[1]")["ux"]).max() == pytest.approx(1, rel=1e-6)


def test_a_deck_by_itself_vibrates_as_a_beam():
    ends = [{"on": "deck", "at": 0, "type": "pinned"}, {"on": "deck", "at": 30, "type": "roller"}]
    analysis = {"frequencies": 1, "gravity": 10, "theory": "euler-bernoulli"}
    bridge = spandrel(
        deck={"level": 8, "section": rectangle(1, 0.3)}, column=[], support=ends, load=[], analysis=analysis
    )
    (mode,) = analyse(Model(**bridge)).frequencies
    assert mode["member"] == "deck"
    assert mode["frequency"] == pytest.approx(math.pi / 2 / 30**2 * math.sqrt(3e7 * 0.3**2 / 12 / 2.5))


@pytest.mark.parametrize("bridge", [bowstring(), spandrel()], ids=["bowstring", "spandrel"])
def test_an_imperfection_grows_by_southwell_and_the_path_ends_near_the_factor(bridge):
    stiff = bridge | {"section": bridge["section"] | {"width": 5, "depth": 0.15}}
    factor = analyse(Model(**stiff, analysis={"buckling": 1}))["default"].buckling[0]["factor"]
    perfect, bowed = (
        analyse(Model(**stiff, analysis={"order": 2, "imperfection": size}))["default"] for size in (0, 1e-3)
    )
    moved = [
        [member.along()["ux"][0], *(member.at(x)["uy"] for x in range(1, 30))] for member in (perfect, bowed)
    ]
    assert 0.5e-3 < np.abs(np.diff(moved, axis=0)).max() * (factor - 1) < 1.3e-3
    assert bowed.equilibrium["relative"] < 1e-8
    path = load_path(Model(**stiff), at=9, until=1.0, on="deck")
    assert path.uy[-1] == pytest.approx(perfect.deck.at(9)["uy"], rel=1e-5)


@pytest.mark.parametrize(
    ("bridge", "message"),
    [
        (bowstring(hanger=[{"at": [6, 31], "area": 1}]), "hanger[1].at[2]: 31 is off the deck"),
        (bowstring(hanger=[{"at": 0, "area": 1}]), "hanger[1].at: the hanger at 0 has no length"),
        (bowstring(hanger=[{"at": [6, 7], "to": [1, 2, 3], "area": 1}]), "hanger[1].to"),
        (bowstring(deck=None), "hanger[1]: a hanger needs a [deck]"),
        (bowstring(deck=None, hanger=[]), "load[1].on: there is no [deck]"),
        (bowstring(hanger=[{"at": np.linspace(1, 29, 101), "area": 1}] * 2), "the limit is 200"),
        (
            bowstring(column=[{"at": "left", "section": rectangle(1, 1)}]),
            "column[1].at: the column at left has no",
        ),
        (
            spandrel(deck={"level": 8, "from": 5, "section": rectangle(1, 1)}),
            "column[1].at[1]: the column at 3 is off",
        ),
        (
            bowstring(support=[{"on": "deck", "at": 0, "type": "roller"}]),
            "support[1].at: supports.left already",
        ),
        (bowstring(support=[{"at": [9, 9], "type": "roller"}]), "support[1].at[2]: support[1] already holds"),
    ],
)
def test_bad_input_is_refused_by_key(bridge, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Model(**bridge)


def test_a_mechanism_names_what_moves_and_the_slack_bars():
    loose = {"section": rectangle(0.6, 0.8), "joints": "none", "from": 2, "to": 28}
    pinned = {"left": "pinned", "right": "pinned"}
    with pytest.raises(MechanismError, match=r"What moves is: deck\."):
        analyse(Model(**bowstring(deck=loose, supports=pinned)))
    hung = bowstring(
        deck=loose, supports=pinned, hanger=[{"at": [6, 24], "area": 1e-3, "tension_only": True}]
    )
    with pytest.raises(MechanismError, match=r"hanger\[1\], hanger\[2\].*slack.*deck"):
        under(
            hung | {"support": [{"on": "deck", "at": 2, "type": "free", "kx": 1e4}]}, ON_DECK | {"value": 5}
        )
