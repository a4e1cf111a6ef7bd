"""`eigenmodes`, against closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import ai_zeros
from systems import bratu, free, held, largest_error, string_with

from arch_fenicsx import DPG, AccuracyError, InputError, MechanismError, Problem, System, eigenmodes

pytestmark = pytest.mark.filterwarnings("error")
K = np.arange(1, 4)
WAVES = (K * np.pi) ** 2


def dirac(y, c):
    return [y.u.dx(0) - 1e9 * c.lam * y.s, y.s.dx(0) + 1e-5 * c.lam * y.u]


KNOWN = {
    "a varying coefficient": (string_with(p=lambda x: x**2, interval=(1, np.e)), 0.25 + WAVES),
    "other units": (string_with(p=1e13, w=1e-9, interval=(0, 6000)), 1e22 * WAVES / 6000**2),
    "loads": (string_with((held, lambda end: [end.u - 1]), f=np.cos, lam=5), WAVES),
    "an eigenvalue of 0": (string_with((free, free)), WAVES),
    "repeated ones": (string_with(lambda a, b: [a.u - b.u, a.s - b.s]), 4 * WAVES[[0, 0, 1]]),
    "negative ones": (string_with(q=-1000), ((K + 10) * np.pi) ** 2 - 1000),
    "a potential well": (string_with(q=lambda x: x**2, interval=(-9, 9)), 2 * K - 1),
    "a weight of both signs": (string_with(w=lambda x: x, interval=(-4, 1)), -(ai_zeros(3)[0] ** 3)),
    "a value in both equations": (System(dirac, "u s", (held, held)), K * np.pi / 100),
}


@pytest.mark.parametrize("case", KNOWN)
def test_the_least_positive_eigenvalues(case):
    system, expected = KNOWN[case]
    modes = eigenmodes(system, "lam", count=3)
    assert [mode.eigenvalue for mode in modes] == pytest.approx(expected, rel=1e-8)
    assert modes[0].error_estimate <= 1e-8
    assert len(modes[0].nodes) - 1 <= 200


def test_a_mode_has_a_peak_of_one_in_its_first_field():
    mode = eigenmodes(string_with(interval=(2, 4)), "lam", count=2)[1]
    exact = {"u": lambda x: np.sin(np.pi * x), "s": lambda x: np.pi * np.cos(np.pi * x)}
    assert largest_error(mode, exact) < 1e-8


def test_eigenvalues_on_a_given_mesh_converge_at_twice_the_rate():
    coarse, fine = (eigenmodes(string_with(), "lam", DPG(degree=1), mesh=n)[0].eigenvalue for n in (8, 16))
    assert (coarse - np.pi**2) / (fine - np.pi**2) == pytest.approx(16, rel=0.05)


def test_complex_eigenvalues_are_passed_over():
    """Two strings, of which the second has only complex eigenvalues, with cos √λ = 2."""

    def strings(y, c):
        return [y.u.dx(0) - y.s, y.s.dx(0) + c.lam * y.u, y.v.dx(0) - y.t, y.t.dx(0) + c.lam * y.v]

    system = System(strings, "u s v t", lambda a, b: [a.u, b.u, a.v, 2 * a.t - b.t])
    assert [mode.eigenvalue for mode in eigenmodes(system, "lam", count=3)] == pytest.approx(WAVES)


def drifting(speed, supports):
    """−u″ + b u′ = λ u, whose modes are exp(b x / 2) sin(kπx)."""

    def equations(y, c):
        return [y.u.dx(0) - y.s, y.s.dx(0) - c.b * y.s + c.lam * y.u]

    return System(equations, "u s", supports, values={"b": speed})


@pytest.mark.parametrize("speed", [20, -60, 80])
def test_eigenvalues_under_convection_meet_the_tolerance(speed):
    modes = eigenmodes(drifting(speed, (held, held)), "lam", count=3)
    assert [mode.eigenvalue for mode in modes] == pytest.approx(speed**2 / 4 + WAVES, rel=1e-8)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("speed", [40, 50])
def test_the_estimate_shows_what_round_off_does_to_sensitive_eigenvalues(speed):
    modes = eigenmodes(drifting(speed, lambda a, b: [a.u, b.u]), "lam", count=3, tolerance=1e-4)
    errors = np.array([mode.eigenvalue for mode in modes]) / (speed**2 / 4 + WAVES) - 1
    assert np.abs(errors).max() <= max(modes[0].error_estimate, 1e-8)


def test_eigenvalues_that_round_off_has_spoilt_are_refused():
    with pytest.raises(AccuracyError):
        eigenmodes(drifting(80, lambda a, b: [a.u, b.u]), "lam", DPG(degree=8), mesh=32, count=3)


def test_modes_that_vanish_in_long_tails_keep_their_eigenvalues():
    def fokker_planck(y, c):
        return [y.u.dx(0) + c.x * y.u - y.s, y.s.dx(0) + c.lam * y.u]

    modes = eigenmodes(System(fokker_planck, "u s", (free, free), interval=(-14, 14)), "lam", count=3)
    assert [mode.eigenvalue for mode in modes] == pytest.approx(K, rel=1e-8)


def test_a_list_that_ends_early_says_so():
    system = string_with((held, lambda end: [end.s - 5 * end.u]), w=-1)
    with pytest.warns(UserWarning, match="Only 1 of 2 modes"):
        (mode,) = eigenmodes(system, "lam", count=2)
    assert mode.eigenvalue == pytest.approx(brentq(lambda k: k - 5 * np.tanh(k), 1, 9) ** 2)


def test_a_system_that_is_singular_at_every_value_is_a_mechanism():
    with pytest.raises(MechanismError):
        eigenmodes(string_with(lambda a, b: [a.u - b.u, a.s + b.s]), "lam")


def with_term(term):
    return System(lambda y, c: [y.u.dx(0) - y.s, y.s.dx(0) + term(y, c)], "u s", (held, held))


@pytest.mark.parametrize(
    ("system", "name", "message"),
    [
        (string_with(), "lamb", "Did you mean 'lam'"),
        (string_with(), "p", "factor of a derivative"),
        (string_with(), "f", "only in a load"),
        (string_with(w=0), "lam", "multiplies no field"),
        (with_term(lambda y, c: c.k**2 * y.u), "k", "nonlinear in it"),
        (System(bratu, "u s", (held, held)), "lam", "needs linear equations"),
        (string_with((held, lambda end: [end.s + end.u**3])), "lam", "needs linear supports"),
        (Problem(0.1, 1, 1, "cc"), "lam", "use buckling or vibration"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_value_that_is_no_eigenvalue_is_refused(system, name, message):
    with pytest.raises(InputError, match=message):
        eigenmodes(system, name)
