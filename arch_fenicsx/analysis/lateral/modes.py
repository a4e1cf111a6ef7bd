"""Lateral buckling factors and frequencies, and the shapes of their modes."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...dpg.factored import Discrete
from ...dpg.meshes import TOP_DEGREE
from ...equals import GREATEST_SHARE, first_highest
from ...errors import InputError
from ...forms.lateral.equations import LateralCoefficients, LateralFields
from ...forms.lateral.stability import LateralInertia
from ...model.frame.scaled_arch import naming_the_tolerance
from ...model.lateral.frame import LateralFrame
from ...model.parts import Part
from ...model.sections.lateral import LateralSection, lateral_section
from ...piecewise import Array, Piecewise, gauss, spread
from ...results.curves import Curves
from ...results.modes import Buckling, Mode
from ...studies import buckling, vibration
from ...studies.eigen.spectrum import Request, Spectrum
from ...studies.loaded import LoadedFrame
from ..stability.mass import Mass
from ..stability.shapes import NOISE, in_a_fixed_basis, mostly_in
from ..stability.vibration import HELD

# In tension there may be no factor. The search ends where the forces would strain a member by this much.
LARGEST_STRAIN = 1.0
CONTINUUM = (
    "The list ends at the factor {:.7g}, where the compression reaches the stiffness against lateral shear "
    "or against torsion."
)


@dataclass(frozen=True, eq=False)
class LateralModes:
    """They are scaled so that the largest |uz| on a face is 1, and is towards the viewer."""

    lateral: LateralFrame
    values: Array
    modes: Discrete | None = None
    continuum: float | None = None
    error: float = 0.0

    @classmethod
    def of(cls, lateral: LateralFrame, spectrum: Spectrum, continuum: float | None = None) -> "LateralModes":
        modes = in_a_fixed_basis(spectrum, lateral.structure.model.analysis.tolerance)
        if modes:
            modes = modes.mixed(np.diag(1 / _largest_sway(lateral, modes.continuous())))
        return cls(lateral, spectrum.values, modes, continuum, spectrum.error)

    @property
    def least(self) -> float | None:
        return float(self.values[0]) if len(self.values) else self.continuum

    def listed(self) -> list[Mode]:
        if self.modes is None:
            return []
        lateral, fields = self.lateral, self.modes.continuous()
        series = Piecewise(
            fields.nodes, fields.coefficients[:, :2] * np.reshape(lateral.units[:2], (2, 1, 1))
        )
        largest_twist = np.abs(series.coefficients[:, 1]).max(axis=(1, 2))
        noise = NOISE * np.column_stack([np.ones(len(self.values)), largest_twist + 1 / lateral.length])
        shapes = Curves(lateral.structure, ("uz", "twist"), series, noise)
        members = mostly_in(lateral.structure, lateral.frame, fields, _energy)
        return [Mode(value, shapes[i], members[i]) for i, value in enumerate(self.values.tolist())]

    def stability(self) -> Buckling:
        note = None if self.continuum is None else CONTINUUM.format(self.continuum)
        return Buckling(self.listed(), note, None, self.least)


def _energy(mode: LateralFields, arch: LateralCoefficients) -> Array:
    return arch.bending * mode.M**2 + arch.torsion * mode.T**2


def _section(lateral: LateralFrame, t: Array) -> LateralSection:
    """On any member. The deck's counts for nothing."""

    def own(part: Part, t: Array) -> Array:
        return (
            np.array(lateral_section(part, t))
            if part in lateral.layers
            else np.zeros((len(LateralSection._fields), *t.shape))
        )

    return LateralSection(*lateral.structure.by_part(t, own))


