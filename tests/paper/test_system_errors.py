"""What is wrong with a system is named, with what to write instead."""

import math

import numpy as np
import pytest
import ufl
from systems import held, string, string_with

from arch_fenicsx import DPG, Exact, InputError, System, buckling, load_path, matrices, solve, vibration
from arch_fenicsx.dpg.reading.pointwise import DOMAIN

SECOND_EQUATIONS = {
    r"y\.uu is no field\. Did you mean 'u'": lambda y, c: y.s.dx(0) + y.uu,
    r"c\.esp has no entry in `values`\. Did you mean 'eps'": lambda y, c: y.s.dx(0) + c.esp,
    r"The field is y\.u": lambda y, c: y.s.dx(0) + c.u,
    r"second derivative of y\.u\. Make the first derivative a field": lambda y, c: y.u.dx(0).dx(0) + 1,
    r"expression 2 holds no field's derivative": lambda y, c: y.s - y.u,
    r"the derivatives of u, s, and may hold only one": lambda y, c: y.s.dx(0) + y.u.dx(0),
    r"expressions 1 and 2 both hold the derivative of u": lambda y, c: y.u.dx(0) + 1,
    r"a field in the factor of y\.s\.dx\(0\)\. Divide": lambda y, c: (1 + y.u) * y.s.dx(0),
    r"nonlinear in y\.s\.dx\(0\)": lambda y, c: y.s.dx(0) ** 2 - 1,
    r"factor of y\.s\.dx\(0\) vanishes or has no value near x = 0\.3": lambda y, c: (c.x - 0.3) * y.s.dx(0),
    r"factor of y\.s\.dx\(0\) vanishes or has no value\.": lambda y, c: (c.eps - 1) * y.s.dx(0),
    r"c\.k is differentiated, and is a function": lambda y, c: (c.k * y.s).dx(0),
    r"write a - b for a == b": lambda y, c: y.s.dx(0) == 1,
    r"not those of math or NumPy: write ufl\.sin": lambda y, c: y.s.dx(0) + math.exp(y.u),
    r"c\.eps has no truth value": lambda y, c: y.s.dx(0) + (1 if c.eps else 2),
    r"ufl\.eq\(a, b\) for a == b": lambda y, c: y.s.dx(0) + (1 if c.eps == 1 else 2),
    r"== and != cannot see": lambda y, c: y.s.dx(0) + (1 if c.eps != 1 else 2),
    r"In place of `if`, write ufl\.conditional": lambda y, c: y.s.dx(0) + (1 if c.x < 0.5 else 0),
    r"ufl\.max_value": lambda y, c: y.s.dx(0) + max(y.u, 0),
    r"for np\.where": lambda y, c: y.s.dx(0) + np.where(c.x < 0.5, 1, 0),
    r"with ufl\.And": lambda y, c: y.s.dx(0) + ufl.conditional((c.x > 0.2) & (c.x < 0.4), 1, 0),
    r"expression 2 uses a comparison as a number": lambda y, c: y.s.dx(0) + (c.x < 0.5) * c.eps,
    r"expression 2 holds a complex number": lambda y, c: y.s.dx(0) + 1j * y.u,
    r"a\*\*2, not a\^2": lambda y, c: y.s.dx(0) + (y.u ^ 2),
    r"write c\.x, not c\.x\[0\]": lambda y, c: y.s.dx(0) + c.x[0],
    r"write c\.f, not c\.f\(c\.x\)": lambda y, c: y.s.dx(0) + c.k(c.x),
    r"a derivative is written \.dx\(0\)": lambda y, c: y.s.dx(c.x),
    r"Names follow a dot": lambda y, c: y.s.dx(0) + c["k"],
    r"needs UFL's functions": lambda y, c: y.s.dx(0) + np.sin(c.x),
    r"Write c\.x": lambda y, c: y.s.dx(0) + ufl.SpatialCoordinate(DOMAIN)[0],
    r"give anything else by name": lambda y, c: y.s.dx(0) + ufl.Constant(DOMAIN),
    r"must be finite where the fields are 0": lambda y, c: y.s.dx(0) + ufl.sqrt(y.u),
    r"the load in s′ must be finite": lambda y, c: y.s.dx(0) + ufl.ln(c.x - 0.5),
    r"one scalar expression for each": lambda y, c: ufl.grad(y.s),
}


@pytest.mark.parametrize("message", SECOND_EQUATIONS)
def test_a_wrong_equation(message):
    def equations(y, c):
        return [y.u.dx(0) - y.s, SECOND_EQUATIONS[message](y, c)]

    with pytest.raises(InputError, match=message):
        solve(System(equations, "u s", (held, held), values={"eps": 1, "k": np.exp}))


ARGUMENTS = {
    "equations must be a function": {"equations": [1, 2]},
    "even number of names, not 3. Add a field": {"fields": "u s t"},
    "fields has u twice": {"fields": ["u", "u"]},
    "'lambda' cannot be a name": {"values": {"lambda": 1}},
    "c.x is the coordinate": {"values": {"x": 1}},
    "values: p must be a finite number": {"values": {"p": "1"}},
    "supports must be a function for each end": {"supports": "cc"},
    "exactly one scalar expression, not 2. For another split": {"supports": (lambda e: [e.u, e.s], held)},
    "as a list, even if there is only one": {"supports": (held, lambda end: end.u)},
    "function uses a comparison as a number": {"supports": (held, lambda end: [end.s + (end.u > 0) * end.u])},
    "function holds a complex number": {"supports": (held, lambda end: [end.s + 1j * end.u])},
    "must take 2 end": {"supports": held},
    "no attribute 'uu'. Did you mean 'u'": {"supports": (held, lambda end: [end.uu])},
    "for a derivative, write what its equation gives": {"supports": (held, lambda end: [end.u.dx(0)])},
    "two independent conditions": {"supports": lambda left, right: [left.u, 2 * left.u]},
    "interval must rise": {"interval": (1, 0)},
    "joints: x must be from 2 to 3": {"interval": (2, 3), "joints": {0.5: held}},
    "breakpoints must be from 2 to 3": {"interval": (2, 3), "breakpoints": [0.5]},
}


@pytest.mark.parametrize("message", ARGUMENTS)
def test_a_wrong_argument(message):
    with pytest.raises(InputError, match=message):
        System(**{"equations": string, "fields": "u s", "supports": (held, held)} | ARGUMENTS[message])


CUBIC = System(lambda y, c: [y.u.dx(0) - y.s, y.s.dx(0) - y.u**3 + 1], "u s", (held, held))
STUDIES = {
    r"method must be DPG\(\) for a System": lambda system: solve(system, Exact()),
    "a Problem for order=2": lambda system: solve(system, order=2),
    "eigenmodes for an eigenvalue": buckling,
    "a Problem for an eigenproblem": vibration,
    "a Problem for a load path": load_path,
    "starts at 2 and ends at 3": lambda system: solve(system, mesh=[2, 2.5]),
    "matrices needs linear equations": lambda _: matrices(CUBIC, mesh=2),
    "no 'uu'. Did you mean 'u'": lambda system: solve(
        system, DPG(test_norm=lambda v, c, tau: [v.uu]), mesh=1
    ),
    "adjoint takes the v and the c": lambda system: system.adjoint([1, 2], {}),
}


@pytest.mark.parametrize("message", STUDIES)
def test_a_study_that_does_not_fit(message):
    with pytest.raises(InputError, match=message):
        STUDIES[message](string_with(interval=(2, 3)))
