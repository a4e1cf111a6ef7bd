"""A theory of one's own on several members: −u″ = f on two bars that are spliced.

The manual points here as the example, so later releases keep every name that this file imports.
"""

from collections import namedtuple

import pytest
from ufl import split, sqrt

from arch_fenicsx.dpg.frame import Frame, Joint, Member
from arch_fenicsx.dpg.loading import Loading
from arch_fenicsx.forms.theory import Theory
from arch_fenicsx.studies.static import Statics


def bar_adjoint(v, bar):
    du, dn = v
    return [dn.dx(0), bar.compliance * dn + du.dx(0)]


def bar_form(trial, v, bar, dx):
    (u, n), (u_hat, n_hat) = split(trial)
    du, dn = v
    rows = bar_adjoint(v, bar)
    flux = u_hat * dn + n_hat * du
    return (u * rows[0] + n * rows[1] - flux.dx(0)) * dx


BAR = Theory(
    name="a bar",
    # The motions come first, and then the forces that work on them.
    fields=namedtuple("Fields", "u n"),
    coefficients=namedtuple("Section", "compliance"),
    load=namedtuple("Load", "f", defaults=[0]),
    bilinear_form=bar_form,
    linear_form=lambda v, load, dx: load.f * v[0] * dx,
    norm=lambda v, bar, tau: [*bar_adjoint(v, bar), *(sqrt(tau) * v)],
)


def test_two_bars_that_are_spliced():
    stiff = Member("stiff", {"compliance": 1})
    soft = Member("soft", {"compliance": 3}, length=2)
    joints = [
        Joint("wall", (stiff.start,), lambda end: [end.u]),
        Joint("splice", (stiff.end, soft.start), lambda a, b: [a.u - b.u, a.n - b.n]),
        Joint("tip", (soft.end,), lambda end: [end.n]),
    ]
    frame = Frame(BAR, [stiff, soft], joints)
    solved = Statics(frame).converge(Loading.single(frame, {"soft": {"f": 1}}), tolerance=1e-8)
    fields = solved.fields()[0]
    u, n = fields(frame.starts)

    # The stiff bar carries the whole load of 2. The soft one stretches by 3 · 2² / 2.
    assert u == pytest.approx([0, 2, 8], abs=1e-8)
    assert n == pytest.approx([2, 2, 0], abs=1e-8)
