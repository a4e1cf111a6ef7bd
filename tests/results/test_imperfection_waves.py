"""Sine-shaped imperfections: closed forms, arches that are built crooked, and which wave governs."""

import numpy as np
import pytest
from bridges import bowstring, rectangle, spandrel
from columns import column, push
from helpers import tables
from placed_by_hand import DEAD, placed

from arch_fenicsx import InputError, Model, analyse, check, envelope, load_path
from arch_fenicsx.analysis.first_order import Linear
from arch_fenicsx.analysis.stability.members import nearest_wave
from arch_fenicsx.model.frame.scaled_arch import ScaledArch
from arch_fenicsx.model.model import structure_of

SLENDER = tables(
    arch={"shape": "parabolic", "span": 20, "rise": 4},
    section=rectangle(0.3, 0.2),
    load=[DEAD | {"value": -10}],
)
ADD_TWO = "Add 2 to analysis.imperfection_waves"
PORTAL = np.array([0, 4j, 5 + 6j, 10 + 4j, 10])


def waves(numbers, size=0.05, **more):
    return {"order": 2, "imperfection": size, "imperfection_waves": numbers} | more


def solved(model):
    return analyse(Model(**model))["default"]


def peak(result):
    return max(abs(end["value"]) for end in result.extremes["M"].values())


def polygon(points):
    return {"shape": "polygon", "points": [[point.real, point.imag] for point in points.tolist()]}


@pytest.mark.parametrize("k", [1, 2, 7])
def test_a_strut_with_a_sine_shaped_bow(k):
    force = 6
    size = 1e-6
    result = solved(column(load=[push(force)], **waves(k, size)) | {"section": {"area": 1e12, "inertia": 1}})
    moment = -force * result.imperfection / (1 - force / (k * np.pi) ** 2)
    for x in (0.1, 0.25, 0.6):
        assert result.at(x)["M"] == pytest.approx(moment * np.sin(k * np.pi * x), rel=1e-6)
    assert result.imperfection_waves == k


def test_a_wave_on_a_frame_is_the_frame_built_crooked():
    """The crooked frame has each side moved along its normal, up to where it meets the next."""
    size = 0.02
    loads = [{"type": "point", "at": {"point": 3}, "fy": -150}]
    frame = tables(arch=polygon(PORTAL), section=rectangle(0.3, 0.2), load=loads)
    result = solved(frame | {"analysis": waves(2, size, theory="euler-bernoulli")})

    sides = np.diff(PORTAL)
    normals = 1j * sides / np.abs(sides)
    shares = np.append(0, np.cumsum(np.abs(sides))) / np.abs(sides).sum()
    mitres = (normals[1:] + normals[:-1]) / (1 + (normals[1:] * normals[:-1].conj()).real)
    corners = PORTAL + result.imperfection * np.sin(2 * np.pi * shares) * np.array([0, *mitres, 0])
    points = [corners[:1]]
    steps = np.linspace(0, 1, 13)[1:]
    for i, normal in enumerate(normals):
        wave = result.imperfection * np.sin(2 * np.pi * (shares[i] + steps * (shares[i + 1] - shares[i])))
        chord = corners[i] + steps * (corners[i + 1] - corners[i])
        points.append(chord + normal * (wave - ((chord - PORTAL[i]) * normal.conj()).real))
    crooked = frame | {
        "arch": polygon(np.concatenate(points)),
        "load": [loads[0] | {"at": {"point": 25}}],
        "analysis": {"order": 2, "theory": "euler-bernoulli"},
    }
    perfect = peak(solved(frame | {"analysis": crooked["analysis"]}))
    assert peak(result) - perfect == pytest.approx(peak(solved(crooked)) - perfect, rel=2e-3)
    assert result.equilibrium["relative"] < 1e-8