def _largest_sway(lateral: LateralFrame, fields: Piecewise) -> Array:
    """For each mode, in the model's units and with its sign."""
    points = gauss(fields.degree + 2)[0]
    mode = LateralFields(*fields.sample(points).swapaxes(0, 1))
    turned = _section(lateral, spread(fields.nodes, points)).half_depth * mode.phi
    faces = Piecewise.through(fields.nodes, lateral.length * mode.v + np.array([turned, -turned]))
    values, places = (each.reshape(4, -1) for each in faces.extremes(GREATEST_SHARE))
    order = places.argsort(axis=0, kind="stable")
    values = np.take_along_axis(values, order, 0)
    first = first_highest(np.abs(values), GREATEST_SHARE * np.abs(values).max(axis=0))
    return np.sign(values[first, np.arange(len(first))]) * np.abs(values).max(axis=0)


def buckle(
    lateral: LateralFrame, loaded: LoadedFrame, count: int, tolerance: float, limit: float = math.inf
) -> LateralModes:
    """Factors beyond the limit are not looked for."""
    if not (strain := _strain(lateral, loaded)):
        return LateralModes(lateral, np.empty(0))
    limit, closed = min(limit, LARGEST_STRAIN / strain), lateral.structure.axis.closed
    with naming_the_tolerance():
        request = Request(
            "lateral buckling factor", count, tolerance, symmetric=True, limit=limit, repeats=closed
        )
        return LateralModes.of(lateral, *buckling.buckle(loaded, request))


def _strain(lateral: LateralFrame, loaded: LoadedFrame) -> float:
    """Roughly the largest that the preload makes, and 0 if there is none."""
    if loaded.forces is None:
        return 0.0
    t = spread(loaded.smooth_nodes, gauss(TOP_DEGREE)[0])
    forces, section = loaded.forces(t), _section(lateral, t)
    modulus = lateral.structure.by_part(t, lambda part, t: np.full(t.shape, part.material.E))
    axial = np.hypot(forces.n, forces.q) * (np.hypot(forces.n, forces.q) > loaded.noise.n)
    lever = np.sqrt(
        np.divide(section.polar_inertia, section.area, out=np.ones(t.shape), where=section.area > 0)
    )
    force = axial + np.abs(forces.m) * (np.abs(forces.m) > loaded.noise.n) * lateral.length / lever
    return float(
        np.divide(force * lateral.force, modulus * section.area, out=np.zeros(t.shape), where=force > 0).max()
    )


def vibrate(
    lateral: LateralFrame, loaded: LoadedFrame, masses: Mass, count: int, tolerance: float
) -> LateralModes:
    """The values are frequencies."""
    structure, length = lateral.structure, lateral.length

    def inertia(t: Array) -> LateralInertia:
        section = _section(lateral, t)
        density = structure.by_part(t, lambda part, t: np.full(t.shape, structure.densities[part] or 0))
        carried, outer, inner = masses.carried(t) * (t <= 1)
        height = section.half_depth
        rotary = density * section.lateral_inertia if structure.model.analysis.theory == "timoshenko" else 0
        return LateralInertia(
            mass=(density * section.area + carried) * length**2 / lateral.force,
            raised=(outer - inner) * height * length / lateral.force,
            polar=(density * section.polar_inertia + (outer + inner) * height**2) / lateral.force,
            rotary=rotary / lateral.force,
        )

    points = [
        lateral.rising_spring(t, -mass, height=float(lateral.bracing.heights(np.array([t]), face)[0]))
        for (t, face), mass in masses.by_face.items()
        if t <= 1
    ]
    kinks = np.setdiff1d(masses.nodes[masses.nodes < 1], loaded.smooth_nodes)
    loaded = replace(loaded, breakpoints=np.append(loaded.breakpoints, kinks))
    limit = math.inf
    if not inertia(spread(loaded.smooth_nodes, gauss(4)[0])).mass.any():
        if not points:
            raise InputError("lateral.frequencies: nothing that can move out of the plane has any mass.")
        limit = HELD * lateral.force / length / sum(masses.by_face.values())
    with naming_the_tolerance():
        request = Request("lateral frequency", count, tolerance, True, limit, repeats=structure.axis.closed)
        modes = LateralModes.of(lateral, vibration.vibrate(loaded, inertia, request, points))
    return replace(modes, values=np.sqrt(modes.values) / math.tau)
