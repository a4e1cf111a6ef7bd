"""A tapered I-section out of its plane, against Hermite elements in which each flange bends by itself.

Models are in kN and m.
"""

import math

import numpy as np
import pytest
from bridges import rectangle, spandrel
from numpy.polynomial import Polynomial
from scipy.linalg import eigh

from arch_fenicsx import Model, analyse

E, G, DENSITY = 2.1e8, 8e7, 7.85
LENGTH, WIDTH, WEB, CELLS = 4.0, 0.2, 0.008, 128
# Rows of x, the depth and the flanges' thickness
PROFILES = {
    "taper": [(0, 0.7, 0.012), (4, 0.3, 0.012)],
    "kink": [(0, 0.3, 0.012), (1.5, 0.8, 0.02), (4, 0.4, 0.01)],
    "step": [(0, 0.7, 0.012), (2.5, 0.5, 0.012), (2.5, 0.3, 0.012), (4, 0.45, 0.012)],
}
HERMITE = [Polynomial(series) for series in ([1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1])]


class Ritz:
    """Each node has a value and a slope. Arrays are by Gauss point, and then by unknown."""

    def __init__(self, profile):
        size = LENGTH / CELLS
        points, weights = np.polynomial.legendre.leggauss(5)
        points = (points + 1) / 2
        self.weights = np.tile(weights * size / 2, CELLS)
        shapes = np.zeros((3, CELLS, len(points), 2 * CELLS + 2))
        for order, cell, k in np.ndindex(3, CELLS, 4):
            shapes[order, cell, :, 2 * cell + k] = HERMITE[k].deriv(order)(points) * size ** (k % 2 - order)
        self.value, self.slope, self.bend = shapes.reshape(3, len(self.weights), -1)

        x = size * np.add.outer(np.arange(CELLS), points).ravel()
        places, depths, flanges = np.transpose(profile)
        depth = np.interp(x, places, depths)
        flange = np.interp(x, places, flanges)
        h = depth - flange
        h_slope = (np.interp(x + 1e-4, places, depths - flanges) - h) / 1e-4
        clear = depth - 2 * flange
        self.area = 2 * WIDTH * flange + WEB * clear
        self.lateral = (2 * flange * WIDTH**3 + clear * WEB**3) / 12
        self.polar = self.lateral + (WIDTH * depth**3 - (WIDTH - WEB) * clear**3) / 12
        flange_bend = h[:, None] / 2 * self.bend + h_slope[:, None] * self.slope
        self.torsion = self.integral(2 * E * flange * WIDTH**3 / 12, flange_bend)
        self.torsion += self.integral(G * (2 * WIDTH * flange**3 + clear * WEB**3) / 3, self.slope)

    def integral(self, coefficient, shapes):
        return shapes.T @ ((self.weights * coefficient)[:, None] * shapes)

    def softening(self):
        """Return what a uniform moment of 1 takes from the torsional stiffness, by lateral bending."""
        return self.integral(1 / (E * self.lateral), self.value)


def without(held, matrix):
    return np.delete(np.delete(matrix, held, 0), held, 1)


def least_eigenvalue(stiffness, other, held):
    return 1 / eigh(without(held, other), without(held, stiffness), eigvals_only=True)[-1]


def section(profile, place=float):
    return {
        "shape": "I",
        "depth": [[place(x), depth] for x, depth, _ in profile],
        "flange": [[place(x), flange] for x, _, flange in profile],
        "width": WIDTH,
        "web": WEB,
    }


def beam(profile, **changes):
    return {
        "arch": {"span": LENGTH, "rise": 0},
        "section": section(profile),
        "material": {"E": E, "G": G, "density": DENSITY},
        "supports": {"left": "pinned", "right": "roller"},
        "analysis": {"theory": "euler-bernoulli"},
    } | changes


def end_moments(size):
    return [
        {"type": "point", "at": "left", "moment": -size},
        {"type": "point", "at": "right", "moment": size},
    ]