def test_a_wave_on_a_tied_circle_is_the_arch_built_crooked():
    angles = np.linspace(2.5, np.pi - 2.5, 81)
    tied = tables(
        arch={"shape": "circular", "span": -20 * np.cos(2.5), "rise": 10 * (1 - np.sin(2.5))},
        section=rectangle(0.3, 0.2),
        load=[{"type": "point", "at": {"arc": 0.4}, "fy": -60}],
        tie=[{"from": {"arc": 0.2}, "to": {"arc": 0.7}, "area": 1e-3}],
    )
    result = solved(tied | {"analysis": waves(3)})
    points = (10 + result.imperfection * np.sin(3 * np.pi * np.linspace(0, 1, 81))) * np.exp(1j * angles)
    crooked = tied | {
        "arch": polygon(points - points[0]) | {"shape": "spline"},
        "load": [tied["load"][0] | {"at": {"point": 33}}],
        "tie": [tied["tie"][0] | {"from": {"point": 17}, "to": {"point": 57}}],
        "analysis": {"order": 2},
    }
    built = solved(crooked)
    assert peak(result) == pytest.approx(peak(built), rel=1e-5)
    assert result.ties[0]["force"] == pytest.approx(built.ties[0]["force"], rel=1e-5)


def test_each_command_names_the_wave_that_governs():
    model = SLENDER | {"strength": {"compression": 3e4}, "analysis": waves([3, 2], tolerance=1e-5)}
    alone = {k: solved(model | {"analysis": waves(k)}) for k in (2, 3)}
    assert peak(alone[2]) > 1.2 * peak(alone[3])
    results = analyse(Model(**model))
    assert results["default"].utilisation["value"] == pytest.approx(alone[2].utilisation["value"], rel=1e-4)
    assert results.to_dict()["results"]["default"]["imperfection_waves"] == 2
    assert not [text for text in results.warnings if "imperfection_waves" in text]

    path = load_path(Model(**model), until="critical")
    assert path.imperfection_waves == path.to_dict()["imperfection_waves"] == 2


def test_an_envelope_gives_what_its_wave_and_placement_give_by_hand(few_sections):
    """Only with the lane load is the factor below 10, in a mode of two half waves."""
    model = SLENDER | {"load": [DEAD | {"value": -2}], "traffic": {"lane": 2}}
    model["analysis"] = waves([3, 4], tolerance=1e-4)
    found = envelope(Model(**model))
    extreme = max(found.extremes["M"].values(), key=lambda end: abs(end["value"]))
    alone = model | {"analysis": waves(extreme["imperfection_waves"], tolerance=1e-4)}
    assert abs(extreme["value"]) == pytest.approx(peak(placed(alone, lane=extreme["lane"])), rel=1e-3)
    assert abs(extreme["value"]) >= max(peak(placed(model, lane=[(0, end)])) for end in (7, 10))
    assert {row["M"]["max"].get("imperfection_waves") for row in found.along} >= {3, 4}
    assert sum(ADD_TWO in text for text in found.warnings) == 1
    assert not any(ADD_TWO in text for text in analyse(Model(**model)).warnings)


def test_a_ring_under_pressure_with_four_half_waves():
    """It buckles under the pressure 3 EI / R³, and the force p R acts on the amplified wave."""
    ring = tables(
        arch={"shape": "circular", "radius": 5, "angle": 360, "closed": True},
        section=rectangle(1, 0.1),
        supports={"left": "clamped"},
        load=[{"type": "distributed", "direction": "normal", "value": -10}],
        analysis=waves(4, 1e-4),
    )
    assert peak(solved(ring)) == pytest.approx(50 * 1e-4 / (1 - 10 / (3 * 2500 / 5**3)), rel=1e-3)


HALF_THROUGH = bowstring(
    supports={"left": "pinned", "right": "pinned"},
    deck={"level": 2.5, "section": rectangle(0.6, 0.8)},
    hanger=[{"at": [12, 18], "area": 2e-3}],
)


@pytest.mark.parametrize("bridge", [spandrel(), HALF_THROUGH])
def test_a_wave_leaves_the_deck_and_the_columns_where_they_are(bridge):
    result = solved(bridge | {"analysis": waves(3)})
    shape = result.record.imperfect_mode.shape
    for part in result.record.structure.parts:
        along = shape.on(part).along(61, np.empty(0))
        assert np.hypot(along["ux"], along["uy"]).max() == pytest.approx(float(part.name == "arch"), abs=1e-9)
    assert result.equilibrium["relative"] < 1e-8


