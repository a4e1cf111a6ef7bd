"""Seeded random designs, taken from an open verdict to a pass or a fail by the keys that it names."""

from functools import cache

import numpy as np
import pytest
from designs import random_design, settled, span_of, with_traffic_standing

from arch_fenicsx import Model, analyse, check, envelope

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SEEDS = [3, 7, 8, 9]
# The searches are good to this share.
SEARCH = 0.01


@cache
def rounds(seed):
    """Each model on the way with its verdict. The last is not open."""
    tables = random_design(seed)
    found = [(tables, check(Model(**tables)))]
    while found[-1][1].verdict == "open":
        assert len(found) < 6, found[-1][1]
        for item in found[-1][1].record.items.values():
            for reason in item.reasons:
                tables = settled(tables, reason.keys)
        found.append((tables, check(Model(**tables))))
    return found


def assert_keys_settle(found):
    asked = []
    for _, verdict in found:
        now = []
        for item in verdict.items.values():
            assert (item["status"] == "pass") == (item["reason"] == "")
            if item["status"] == "open":
                assert item["keys"] and all(key in item["reason"] for key in item["keys"])
                now.append(item["keys"])
        assert not [keys for keys in now if keys in asked]
        asked += now


def assert_none_is_worse(tables, verdict, seed, trials):
    rng = np.random.default_rng(seed)
    span = span_of(tables)
    asked = {"analysis": tables.get("analysis", {}) | {"buckling": 1}}
    asked["lateral"] = tables.get("lateral", {}) | {"buckling": 1}
    value = {name: item["value"] for name, item in verdict.items.items()}
    for _ in range(trials):
        lane = np.clip(np.sort(rng.uniform(-0.3, 1.3, 2)), [0.001, 0.2], [0.8, 0.999]) * span
        by_hand = with_traffic_standing(tables | asked, rng.uniform(0.02, 0.98) * span, lane.tolist())
        result = analyse(Model(**by_hand))["uls"].to_dict()
        assert result["utilisation"]["value"] <= value["strength"] * (1 + SEARCH)
        assert result["buckling"][0]["factor"] >= value["buckling"] * (1 - SEARCH)
        assert result["lateral"]["buckling"][0]["factor"] >= value["lateral"] * (1 - SEARCH)
    if verdict.verdict == "pass":
        assert value["strength"] <= 1
        assert "order" in asked["analysis"] or min(value["buckling"], value["lateral"]) >= 10


def assert_agrees(tables, verdict):
    asked = {"analysis": tables.get("analysis", {}) | {"buckling": 1}}
    asked["lateral"] = tables.get("lateral", {}) | {"buckling": 1}
    found = envelope(Model(**tables | asked)).to_dict()
    close = SEARCH if "order" in asked["analysis"] else 1e-6
    value = {name: item["value"] for name, item in verdict.items.items()}
    assert value["strength"] == pytest.approx(found["utilisation"]["value"], rel=close)
    assert verdict.rating["factor"] == pytest.approx(found["rating"]["factor"], rel=close)
    assert value["buckling"] == pytest.approx(found["buckling"]["uls"][0]["factor"], rel=SEARCH)
    assert value["lateral"] == pytest.approx(found["lateral"]["buckling"]["uls"][0]["factor"], rel=SEARCH)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_verdict_holds(seed):
    found = rounds(seed)
    assert_keys_settle(found)
    tables, verdict = found[-1]
    assert verdict.verdict == "pass"
    assert_none_is_worse(tables, verdict, seed, trials=2)
    assert_agrees(tables, verdict)
