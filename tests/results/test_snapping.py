"""A first-order analysis warns of a path that ends well before linear buckling, and follows few others."""

import re
import tomllib

import numpy as np
import pytest
from helpers import REFERENCE, example
from slender import scaled, slender

from arch_fenicsx import Model, analyse, envelope, load_path
from arch_fenicsx.analysis.deformed import snapping
from arch_fenicsx.analysis.deformed.contact import first_order
from arch_fenicsx.analysis.stability.distortion import distortions
from arch_fenicsx.model.frame.scaled_arch import ScaledArch
from arch_fenicsx.model.model import structure_of


def fault(name):
    return tomllib.loads((REFERENCE / "faults" / f"{name}.toml").read_text())


def snap_factors(found):
    return [float(text) for text in re.findall(r"factor ([\d.]+), sooner than", " ".join(found.warnings))]


@pytest.mark.parametrize(("name", "factor"), [("snap-slack", 3.76), ("snap-columns", 3.08)])
def test_a_bridge_warns_that_it_snaps(name, factor):
    assert snap_factors(analyse(Model(**fault(name)))) == [factor]


def test_an_envelope_warns_of_the_combination_that_snaps():
    combinations = {"light": {"default": 1}, "heavy": {"default": 5.5}}
    found = envelope(Model(**scaled(fault("snap-slack"), 0.1), combinations=combinations))
    assert snap_factors(found) == [pytest.approx(3.76 / 0.55, abs=0.02)]
    assert any("deforms so much under 'heavy'" in text for text in found.warnings)


@pytest.mark.parametrize(
    ("kind", "seed", "factor"),
    [
        ("bowstring", 22, 6.9),  # a hanger goes slack while all else is nearly linear
        ("deck_on_columns", 7, 6.9),  # the linear factor is over 500
        ("deck_on_columns", 46, 6.9),  # one member softens, and the whole does not
        ("arch_on_ground", 42, 6.9),
        ("bare_arch", 4, 4),  # beside a warning of buckling at 8
        ("bare_arch", 39, 0.9),  # and at 1.26
    ],
)
def test_random_models_warn_of_the_critical_factor_of_their_path(kind, seed, factor):
    tables = slender(kind, seed)
    critical = load_path(Model(**tables), until="critical").critical["factor"]
    assert snap_factors(analyse(Model(**scaled(tables, critical / factor)))) == [factor]


@pytest.mark.parametrize("name", ["bowstring", "network-arch", "open-spandrel", "culvert", "road-bridge"])
def test_an_ordinary_model_follows_no_path(name, monkeypatch):
    followed = []
    monkeypatch.setattr(snapping, "giving_way", lambda *arguments: followed.append(arguments))
    analyse(Model(**example(name)))
    assert not followed


def test_the_correction_of_the_bars_is_what_second_order_adds():
    tables = scaled(fault("snap-slack"), 0.01)
    tables["tie"] = [{"from": 2, "to": 14, "area": 1e-4, "prestress": 0.05}]

    def forces(order):
        result = analyse(Model(**tables, analysis={"order": order}))["default"]
        return np.array([bar["force"] for bar in (*result.ties, *result.hangers)])

    arch = ScaledArch(structure_of(Model(**tables)))
    (distortion,) = distortions([first_order(arch, "default", arch.structure.cases["default"])[1]])
    added = forces(2) - forces(1)
    assert distortion.added_ties * arch.scaling.force == pytest.approx(added, abs=0.02 * np.abs(added).max())
