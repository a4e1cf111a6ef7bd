"""Masonry arches for the tests, and their statics and kinematics without the product."""

import tomllib
from functools import cache

import numpy as np
from helpers import REFERENCE
from scipy.optimize import linprog

from arch_fenicsx import Model, analyse, check, envelope

MASONRY = REFERENCE / "masonry"
WEIGHT = {"type": "self-weight"}


def reference(name, **changes):
    return tomllib.loads((MASONRY / f"{name}.toml").read_text()) | changes


@cache
def checked_reference(name):
    return check(Model(**reference(name)))


def vault(*live, **changes):
    """A brick vault in kN and m, with its own weight and the rising case "live"."""
    return {
        "arch": {"span": 8, "rise": 2},
        "section": {"shape": "rectangle", "width": 1, "depth": 0.4},
        "material": {"E": 4e6, "nu": 0.2, "alpha": 1e-5, "unit_weight": 20},
        "supports": {"left": "clamped", "right": "clamped"},
        "load": [WEIGHT, *(load | {"case": "live"} for load in live or [point(2)])],
        "combinations": {"both": {"default": 1, "live": 1}},
        "masonry": {"rising": "live"},
    } | changes


def point(at, weight=10):
    return {"type": "point", "at": at, "fy": -weight}


def patch(start, end, weight=10):
    keys = {"type": "distributed", "direction": "down", "per": "projection", "value": weight}
    return keys | {"from": start, "to": end}


def solved(tables):
    """The limit analysis of the last combination or case."""
    *_, last = analyse(Model(**tables)).values()
    return last.masonry


def collapse(tables):
    return solved(tables)["collapse"]


def under_traffic(tables):
    (found,) = envelope(Model(**tables)).masonry.values()
    return found["collapse"]


def circle(span, rise, count):
    """Even points x + iy of a circular arch, their unit tangents, and the arc length."""
    radius = span**2 / (8 * rise) + rise / 2
    half = np.arctan2(span / 2, radius - rise)
    slopes = np.linspace(half, -half, count)
    points = span / 2 - radius * np.sin(slopes) + 1j * (radius * np.cos(slopes) - radius + rise)
    return points, np.exp(1j * slopes), 2 * half * radius


def factor_of_blocks(points, depths, unit_weight, loaded, pins=(), friction=None):
    """The greatest downward force at the point `loaded`, on straight blocks of unit width that never crush.

    The unknowns are the left reaction and that force. No moment passes the points `pins`.
    """
    chords = np.diff(points)
    weights = unit_weight * np.abs(chords) * (depths[1:] + depths[:-1]) / 2
    weight = np.append(0, weights.cumsum())
    first_moment = np.append(0, (weights * (points[1:] + points[:-1]).real / 2).cumsum())
    rows = []
    equations = []
    for block, chord in enumerate(chords):
        is_past = block >= loaded
        for end in (block, block + 1):
            x, y = points[end].real, points[end].imag
            force = np.array([1, 1j, 0, -1j * is_past, -1j * weight[end]]) * abs(chord) / chord
            lever = is_past * (x - points[loaded].real)
            moment = np.array([-y, x, -1, -lever, first_moment[end] - weight[end] * x])
            rows += [sign * moment - force.real * depths[end] / 2 for sign in (1, -1)]
            if friction:
                rows += [sign * force.imag - friction * force.real for sign in (1, -1)]
            if end in pins:
                equations.append(moment)
    rows = np.array(rows)
    equations = np.array(equations).reshape(-1, 5)
    best = linprog([0, 0, 0, -1], rows[:, :4], -rows[:, 4], equations[:, :4], -equations[:, 4], (None, None))
    return best.x[3]
