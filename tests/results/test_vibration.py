"""Natural frequencies against closed forms."""

import numpy as np
import pytest
from columns import column, omegas, push, waves
from helpers import tables

from arch_fenicsx import Model, StabilityError, analyse

LOADED = {"mass": "default", "gravity": 1}
MASSLESS = {"material": {"E": 1, "density": 0}}
AXIAL = 100 * (waves(50) - np.pi / 2)


def weight(size, at=1, **keys):
    return {"type": "point", "at": at, "fy": -size} | keys


@pytest.mark.parametrize(("count", "tolerance"), [(50, 1e-8), (6, 1e-3), (6, 1e-12)])
def test_a_beam_bends_and_stretches(count, tolerance):
    expected = np.sort([*waves(count) ** 2, *AXIAL])[:count]
    assert omegas(column(frequencies=count, tolerance=tolerance)) == pytest.approx(expected, rel=tolerance)


def test_a_beam_that_cannot_stretch_only_bends():
    assert omegas(column(frequencies=6, theory="bending-only")) == pytest.approx(waves(6) ** 2, rel=1e-8)


def test_timoshenkos_beam_has_two_spectra_and_a_mode_of_pure_shear():
    shear, rotary, squares = 200, 1e-2, [200 / 1e-2, *(AXIAL / 10) ** 2]
    for k in waves(12):
        squares += [*np.roots([rotary, -(shear * k**2 * rotary + k**2 + shear), shear * k**4])]
    stocky = column(shear=shear, frequencies=12) | {
        "section": {"area": 100, "inertia": 1, "shear_area": shear},
        "material": {"E": 1, "G": 1, "density": rotary},
    }
    assert omegas(stocky) == pytest.approx(np.sqrt(np.sort(squares)[:12]), rel=1e-8)


def test_frequencies_that_crowd_on_stiff_bedding():
    beam = column(frequencies=3, theory="bending-only") | {"bedding": [{"normal": 1e8}]}
    assert omegas(beam) ** 2 - 1e8 == pytest.approx(waves(3) ** 4, abs=0.1)


@pytest.mark.parametrize("share", [-100, 0.5, 1 - 1e-6])
def test_the_first_frequency_falls_to_zero_at_the_buckling_load(share):
    found = omegas(column(load=[push(share * np.pi**2)], frequencies=1, **LOADED))
    assert found == pytest.approx([np.pi**2 * np.sqrt(1 - share)], rel=1e-8)


@pytest.mark.parametrize(("share", "shown"), [(1, "1"), (1 + 1e-6, "0.999999"), (1e6, "1e-06")])
def test_there_are_no_frequencies_past_buckling(share, shown):
    with pytest.raises(StabilityError, match=f"buckles under 'default' at the factor {shown},"):
        omegas(column(load=[push(share * np.pi**2)], frequencies=1, **LOADED))


def test_point_masses_on_a_massless_bar():
    """Two cantilevers hold a hinge, and the mass on the support does not move."""
    bar = column("clamped", "clamped", [weight(2, 0.5), weight(5, 0)], frequencies=4, **LOADED) | MASSLESS
    bar["arch"]["hinges"] = [0.5]
    assert omegas(bar) == pytest.approx(np.sqrt([48 / 2, 4e4 / 2]), rel=1e-8)
    assert any("Only 2 of 4 frequencies" in text for text in analyse(Model(**bar)).warnings)
    assert len(omegas(bar | {"load": [weight(5, 0)]})) == 0


def test_a_mass_on_a_spring_support():
    bar = column(right={"type": "roller", "ky": 7}, load=[weight(2)], frequencies=2, **LOADED) | MASSLESS
    assert omegas(bar) == pytest.approx(np.sqrt([7 / 2, 1e4 / 2]), rel=1e-8)


def test_a_mass_at_a_corner():
    """The arm beyond it carries nothing, so the leg is a cantilever. The mass is too light to soften it."""
    frame = column("clamped", "free", [weight(1e-12, {"point": 2})], frequencies=2, **LOADED) | MASSLESS
    frame["arch"] = {"shape": "polygon", "points": [[0, 0], [0.6, 0.8], [2, 0.8]]}
    assert omegas(frame) == pytest.approx(np.sqrt([3e12, 1e16]), rel=1e-8)


def test_a_combination_brings_its_downward_loads_and_own_mass_counts_once():
    deck = {"type": "distributed", "direction": "y", "per": "length", "value": -20, "case": "deck"}
    loads = [deck, deck | {"value": 5, "case": "lift"}, {"type": "self-weight", "case": "own"}]
    beam = column(load=loads, frequencies=2, mass="all", gravity=10)
    beam["combinations"] = {"all": {"deck": 1.5, "lift": 1, "own": 1.35}}
    assert omegas(beam) == pytest.approx(waves(2) ** 2 / 2, rel=1e-8)


def test_a_load_that_turns_upward_has_mass_only_until_then():
    ramp = {"type": "distributed", "direction": "y", "per": "length"}
    whole, part = ramp | {"value": [-3, 4]}, ramp | {"value": [-3, 0], "to": 3 / 7}
    found, expected = (omegas(column(load=[load], frequencies=3, **LOADED)) for load in (whole, part))
    assert found == pytest.approx(expected, rel=1e-11)


def test_a_file_with_units_gives_hertz():
    analysis = {"frequencies": 3, "mass": "default"}
    with_units = tables(
        arch={"span": "20 m", "rise": "4000 mm"},
        section={"shape": "rectangle", "width": "80 cm", "depth": "0.5 m"},
        material={"E": "30 GPa", "nu": 0.25, "unit_weight": "25 kN/m3"},
        load=[{"type": "point", "at": "6 m", "fy": "-10 kN"}],
        analysis=analysis,
    )
    assert omegas(with_units) == pytest.approx(omegas(tables(analysis=analysis | {"gravity": 9.80665})))
