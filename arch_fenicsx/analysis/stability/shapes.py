"""The shapes of modes, in the model's axes."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...dpg.factored import Discrete
from ...dpg.frame import Frame
from ...forms.arch import Coefficients
from ...forms.supports import End
from ...model.elements import ARCH, ElementId
from ...model.frame.scaled_arch import ScaledArch
from ...model.structure import Structure
from ...numerics.equals import GREATEST_SHARE, equal_share, first_highest
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...paper.peaks import peak_motions
from ...results.curves import Curves
from ...results.modes import Mode
from ...results.quantities import DISPLACEMENTS, weights
from ...studies.eigen.spectrum import Spectrum


class ModeShapes(NamedTuple):
    """How modes are scaled and told apart."""

    # A displacement that rises by less than this share is level.
    level: float = 1e-3
    # The modes of a repeated eigenvalue are told apart by their motions at so many places.
    probes: int = 2000
    # The round-off in a mode whose largest displacement is 1
    noise: float = 1e-12
    # The weight of a mode's rotation beside its bending, in its energy
    rotation_weight: float = 1e-6


SHAPES = ModeShapes()


def in_a_fixed_basis(spectrum: Spectrum, tolerance: float) -> Discrete | None:
    """Return the modes, with those of a repeated eigenvalue mixed in a way that round-off does not decide.

    Any mixture of them is a mode. Fixed probes choose one basis, which is then made orthogonal.
    """
    modes = spectrum.modes
    values = spectrum.values
    is_new = np.diff(values) > equal_share(tolerance) * values[1:]
    if modes is None or is_new.all():
        return modes
    t = (np.arange(SHAPES.probes) + 0.5) / SHAPES.probes * modes.mesh.nodes[-1]
    motions = modes.fields(t)[:, : modes.count // 2].reshape(len(values), -1)
    probes = np.random.default_rng(0).standard_normal(motions.shape)
    mixture = np.zeros((len(values), len(values)))
    for group in np.split(np.arange(len(values)), np.flatnonzero(is_new) + 1):
        chosen = np.linalg.inv(motions[group] @ probes[group].T)
        triangle = np.linalg.qr((chosen @ motions[group]).T, mode="r")
        mixture[np.ix_(group, group)] = np.linalg.solve(triangle.T, chosen)
    return modes.mixed(mixture)


def normalised(arch: ScaledArch, modes: Discrete) -> Piecewise:
    """Return the scaled fields of modes, with a largest displacement of 1 in the model's units."""
    fields = modes.continuous()
    return Piecewise(
        fields.nodes, fields.coefficients * normalising_scales(arch, fields)[:, None, None, None]
    )


def normalising_scales(arch: ScaledArch, fields: Piecewise) -> Array:
    """Return the factor that gives each mode a largest displacement of 1, upward or else to the right."""
    peaks, places = peak_motions(fields, arch.tolerance)
    moved = peaks * np.exp(1j * arch.structure.at(places).slope)
    is_level = np.abs(moved.imag) <= SHAPES.level * np.abs(moved)
    sign = np.sign(np.where(is_level, moved.real, moved.imag))
    return np.asarray(sign / (np.abs(moved) * arch.scaling.length))


def modes_of(arch: ScaledArch, values: Array, fields: Piecewise | None) -> list[Mode]:
    """Return the modes in the plane that have these values and these `normalised` fields."""
    if fields is None:
        return []
    points, _ = gauss(fields.degree + 1)
    weight = weights(arch.scaling, DISPLACEMENTS, spread(fields.nodes, points))
    series = Piecewise.through(fields.nodes, np.einsum("epqf,cfep->cqep", weight, fields.sample(points)))
    noise = np.tile(SHAPES.noise * np.array([1, 1, 1 / arch.scaling.length]), (len(values), 1))
    shapes = Curves(arch.structure, DISPLACEMENTS, series, noise)
    return listed_modes(values, shapes, mostly_in(arch.structure, arch.frame, fields, _energy))


def listed_modes(values: Array, shapes: Curves, members: list[ElementId]) -> list[Mode]:
    return [Mode(value, shapes[index], members[index]) for index, value in enumerate(values.tolist())]


def _energy(mode: End, coefficients: Coefficients) -> Array:
    """Return the energy of bending, with a little of the rotation in case nothing bends."""
    return coefficients.bending * mode.m**2 + SHAPES.rotation_weight * mode.theta**2


def mostly_in(
    structure: Structure, frame: Frame, fields: Piecewise, energy: Callable[[Any, Any], Array]
) -> list[ElementId]:
    """Return the member with most of each mode's `energy`, a function of the fields and the coefficients."""
    if len(structure.parts) == 1:
        return [ARCH] * len(fields.coefficients)
    points, to_series = gauss(fields.degree + 1)
    mode = frame.theory.fields(*fields.sample(points).swapaxes(0, 1))
    densities = energy(mode, frame.equations.coefficients(spread(fields.nodes, points)))
    by_element = densities @ to_series[:, 0] * np.diff(fields.nodes)
    by_member = np.add.reduceat(by_element, fields.nodes.searchsorted(frame.starts[:-1]), axis=1)
    equal_within = GREATEST_SHARE * by_member.max(axis=1, keepdims=True)
    return [structure.parts[index].id for index in first_highest(by_member, equal_within, axis=1)]
