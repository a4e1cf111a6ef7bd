"""Exact() judges the other methods, so it is held to 50-digit arithmetic and closed forms."""

import mpmath as mp
import numpy as np
import pytest
from helpers import FIELDS, clamped

from arch_fenicsx import Exact, PointLoad, solve

HELD = {"c": (0, 1, 2), "p": (0, 1, 5), "s": (1, 2, 3), "d": (0, 4, 5), "f": (3, 4, 5)}


@pytest.mark.parametrize(
    ("epsilon", "mu", "lam", "supports"),
    [
        (1e-6, 3, 0, "cc"),
        (1e-6, 0, 1e-5, "pp"),
        (0.1, 3, 6.2, "cs"),
        (1e-3, 0, 1.5707, "sd"),
        (0, 0, 3, "fc"),
    ],
)
def test_against_fifty_digits(epsilon, mu, lam, supports):
    with mp.workdps(50):
        # Two more states generate the load: (cos x, sin x).
        a, e2 = mp.zeros(8), mp.mpf(epsilon) ** 2
        a[0, 1], a[0, 3], a[1, 0], a[1, 2], a[1, 4], a[2, 5] = -lam, e2, lam, 1, mu * e2, 1
        a[3, 4], a[3, 6], a[4, 3], a[4, 7], a[5, 4], a[6, 7], a[7, 6] = -lam, -1, lam, -1, -1, -1, 1
        step, first = mp.expm(a / 7), mp.eye(8)
        rows = [first[i, :] for i in (*HELD[supports[0]], 6, 7)] + [
            (step**7)[i, :] for i in HELD[supports[1]]
        ]
        start = mp.lu_solve(mp.matrix([list(row) for row in rows]), mp.matrix([0, 0, 0, 1, 0, 0, 0, 0]))
        true = np.array([[float(value) for value in step**k * start] for k in range(8)])
    solution = solve(clamped(epsilon, mu, lam, supports), Exact())
    for name, values in zip(FIELDS, true.T, strict=False):
        assert solution.evaluate(name, np.arange(8) / 7) == pytest.approx(
            values, rel=0, abs=1e-12 * np.abs(values).max()
        )


def test_a_beam_under_a_load_that_starts_anywhere():
    solution = solve(clamped(lam=0, supports="cf", f_w=lambda x: np.where(x > 0.3, 2.0, 0.0)), Exact())
    assert solution.evaluate("q", 0) == pytest.approx(1.4, rel=1e-13)
    assert solution.evaluate("m", 0) == pytest.approx(1.4 * 0.65, rel=1e-13)


def test_signs_of_point_loads():
    loads = [PointLoad(0.5, f_u=2, f_w=3, moment=5)]
    solution = solve(clamped(0.1, 0, 0, "cf", point_loads=loads), Exact())
    assert [float(solution.evaluate(name, 0.25)) for name in "nqm"] == pytest.approx([2, 3, 5.75])
    assert [float(solution.evaluate(name, 0.5)) for name in "nqm"] == pytest.approx([0, 0, 0], abs=1e-15)
    assert solution.evaluate("theta", 1) == pytest.approx(5 / 2 + 3 / 8)