def test_the_nearest_wave_of_a_strut_on_the_ground():
    """With the modulus c, k half waves buckle at (kπ)² + c / (kπ)²."""
    strut = column(load=[push(100)]) | {"bedding": [{"normal": (4 * np.pi) ** 4}]}
    arch = ScaledArch(structure_of(Model(**strut)))
    linear = Linear.solve(arch, list(arch.structure.cases.values()))
    preloads = linear.preloads(["full", "light"], np.array([[1.0], [0.3]]))
    assert nearest_wave(preloads["full"]) == (pytest.approx(2 * (4 * np.pi) ** 2 / 100, rel=1e-3), 4, True)
    assert nearest_wave(preloads["light"]) is None


def test_waves_that_miss_the_first_mode_get_a_warning():
    results = analyse(Model(**SLENDER | {"analysis": waves(3, tolerance=1e-4)}))
    assert sum(ADD_TWO in text for text in results.warnings) == 1


def test_check_is_open_until_the_waves_include_the_nearest():
    def item(numbers):
        model = Model(**SLENDER | {"analysis": waves(numbers, tolerance=1e-4), "lateral": {"held": True}})
        return check(model).to_dict()["items"]["buckling"]

    missing = item(3)
    assert missing["status"] == "open"
    assert ADD_TWO in missing["reason"]
    assert item([3, 2])["status"] == "pass"


@pytest.mark.parametrize("traffic", [{}, {"traffic": {"axles": [[0, 1e-6]]}}])
def test_check_gives_a_cantilever_its_own_mode_beside_the_waves(traffic):
    """The push of 2 amplifies a bow in the mode by 1 / (1 − 2 / Pcr), with Pcr = π² / 4."""
    size = 1e-3
    cantilever = column("clamped", "free", [push(2)], **waves(1, size, tolerance=1e-4))
    cantilever["section"]["depth"] = 2
    model = Model(**cantilever | traffic | {"strength": {"compression": 1}, "lateral": {"held": True}})
    verdict = check(model)
    moment = 2 * size / (1 - 8 / np.pi**2)
    assert verdict.items["strength"]["value"] == pytest.approx(moment + 2e-4, rel=5e-3)
    assert not any("no sine resembles" in text for text in verdict.warnings)
    assert any("no sine resembles" in text for text in (envelope if traffic else analyse)(model).warnings)


@pytest.mark.parametrize(
    ("changes", "fits"),
    [
        ({}, True),
        ({"supports": {"left": "clamped", "right": "clamped"}}, True),
        ({"arch": SLENDER["arch"] | {"hinges": ["crown"]}}, True),
        ({"arch": {"shape": "polygon", "points": [[0, 0], [0, 6], [20, 6], [20, 0]]}}, False),
    ],
)
def test_a_sine_stands_for_an_arch_but_not_for_a_portal_that_sways(changes, fits):
    arch = ScaledArch(structure_of(Model(**SLENDER | changes)))
    linear = Linear.solve(arch, list(arch.structure.cases.values()))
    assert nearest_wave(linear.preloads(["all"], np.array([[2.0]]))["all"]).fits is fits


RING = {"shape": "polygon", "points": [[0, 0], [0, 4], [4, 4], [4, 0], [0, 0]], "closed": True}
TIGHT = {"shape": "polygon", "points": [[0, 0], [5, 4, 0.04], [10, 0]]}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"analysis": {"order": 2, "imperfection_waves": 2}}, "analysis.imperfection: this is missing"),
        ({"analysis": waves([])}, "the list is empty"),
        ({"analysis": waves([2, 1.5])}, "whole number from 1 to 100"),
        ({"arch": RING, "supports": {"left": "clamped"}, "load": [], "analysis": waves(5)}, "kink"),
        ({"arch": RING, "supports": {"left": "clamped"}, "load": [], "analysis": waves(2)}, "only shift"),
        ({"arch": TIGHT, "analysis": waves(1)}, "bends too sharply"),
    ],
)
def test_a_wave_without_a_meaning_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        Model(**tables(**changes))
