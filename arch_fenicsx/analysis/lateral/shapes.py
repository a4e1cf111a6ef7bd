"""The shapes of lateral modes, of buckling or of vibration."""

import numpy as np

from ...dpg.factored import Discrete
from ...forms.lateral.equations import LateralCoefficients, LateralFields
from ...model.lateral.frame import LateralFrame
from ...model.parts import Part
from ...model.sections.lateral import LateralSection, lateral_section
from ...numerics.equals import GREATEST_SHARE, first_highest
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...results.curves import Curves
from ...results.modes import Mode
from ..stability.shapes import SHAPES, listed_modes, mostly_in


def normalised(lateral: LateralFrame, modes: Discrete) -> Discrete:
    """Scale each mode so that its largest |uz| on a face is 1, and is towards the viewer."""
    return modes.mixed(np.diag(1 / largest_sway(lateral, modes.continuous())))


def modes_of(lateral: LateralFrame, values: Array, modes: Discrete) -> list[Mode]:
    """Return the `normalised` modes in the model's units, each with its value."""
    fields = modes.continuous()
    scaled = LateralFields(*fields.coefficients.swapaxes(0, 1))
    uz = scaled.v * lateral.units.v
    twist = scaled.phi * lateral.units.phi
    series = Piecewise(fields.nodes, np.stack([uz, twist], axis=1))
    largest_twist = np.abs(twist).max(axis=(1, 2))
    noise = SHAPES.noise * np.column_stack([np.ones(len(values)), largest_twist + 1 / lateral.length])
    shapes = Curves(lateral.structure, ("uz", "twist"), series, noise)
    return listed_modes(values, shapes, mostly_in(lateral.structure, lateral.frame, fields, _energy))


def section_at(lateral: LateralFrame, t: Array) -> LateralSection:
    """Return the section on any member. That of the deck, which does not move, is all zeros."""

    def own(part: Part, t: Array) -> Array:
        if part in lateral.layers:
            return np.array(lateral_section(part, t))
        return np.zeros((len(LateralSection._fields), *t.shape))

    return LateralSection(*lateral.structure.by_part(t, own))


def _energy(mode: LateralFields, coefficients: LateralCoefficients) -> Array:
    return coefficients.bending * mode.M**2 + coefficients.torsion * mode.T**2


def largest_sway(lateral: LateralFrame, fields: Piecewise) -> Array:
    """Return each mode's largest uz on a face, in the model's units. The first of equals gives the sign."""
    points, _ = gauss(fields.degree + 2)
    mode = LateralFields(*fields.sample(points).swapaxes(0, 1))
    turned = section_at(lateral, spread(fields.nodes, points)).half_depth * mode.phi
    faces = Piecewise.through(fields.nodes, lateral.length * mode.v + np.array([turned, -turned]))
    # Each mode has four peaks: the least and the greatest, on each face.
    values, places = faces.extremes(GREATEST_SHARE)
    order = places.reshape(4, -1).argsort(axis=0, kind="stable")
    values = np.take_along_axis(values.reshape(4, -1), order, 0)
    largest = np.abs(values).max(axis=0)
    first = first_highest(np.abs(values), GREATEST_SHARE * largest)
    return np.sign(values[first, np.arange(len(first))]) * largest
