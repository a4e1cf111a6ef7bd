"""The shapes of modes, in the model's axes."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...dpg.factored import Discrete
from ...dpg.frame import Frame
from ...equals import equal_share, first_highest
from ...forms.arch import Coefficients
from ...forms.supports import End
from ...model.elements import ARCH, ElementId
from ...model.frame.scaled_arch import ScaledArch
from ...model.structure import Structure
from ...paper.modes import peak_motions
from ...piecewise import Array, Piecewise, gauss, spread
from ...results.curves import Curves
from ...results.modes import Mode
from ...results.quantities import DISPLACEMENTS, weights
from ...studies.eigen.spectrum import Spectrum

# A displacement that rises by less than this share is level.
LEVEL = 1e-3
# The modes of a repeated eigenvalue are told apart by their motions at so many places.
PROBED = 2000
# The round-off in a mode whose largest displacement is 1
NOISE = 1e-12
# The weight of a mode's rotation beside its bending, and the share by which two members' energies are equal
RIGID, EQUAL = 1e-6, 1e-6


def in_a_fixed_basis(spectrum: Spectrum, tolerance: float) -> Discrete | None:
    """Return the modes, with those of a repeated eigenvalue mixed in a way that round-off does not decide.

    Any mixture of them is a mode. Fixed probes choose one basis, which is then made orthogonal.
    """
    modes, values = spectrum.modes, spectrum.values
    is_new = np.diff(values) > equal_share(tolerance) * values[1:]
    if modes is None or is_new.all():
        return modes
    t = (np.arange(PROBED) + 0.5) / PROBED * modes.mesh.nodes[-1]
    motions = modes.fields(t)[:, : modes.count // 2].reshape(len(values), -1)
    probes = np.random.default_rng(0).standard_normal(motions.shape)
    mixture = np.zeros((len(values), len(values)))
    for group in np.split(np.arange(len(values)), np.flatnonzero(is_new) + 1):
        chosen = np.linalg.inv(motions[group] @ probes[group].T)
        triangle = np.linalg.qr((chosen @ motions[group]).T, mode="r")
        mixture[np.ix_(group, group)] = np.linalg.solve(triangle.T, chosen)
    return modes.mixed(mixture)


def normalised(arch: ScaledArch, modes: Discrete) -> Piecewise:
    """The scaled fields of modes whose largest displacement is 1 in the model's units.

    Where it is largest, a mode moves up, or else to the right.
    """
    fields = modes.continuous()
    peaks, places = peak_motions(fields)
    moved = peaks * np.exp(1j * arch.structure.at(places).slope)
    sign = np.sign(np.where(np.abs(moved.imag) > LEVEL * np.abs(moved), moved.imag, moved.real))
    scale = sign / (np.abs(moved) * arch.scaling.length)
    return Piecewise(fields.nodes, fields.coefficients * scale[:, None, None, None])


def modes_of(arch: ScaledArch, values: Array, fields: Piecewise | None) -> list[Mode]:
    """From `normalised` fields."""
    if fields is None:
        return []
    points = gauss(fields.degree + 1)[0]
    weight = weights(arch.scaling, DISPLACEMENTS, spread(fields.nodes, points))
    series = Piecewise.through(fields.nodes, np.einsum("epqf,cfep->cqep", weight, fields.sample(points)))
    noise = np.tile(NOISE * np.array([1, 1, 1 / arch.scaling.length]), (len(values), 1))
    shapes = Curves(arch.structure, DISPLACEMENTS, series, noise)
    members = mostly_in(arch.structure, arch.frame, fields, _energy)
    return [Mode(value, shapes[i], members[i]) for i, value in enumerate(values.tolist())]


def _energy(mode: End, arch: Coefficients) -> Array:
    """That of bending, or of the rotation if nothing bends."""
    return arch.bending * mode.m**2 + RIGID * mode.theta**2


def mostly_in(
    structure: Structure, frame: Frame, fields: Piecewise, energy: Callable[[Any, Any], Array]
) -> list[ElementId]:
    """The member with most of each mode's energy, which is a function of the fields and the coefficients."""
    if len(structure.parts) == 1:
        return [ARCH] * len(fields.coefficients)
    points, to_series = gauss(fields.degree + 1)
    mode = frame.theory.fields(*fields.sample(points).swapaxes(0, 1))
    densities = energy(mode, frame.equations.coefficients(spread(fields.nodes, points)))
    on_elements = densities @ to_series[:, 0] * np.diff(fields.nodes)
    energies = np.add.reduceat(on_elements, fields.nodes.searchsorted(frame.starts[:-1]), axis=1)
    return [
        structure.parts[i].id for i in first_highest(energies, EQUAL * energies.max(axis=1, keepdims=True), 1)
    ]
