"""Any two equations y′ = A y + f, as a theory for the core. The fields are neither motions nor forces."""

from collections import namedtuple

import numpy as np
from ufl import split, sqrt

from arch_fenicsx.dpg.frame import Frame, Joint, Member
from arch_fenicsx.dpg.loading import Loading
from arch_fenicsx.forms.theory import Theory
from arch_fenicsx.studies.static import Statics


def adjoint(v, c):
    du, ds = v
    return [-du.dx(0) - c.uu * du - c.su * ds, -ds.dx(0) - c.us * du - c.ss * ds]


def bilinear_form(trial, v, c, dx):
    (u, s), (u_hat, s_hat) = split(trial)
    rows = adjoint(v, c)
    return (u * rows[0] + s * rows[1] + (u_hat * v[0] + s_hat * v[1]).dx(0)) * dx


PAIR = Theory(
    name="two fields",
    fields=namedtuple("Fields", "u s"),
    coefficients=namedtuple("Matrix", "uu us su ss", defaults=[0] * 4),
    load=namedtuple("Load", "f_u f_s", defaults=[0, 0]),
    bilinear_form=bilinear_form,
    linear_form=lambda v, load, dx: (load.f_u * v[0] + load.f_s * v[1]) * dx,
    norm=lambda v, c, tau: [*adjoint(v, c), *(sqrt(tau) * v)],
)


def u_held(left, right):
    return [left.u, right.u]


def s_held(left, right):
    return [left.s, right.s]


def frame_of(matrix, ends=u_held):
    member = Member("line", matrix)
    return Frame(PAIR, [member], [Joint("the ends", (member.start, member.end), ends)])


def solved(matrix, load, ends=u_held, tolerance=1e-8, mesh=None):
    frame = frame_of(matrix, ends)
    return Statics(frame).converge(Loading.single(frame, {"line": load}), tolerance, mesh)


def error_of(converged, exact):
    """The worst field's largest error over its size, at points that close in on 0, ½ and 1."""
    near = np.geomspace(1e-11, 0.5, 400)
    x = np.concatenate([near, 0.5 - near, 0.5 + near, 1 - near, np.linspace(0, 1, 200)])
    values = np.array(exact(x))
    found = converged.solved.discrete.fields[0](x)
    return (np.abs(found - values).max(axis=1) / np.abs(values).max(axis=1)).max()
