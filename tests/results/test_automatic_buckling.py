"""The check that every solve makes: it misses nothing, fails nothing, and is cheap where all is safe."""

import re

import numpy as np
import pytest
from columns import column, factors, push
from helpers import tables
from test_random_models import random_tables

from arch_fenicsx import Model, analyse
from arch_fenicsx.analysis.stability import check, screen


def warnings(case):
    return [text for text in analyse(Model(**case)).warnings if "uckl" in text]


def warned_of(case, factor):
    """Of combinations that buckle just below and just above 10, those that get a warning, with its factor."""
    combinations = {"below": {"default": factor / 9.9}, "above": {"default": factor / 10.1}}
    text = " ".join(warnings(case | {"combinations": combinations}))
    return re.findall(r"'(below|above)' is ([\d.]+),", text)


def test_the_wording():
    assert warnings(column(load=[push(0.9)])) == []
    assert "factor of 'default' is 9.87, below 10" in warnings(column())[0]
    assert "is 9.9999, below 10" in warnings(column(load=[push(np.pi**2 / 9.9999)]))[0]
    assert "buckles under 'default': its buckling factor is 9.87e-07" in warnings(column(load=[push(1e7)]))[0]


@pytest.mark.parametrize("seed", range(8))
def test_random_models(seed):
    case = random_tables(seed)
    for load in case["load"]:
        if load.get("direction") == "normal":
            load["follows"] = case["supports"]["left"]["type"] == "clamped" and seed % 2 == 0
    for factor in factors(case | {"analysis": case["analysis"] | {"buckling": 1}}):
        assert warned_of(case, factor) == [("below", "9.9")]


def test_a_compression_between_the_points_of_the_static_mesh():
    weight = {"type": "distributed", "direction": "tangent"}
    size = 2.338107**3 * 1.001**2 / 1e-9 / 9.9  # from the first zero of Airy's function
    case = column("clamped", "free", [push(-size), weight | {"value": -1.001 * size}])
    assert "is 9.9, below 10" in warnings(case)[0]


def test_shear_buckling_counts():
    stiffly_bedded = column(shear=5) | {"bedding": [{"normal": 1e3}]}
    assert "is 5, below 10" in warnings(stiffly_bedded)[0]


def test_a_check_that_fails_is_a_warning(monkeypatch):
    def fail(*_):
        raise ZeroDivisionError("by 0")

    monkeypatch.setattr(check, "suspects", fail)
    monkeypatch.setattr(check, "buckle", fail)
    assert warnings(column()) == ["Buckling under 'default' could not be checked. ZeroDivisionError: by 0"]


def test_many_safe_combinations_are_cleared_together(monkeypatch):
    looks, above = [], screen.above
    monkeypatch.setattr(screen, "above", lambda *arguments: looks.append(1) or above(*arguments))
    wind = {"type": "distributed", "direction": "normal", "value": -5, "to": 10, "case": "wind"}
    shares = np.random.default_rng(0).uniform(-1.5, 1.5, (200, 2)).tolist()
    combinations = {f"c{i}": {"default": a, "wind": b} for i, (a, b) in enumerate(shares)}
    case = tables(load=[{"type": "self-weight"}, wind], combinations=combinations)
    assert warnings(case) == []
    assert len(looks) == 2
    combinations["c77"]["wind"] = 100
    buckles, snaps = warnings(case)
    assert "factor of 'c77' is 5.39" in buckles
    assert "under 'c77' that it snaps" in snaps
    assert len(looks) < 40
