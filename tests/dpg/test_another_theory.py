"""A theory of two fields, stated here and solved by the same core: a bar, −(u′ / c)′ = f."""

from typing import NamedTuple

import numpy as np
import pytest
from ufl import max_value, split

from arch_fenicsx import InputError, MechanismError
from arch_fenicsx.dpg.frame import Frame, Joint, Member
from arch_fenicsx.dpg.loading import Loading
from arch_fenicsx.dpg.meshes import first_mesh
from arch_fenicsx.forms.theory import Effect, Theory
from arch_fenicsx.studies.eigen.spectrum import Request
from arch_fenicsx.studies.equilibrium import equilibrium
from arch_fenicsx.studies.influence import transfer
from arch_fenicsx.studies.loaded import LoadedFrame
from arch_fenicsx.studies.nonlinear.state import Nonlinear
from arch_fenicsx.studies.static import Statics
from arch_fenicsx.studies.vibration import vibrate

Fields = NamedTuple("Fields", [("u", float), ("n", float)])  # noqa: UP014
Section = NamedTuple("Section", [("compliance", float)])  # noqa: UP014
Mass = NamedTuple("Mass", [("per_length", float)])  # noqa: UP014


class Load(NamedTuple):
    f: float = 0


def adjoint(v, bar):
    du, dn = v
    return [dn.dx(0), bar.compliance * dn + du.dx(0)]


def bilinear_form(trial, v, bar, dx):
    (u, n), (u_hat, n_hat), (du, dn), rows = *split(trial), v, adjoint(v, bar)
    return (u * rows[0] + n * rows[1] - (u_hat * dn + n_hat * du).dx(0)) * dx


BAR = Theory(
    name="a bar",
    fields=Fields,
    coefficients=Section,
    load=Load,
    bilinear_form=bilinear_form,
    linear_form=lambda v, load, dx: load.f * v[0] * dx,
    norm=lambda v, bar, tau: [*adjoint(v, bar), *(tau**0.5 * v)],
    inertia=Effect(
        Mass, Fields, lambda mode, bar, mass: Load(mass.per_length * mode.u), lambda fields, *_: fields
    ),
)


def meeting(a, b, c):
    return [a.u - b.u, b.u - c.u, a.n + b.n + c.n]


def held(end):
    return [end.u]


def star(lengths, compliances=(1, 1, 1), support=held):
    """Three bars that start at one point."""
    bars = [
        Member(name, {"compliance": c}, length)
        for name, c, length in zip("abc", compliances, lengths, strict=True)
    ]
    centre = Joint("the centre", tuple(bar.start for bar in bars), meeting)
    return Frame(BAR, bars, [centre, *(Joint(f"the tip of {bar.name}", (bar.end,), support) for bar in bars)])


def test_three_bars_that_meet():
    lengths, compliances = np.array([1, 0.5, 2]), np.array([1, 3, 0.2])
    frame = star(lengths, compliances)
    loading = Loading.single(frame, {"a": {"f": 2}, "c": lambda s: {"f": np.sin(np.pi * s / 2)}})
    u = Statics(frame).converge(loading, 1e-10).fields()[0, 0]
    centre = (1 + 2 / np.pi) / np.sum(1 / (compliances * lengths))
    middles = centre / 2 + np.array([2 / 8, 0, 0.2 * 4 / np.pi**2])
    assert u(frame.starts[:-1]) == pytest.approx(centre, rel=1e-10)
    assert u(frame.starts[:-1] + lengths / 2) == pytest.approx(middles, rel=1e-10)


def test_their_eigenvalues():
    frame = star([1, 1, 1])
    request = Request("eigenvalue", count=6, tolerance=1e-9, symmetric=True)
    found = vibrate(LoadedFrame(frame, Statics(frame).forms), lambda x: Mass(1), request)
    assert np.sqrt(found.values) / np.pi == pytest.approx([0.5, 1, 1, 1.5, 2, 2], rel=1e-9)


@pytest.mark.parametrize(
    "law", [lambda end: [end.n + end.u + end.u**3], lambda end: [end.n + end.u + max_value(end.u - 0.1, 0)]]
)
def test_no_linear_study_takes_a_nonlinear_law_for_its_tangent(law):
    frame = star([1, 1, 1], support=law)
    statics, loading = Statics(frame), Loading.single(frame, {"a": {"f": 2}})
    loaded, mesh = LoadedFrame(frame, statics.forms), first_mesh(frame, np.empty(0), 1e-8)
    studies = [
        lambda: statics.converge(loading, 1e-8),
        lambda: statics.solve(loading, mesh),
        lambda: transfer(statics, 1e-8),
        lambda: loaded.converge(statics, loading, 1e-8),
        lambda: vibrate(loaded, lambda x: Mass(1), Request("eigenvalue", 1, 1e-8, symmetric=True)),
    ]
    for study in studies:
        with pytest.raises(InputError, match=r"'the tip of a', .* is nonlinear.*use a linear law"):
            study()
    with pytest.raises(InputError, match="a bar has no `large`"):
        equilibrium(Nonlinear(statics, loading), mesh, 1e-8)


def test_free_bars_are_a_mechanism():
    with pytest.raises(MechanismError, match="a, b, c free to move"):
        Statics(star([1, 2, 3], support=lambda end: [end.n]))


def test_an_end_without_a_joint_is_refused():
    bar = Member("a", {"compliance": 1})
    with pytest.raises(InputError, match="end of 'a' is in 0 joints"):
        Frame(BAR, [bar], [Joint("left", (bar.start,), held)])


def rung(before_a, a, before_b, b):
    return [
        a.u - before_a.u,
        b.u - before_b.u,
        a.n - before_a.n + (b.u - a.u),
        b.n - before_b.n + (a.u - b.u),
    ]


@pytest.mark.parametrize("rungs", [10, 300])
def test_the_front_of_a_ladder_stays_narrow(rungs):
    a, b = (Member(name, {"compliance": 1}) for name in "ab")
    supports = [Joint("an end", (port,), held) for port in (a.start, a.end, b.start, b.end)]
    places = np.arange(1, rungs + 1) / (rungs + 1)
    frame = Frame(BAR, [a, b], [*supports, *(Joint("a rung", (*a.cut(s), *b.cut(s)), rung) for s in places)])
    mesh = first_mesh(frame, np.empty(0), 1e-8)
    solved = Statics(frame).solve(Loading.single(frame, {"a": {"f": 1}}), mesh)
    assert solved.factored.qr.widest <= 12
    u = solved.discrete.fields[0, 0]
    assert u(places) + u(1 + places) == pytest.approx(places * (1 - places) / 2, rel=1e-10)
