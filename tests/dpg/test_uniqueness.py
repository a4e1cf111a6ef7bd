"""A singular problem is refused in any order of its fields, and a regular one never is."""

from collections import namedtuple
from itertools import permutations

import numpy as np
import pytest
from two_fields import frame_of, s_held, solved, u_held
from ufl import split

from arch_fenicsx import AccuracyError, MechanismError
from arch_fenicsx.dpg.frame import Frame, Joint, Member
from arch_fenicsx.dpg.mechanisms import check_held
from arch_fenicsx.forms.theory import Theory

BEAM = "w", "theta", "m", "q"


def beam_theory(order):
    """w′ = θ, θ′ = c m, m′ = −q and q′ = k w"""
    fields = namedtuple("Fields", order)

    def bilinear_form(trial, v, beam, dx):
        y, traces = (fields(*part) for part in split(trial))
        slopes = fields(w=y.theta, theta=beam.c * y.m, m=-y.q, q=beam.k * y.w)
        terms = ((traces[i] * v[i]).dx(0) - y[i] * v[i].dx(0) - slopes[i] * v[i] for i in range(4))
        return sum(terms) * dx

    return Theory(
        name="a beam",
        fields=fields,
        coefficients=namedtuple("Section", "c k"),
        load=namedtuple("Load", "f", defaults=[0]),
        bilinear_form=bilinear_form,
        linear_form=lambda v, load, dx: load.f * fields(*v).q * dx,
        norm=lambda v, beam, tau: [*v, *v.dx(0)],
    )


def pinned(a, b):
    return [a.w, a.m, b.w, b.m]


def pinned_and_free(a, b):
    return [a.w, a.m, b.q, b.m]


def three_and_one(a, b):
    return [a.w, a.theta, a.m, b.w]


def no_deflection_held(a, b):
    return [a.theta, a.m, a.q, b.theta]


def amplification(theory, ends, c=1.0, k=0.0):
    beam = Member("beam", {"c": c, "k": k})
    return check_held(Frame(theory, [beam], [Joint("the ends", (beam.start, beam.end), ends)]))


@pytest.mark.parametrize("order", list(permutations(BEAM))[::2], ids="-".join)
def test_a_beam_in_any_order_of_its_fields(order):
    theory = beam_theory(order)
    for c in (1e-14, 1, 1e14):
        assert amplification(theory, pinned, c) < 100
        assert amplification(theory, three_and_one, c) < 100
        assert amplification(theory, pinned_and_free, c, k=1e20 / c) < 100
        for ends, k in ((pinned_and_free, 0), (no_deflection_held, 0), (pinned, -(np.pi**4) / c)):
            with pytest.raises(MechanismError, match="without any load"):
                amplification(theory, ends, c, k)


@pytest.mark.parametrize("waves", [1, 2, 7, 200])
def test_resonance_and_how_near_it_is(waves):
    square = (waves * np.pi) ** 2
    with pytest.raises(MechanismError):
        check_held(frame_of({"us": 1, "su": -square}))
    assert 1e6 < check_held(frame_of({"us": 1, "su": -square * (1 + 1e-7)})) < 1e8


def cancelling_spring(left, right):
    return [left.u, right.s - right.u]


def test_a_spring_that_cancels_the_stiffness():
    with pytest.raises(MechanismError):
        check_held(frame_of({"us": 1}, cancelling_spring))


def with_slow_solution(rate, fast):
    """Equations that have a layer, and the solution u = 1, s = exp(rate x²)."""

    def matrix(x):
        s = np.exp(rate * x**2)
        return {"su": (2 * rate * x + fast(x)) * s, "ss": -fast(x)}

    return matrix


@pytest.mark.parametrize("epsilon", [1e-3, 1e-7])
def test_a_singular_problem_with_layers(epsilon):
    def at_both_ends(left, right):
        return [left.s - left.u, right.s - np.exp(0.7) * right.u]

    singular = [
        frame_of({"us": 1 / epsilon, "ss": 1 / epsilon}, s_held),
        frame_of(lambda x: {"us": 1, "ss": (0.3 - x) / epsilon}, s_held),
        frame_of(with_slow_solution(0.7, lambda x: (1 + np.sin(3 * x)) / epsilon), at_both_ends),
    ]
    for frame in singular:
        with pytest.raises(MechanismError):
            check_held(frame)
    assert check_held(frame_of({"us": 1 / epsilon, "su": 1 / epsilon}, s_held)) < 30


def from_the_left(left, right):
    return [left.u - 1, left.s]


def opposite(left, right):
    return [left.u + 1, right.u - 1]


def test_all_conditions_at_one_end():
    u = solved({"us": 5, "su": 5}, {}, from_the_left).fields()[0, 0]
    assert u(np.array([0.5, 1])) == pytest.approx(np.cosh([2.5, 5]), rel=1e-8)


@pytest.mark.parametrize(
    ("matrix", "ends"),
    [
        ({"us": 40, "su": 40}, from_the_left),
        ({"us": 1e7, "su": 1e7}, from_the_left),
        (lambda x: {"us": 1e3, "ss": 1e6 * (x - 0.5)}, opposite),
        (lambda x: {"us": 1e3, "ss": 1e6 * (x - 0.3)}, u_held),
    ],
)
def test_exponential_sensitivity_gives_no_answer(matrix, ends):
    with pytest.raises((AccuracyError, MechanismError), match="round-off"):
        solved(matrix, {"f_s": 1}, ends)
