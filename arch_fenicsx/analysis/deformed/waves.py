"""The sine waves that a model asks for, as imperfections. They are the same under all loads."""

from functools import partial

import numpy as np

from ...forms.supports import End
from ...model.axis.wave import DEGREE, Wave
from ...model.frame.scaled_arch import ScaledArch
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...results.bows import Bow
from .case import Imperfection


def wave_shapes(arch: ScaledArch) -> list[Imperfection]:
    """Return an imperfection for each of the model's waves. There is none if its size is 0."""
    size = arch.structure.model.analysis.imperfection
    if not size:
        return []
    return [
        Imperfection(_fields(arch, wave), partial(_tangent, wave), size, Bow(waves=wave.half_waves))
        for wave in arch.structure.waves
    ]


def _fields(arch: ScaledArch, wave: Wave) -> Piecewise:
    """Return the scaled displacements of all members. Only the arch moves."""
    nodes = np.append(wave.nodes[:-1], arch.frame.starts[1:])
    t = spread(nodes, gauss(DEGREE + 1)[0])
    moved = wave.displacement(t.clip(max=1)) * (t < 1) / arch.scaling.length
    slope, _ = _tangent(wave, t)
    no_force = np.zeros(t.shape)
    fields = End(u=moved.real, w=moved.imag, theta=slope, n=no_force, q=no_force, m=no_force)
    return Piecewise.through(nodes, np.array(fields))


def _tangent(wave: Wave, t: Array) -> Array:
    return np.array(wave.tangent(t.clip(max=1))) * (t <= 1)
