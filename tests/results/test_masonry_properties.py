"""Seeded properties of the limit analysis, on random circular arches with fill."""

import copy

import numpy as np
import pytest
from masonry_arches import circle, collapse, patch, under_traffic, vault

pytestmark = pytest.mark.filterwarnings("ignore")


def random_arch(seed):
    """An arch under a patch, whose joints may crush and slide."""
    random = np.random.default_rng(seed)
    span = random.uniform(4, 14)
    rise = span * random.uniform(0.15, 0.4)
    depth = span * random.uniform(0.05, 0.08)
    start = span * random.uniform(0.05, 0.6)
    fill = {"type": "fill", "level": rise + depth, "unit_weight": 18, "lateral": random.uniform(0, 0.5)}
    tables = vault(
        patch(start, start + span * random.uniform(0.05, 0.3)),
        arch={"span": span, "rise": rise},
        section={"shape": "rectangle", "width": 1, "depth": depth},
        masonry={
            "rising": "live",
            "strength": random.uniform(1500, 8000),
            "friction": random.uniform(0.25, 0.7),
        },
    )
    tables["load"].insert(1, fill)
    return tables


def factor_by_work(tables, hinges):
    """The kinematic theorem's factor, from nothing but the places and the movements of the hinges."""
    _, fill, live = tables["load"]
    depth = tables["section"]["depth"]
    count = 200_001
    points, tangents, length = circle(tables["arch"]["span"], tables["arch"]["rise"], count)
    s = np.linspace(0, length, count)
    moved = np.zeros(count, complex)
    at_the_abutment = np.zeros(2, complex)
    dissipated = 0
    for hinge in hinges:
        tangent = np.interp(hinge["s"], s, tangents)
        step = (hinge["opening"] - 1j * hinge["slip"]) * tangent
        rigid = step + 1j * hinge["rotation"] * (points - complex(hinge["x"], hinge["y"]))
        moved += rigid * (s >= hinge["s"])
        at_the_abutment += [rigid[-1], hinge["rotation"] * length]
        if hinge["kind"] == "sliding":
            assert hinge["opening"] == pytest.approx(tables["masonry"]["friction"] * abs(hinge["slip"]))
        else:
            crushed = depth / 2 - hinge["opening"] / abs(hinge["rotation"])
            dissipated += tables["masonry"]["strength"] * abs(hinge["rotation"]) * crushed**2 / 2
    assert np.abs(at_the_abutment).max() < 1e-4

    pressure = 18 * (fill["level"] - points.imag)
    force = pressure * (fill["lateral"] * tangents.imag - 1j * tangents.real) - 20j * depth
    patched = -1j * live["value"] * tangents.real * (points.real > live["from"]) * (points.real < live["to"])
    permanent, rising = ((load.conj() * moved).real.mean() * length for load in (force, patched))
    return (dissipated - permanent) / rising


@pytest.mark.parametrize("seed", range(6))
def test_the_work_of_the_mechanism_gives_the_same_factor(seed):
    tables = random_arch(seed)
    found = collapse(tables)
    assert found["factor"] == pytest.approx(factor_by_work(tables, found["hinges"]), rel=3e-4)
    work = found["work"]
    assert (work["dissipated"] - work["permanent"]) / work["rising"] == pytest.approx(found["factor"])


@pytest.mark.parametrize("seed", [10])
def test_more_strength_friction_or_passive_pressure_never_lowers_the_factor(seed):
    tables = random_arch(seed)
    factors = [collapse(tables)["factor"]]
    for table, key, value in [
        (tables["masonry"], "strength", 2e4),
        (tables["masonry"], "friction", 0.8),
        (tables["load"][1], "passive", 0.8),
        (tables["load"][1], "passive", 2),
    ]:
        table[key] = value
        factors.append(collapse(tables)["factor"])
    assert (np.diff(factors) > -1e-6 * factors[0]).all()
    assert factors[-1] > 1.1 * factors[0]