def factor(tables):
    return analyse(Model(**tables | {"lateral": {"buckling": 1}}))["default"].lateral.buckling[0]["factor"]


FORKS = [0, 2 * CELLS]
each_profile = pytest.mark.parametrize("profile", PROFILES.values(), ids=PROFILES)


@each_profile
def test_buckling_in_uniform_bending(profile):
    ritz = Ritz(profile)
    expected = math.sqrt(least_eigenvalue(ritz.torsion, ritz.softening(), FORKS))
    assert factor(beam(profile, load=end_moments(1))) == pytest.approx(expected, rel=1e-6)


@each_profile
def test_the_torsional_frequency(profile):
    ritz = Ritz(profile)
    square = least_eigenvalue(ritz.torsion, ritz.integral(DENSITY * ritz.polar, ritz.value), FORKS)
    modes = analyse(Model(**beam(profile, lateral={"frequencies": 2}))).lateral.frequencies
    assert pytest.approx(math.sqrt(square) / math.tau, rel=1e-6) in [mode["frequency"] for mode in modes]


@each_profile
@pytest.mark.parametrize("order", [1, 2])
def test_the_twist_under_a_torque(profile, order):
    ritz = Ritz(profile)
    moment = 80
    stiffness = ritz.torsion - (order - 1) * moment**2 * ritz.softening()
    middle = CELLS - 1  # of the unknowns that the forks leave
    expected = np.linalg.inv(without(FORKS, stiffness))[middle, middle] * 0.1
    tables = beam(profile, load=[*end_moments(moment), {"type": "point", "at": 2, "torque": 0.1}])
    tables["analysis"]["order"] = order
    assert analyse(Model(**tables))["default"].lateral.at(2)["twist"] == pytest.approx(expected, rel=1e-6)


def test_a_tapered_column_buckles_by_twisting():
    profile = PROFILES["kink"]
    post = {"at": 15, "bottom": "pinned", "top": "pinned", "material": {"E": E, "G": G}}
    post["section"] = section(profile, lambda x: {"arc": x / LENGTH})
    bridge = spandrel(
        section=rectangle(30, 2),
        deck={"level": 6 + LENGTH, "section": rectangle(1, 1), "hinges": [15]},
        column=[post],
        support=[{"on": "deck", "at": 0, "type": "pinned"}, {"on": "deck", "at": 30, "type": "roller"}],
        analysis={"theory": "euler-bernoulli"},
    )
    ritz = Ritz(profile)
    force = least_eigenvalue(ritz.torsion, ritz.integral(ritz.polar / ritz.area, ritz.slope), [0])
    assert factor(bridge) == pytest.approx(force / 300, rel=1e-5)


@pytest.mark.parametrize("has_depth", [True, False])
def test_a_section_without_a_shape_tapers_too(has_depth):
    """Its constants are linear between 41 points, which costs some digits."""
    x = np.linspace(0, LENGTH, 41)
    flange = 0.012
    h = np.interp(x, [0, 2, 4], [0.3, 0.8, 0.3])
    constants = {
        "lateral_inertia": (2 * flange * WIDTH**3 + (h - flange) * WEB**3) / 12,
        "torsion_constant": (2 * WIDTH * flange**3 + (h - flange) * WEB**3) / 3,
        "warping_constant": flange * WIDTH**3 * h**2 / 24,
    }
    if has_depth:
        constants["depth"] = h
    given = {key: np.column_stack([x, values]).tolist() for key, values in constants.items()}
    shaped = beam([(at, depth + flange, flange) for at, depth in ((0, 0.3), (2, 0.8), (4, 0.3))])
    shaped["load"] = end_moments(1)
    shapeless = shaped | {"section": given | {"area": 0.01, "inertia": 1e-3}}
    assert factor(shapeless) == pytest.approx(factor(shaped), rel=2e-3)