@pytest.mark.parametrize("seed", [20])
def test_mirroring_and_other_units_change_nothing(seed):
    tables = random_arch(seed)
    span = tables["arch"]["span"]
    depth = tables["section"]["depth"]
    tables["section"]["depth"] = [["left", 1.3 * depth], ["right", depth]]
    tables["load"][1]["passive"] = 1.5

    mirrored = copy.deepcopy(tables)
    mirrored["section"]["depth"] = [["left", depth], ["right", 1.3 * depth]]
    live = mirrored["load"][2]
    live |= {"from": span - live["to"], "to": span - live["from"]}

    # From kN and m to N and mm
    scaled = copy.deepcopy(tables)
    scaled["section"] |= {"width": 1000, "depth": [["left", 1300 * depth], ["right", 1000 * depth]]}
    _, fill, live = scaled["load"]
    for table, keys, factor in [
        (scaled["arch"], ("span", "rise"), 1e3),
        (live, ("from", "to"), 1e3),
        (fill, ("level",), 1e3),
        (fill, ("unit_weight",), 1e-6),
        (scaled["material"], ("unit_weight",), 1e-6),
        (scaled["material"], ("E",), 1e-3),
        (scaled["masonry"], ("strength",), 1e-3),
    ]:
        table |= {key: factor * table[key] for key in keys}

    found, *others = (collapse(each) for each in (tables, mirrored, scaled))
    for other in others:
        assert other["factor"] == pytest.approx(found["factor"], rel=1e-5)
        assert other["permanent"]["least_depth"] == pytest.approx(found["permanent"]["least_depth"], rel=1e-5)


def random_traffic(seed):
    random = np.random.default_rng(seed)
    weight = random.uniform(20, 80)
    axles = [[0, weight], [random.uniform(1, 3), weight]]
    clear = random.uniform(0.3, 1) if seed % 2 else None
    return {"axles": axles, "lane": random.uniform(3, 30), "contact": random.uniform(0.2, 1), "clear": clear}


def placed_by_hand(tables, traffic, axles, lane):
    """The same arch with the traffic as its rising case."""
    span = tables["arch"]["span"]
    half = traffic["contact"] / 2
    if traffic["clear"]:
        before, after = min(axles) - traffic["clear"], max(axles) + traffic["clear"]
        lane = [part for start, end in lane for part in [(start, min(end, before)), (max(start, after), end)]]
    stretches = [(start, end, traffic["lane"]) for start, end in lane]
    stretches += [
        (x - half, x + half, each[1] / (2 * half)) for x, each in zip(axles, traffic["axles"], strict=True)
    ]
    on_the_span = [(max(start, 0), min(end, span), weight) for start, end, weight in stretches]
    live = [patch(*each) | {"case": "live"} for each in on_the_span if each[1] - each[0] > 1e-9]
    return tables | {"load": [*tables["load"][:2], *live]}


@pytest.mark.parametrize("seed", [31])
def test_no_placement_by_hand_has_a_lower_factor(seed):
    tables = random_arch(seed)
    del tables["masonry"]["friction"]
    traffic = random_traffic(seed)
    span = tables["arch"]["span"]
    masonry = tables["masonry"] | {"rising": None}
    found = under_traffic(
        tables | {"load": tables["load"][:2], "traffic": traffic, "combinations": {}, "masonry": masonry}
    )

    def by_hand(axles, lane):
        return collapse(placed_by_hand(tables, traffic, axles, lane))["factor"] or np.inf

    lane = found.get("lane", [])
    assert by_hand(found["axles"], lane) == pytest.approx(found["factor"], rel=1e-5)
    random = np.random.default_rng(seed)
    behind = np.array([distance for distance, _ in traffic["axles"]])
    for _ in range(3):
        nudged = (
            np.add(found["axles"], random.normal(0, 0.01 * span)),
            lane + random.normal(0, 0.01 * span, np.shape(lane)),
        )
        edge = random.uniform(0.35, 0.6) * span
        axles = random.uniform(0.1, 0.9) * span + random.choice([-1, 1]) * behind
        anywhere = axles, [(0, edge) if axles.mean() < span / 2 else (span - edge, span)]
        assert min(by_hand(*nudged), by_hand(*anywhere)) >= found["factor"] * (1 - 1e-5)
