"""The least positive factors on a preload at which the arch buckles in its plane."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...forms import stability as forms
from ...forms.arch import Load
from ...model.axis import Side
from ...piecewise import Array, Piecewise, gauss, spread
from ...scaled.functions import evaluate
from ...scaled.names import by_field
from ...solver.dpg import Discrete
from ...solver.eigen.pencil import Pencil
from ...solver.eigen.spectrum import Request, Spectrum, converge
from ...solver.meshes import Mesh
from ..positions import coordinates, records
from ..results import Stability
from ..scaled_arch import naming_the_tolerance
from .preload import Preload
from .shapes import mode_mesh, modes_of, normalised

# A continuous spectrum begins at shear buckling. A factor within this share of it cannot be told from it.
SHEAR_GAP = 1e-4
# A mode just below it is confined to where the compression is greatest. The mesh closes in on those places,
# which are the few that come within this share of the greatest, from these distances.
SHEAR_PEAK, MAX_PEAKS, CLOSING_IN = 0.02, 4, 4.0 ** -np.arange(2, 9)
# Tension makes negative factors. Once it has this many times the waves of the compression, they would
# swamp the positive ones, and the search starts from a shift.
SWAMPED = 2.0
# The shift is this share of a lower bound, which is found to this tolerance, and raised while it doubles.
SHIFT_SHARE, BOUND_TOLERANCE, MAX_BOUNDS = 0.6, 1e-2, 40


@dataclass(frozen=True, eq=False)
class Buckling:
    preload: Preload
    factors: Array
    modes: Discrete | None = None
    # What ended the list before the count asked for: the factor of shear buckling, or a complex eigenvalue
    shear: float | None = None
    flutter: bool = False
    error: float = 0.0

    @cached_property
    def fields(self) -> Piecewise | None:
        return normalised(self.preload.arch, self.modes) if self.modes else None

    @property
    def least(self) -> float | None:
        return float(self.factors[0]) if len(self.factors) else self.shear

    def tangent(self) -> Piecewise:
        """The slope and the stretch of the axis in the first mode."""
        assert self.fields is not None
        points = gauss(self.fields.degree + 3)[0]
        x = spread(self.fields.nodes, points)
        values = evaluate(
            forms.tangent_of,
            x.shape,
            fields=by_field(self.fields[0].sample(points), axis=0),
            load=Load(),
            arch=self.preload.system.equations.arch(x),
            preload=forms.Preload(self.factors[0] * self.preload.n(x), 0),
        )
        return Piecewise.through(self.fields.nodes, np.moveaxis(values[..., 0], -1, 0))


def buckle(preload: Preload, count: int, tolerance: float) -> Buckling:
    if not preload.compresses:
        return Buckling(preload, np.empty(0))
    search = _Search(preload)
    with naming_the_tolerance():
        shift = search.shift()
        spectrum = search.spectrum(count, tolerance, shift)
        ends_at_shear = len(spectrum.values) < count and not spectrum.complex_next and search.shear < math.inf
        if ends_at_shear and len(peaks := search.near_shear_peaks()):
            spectrum = search.spectrum(count, tolerance, shift, more=peaks)
            ends_at_shear = len(spectrum.values) < count and not spectrum.complex_next
    shear = search.shear if ends_at_shear else None
    return Buckling(
        preload, shift + 1 / spectrum.values, spectrum.modes, shear, spectrum.complex_next, spectrum.error
    )


def governing_factor(buckling: Buckling, tolerance: float) -> float | None:
    """Where flutter ends the list, the pressure is also taken to keep its direction."""
    factors = [
        buckling.least,
        buckle(buckling.preload.dead(), 1, tolerance).least if buckling.flutter else None,
    ]
    return min((factor for factor in factors if factor is not None), default=None)


def report(buckling: Buckling, tolerance: float) -> Stability:
    preload, note = buckling.preload, None
    if buckling.shear is not None:
        note = (
            f"The list ends at shear buckling: at the factor {buckling.shear:.7g} the compression reaches "
            "the shear stiffness."
        )
    elif buckling.flutter:
        note = (
            "The list ends at a complex eigenvalue, which a pressure that follows the axis can bring. "
            "Flutter is not checked. The warning goes by the factor with follows = false."
        )
    force = _critical_force(preload, buckling.least) if buckling.least else None
    modes = modes_of(preload.arch, buckling.factors, buckling.fields)
    return Stability(modes, note, force, governing_factor(buckling, tolerance))


def _critical_force(preload: Preload, factor: float) -> dict[str, float] | None:
    """The axial force where the compression is greatest, and the length of Euler's column that it buckles."""
    compression, place = preload.greatest_compression
    if not compression:
        return None
    structure, scaling, t = preload.arch.structure, preload.arch.scaling, np.array([place])
    side: Side = "left" if preload.n(t, "left") < preload.n(t) else "right"
    force = float(factor * compression * scaling.force)
    stiffness = structure.model.material.E / max(scaling.sample(t, side)[1].per_inertia[0], 1e-300)
    where = records(coordinates(structure, t))[0]
    return {
        "value": -force,
        "x": where["x"],
        "s": where["s"],
        "length": math.pi * math.sqrt(stiffness / force),
    }


class _Search:
    def __init__(self, preload: Preload) -> None:
        self._preload = preload
        use = preload.shear_use.extremes()[0][1] if preload.greatest_compression[0] else 0
        self.shear = 1 / float(use) if use > 0 else math.inf
        # The wave number at a factor of 1, where there is compression and where there is tension
        nodes, points = preload.n.nodes, gauss(preload.n.degree + 1)[0]
        bent = preload.n.sample(points) * preload.system.equations.arch(spread(nodes, points)).bending
        self._waves, self._layers = (
            Piecewise.through(nodes, np.sqrt(np.maximum(sign * bent, 0))) for sign in (-1, 1)
        )
        self._roots = preload.n.roots(preload.noise)

    def shift(self) -> float:
        """A factor that is safely below the first, if tension calls for one.

        With the tension held at one lower bound, the compression alone buckles the arch at a better one.
        """
        waves, layers = (
            part.coefficients[:, 0] @ np.diff(part.nodes) for part in (self._waves, self._layers)
        )
        if layers <= SWAMPED * waves:
            return 0.0
        bound = 0.0
        for _ in range(MAX_BOUNDS):
            values = self.spectrum(1, BOUND_TOLERANCE, bound, bounding=True).values
            before, bound = bound, 1 / values[0] if len(values) else self.shear
            if bound < 2 * before or not len(values):
                break
        return SHIFT_SHARE * (bound if bound < math.inf else before)

    def spectrum(
        self, count: int, tolerance: float, shift: float, bounding: bool = False, more: Array | None = None
    ) -> Spectrum:
        """The inverses of the factors less the shift.

        If `bounding`, the shift scales only the tension, and the factor only the compression.
        """
        preload = self._preload.dead() if bounding else self._preload
        ties = _parts(preload.ties, shift, bounding)
        constraints, tie_terms = preload.constraints(ties[1]), preload.tie_terms(ties[0])

        def pencil_on(mesh: Mesh) -> Pencil:
            x = spread(mesh.nodes, preload.arch.statics.forms.points)
            scaled, fixed = map(
                forms.Preload._make,
                zip(*(_parts(part, shift, bounding) for part in preload.at(x)), strict=True),
            )
            factored = preload.factor(mesh, fixed if shift else None, constraints)
            arch = preload.system.equations.arch(x)
            return Pencil(factored, forms.buckling, tie_terms, arch=arch, scaled=scaled, fixed=fixed)

        floor = 1 / (self.shear * (1 - SHEAR_GAP) - (0 if bounding else shift))
        nodes = self._roots if more is None else np.append(self._roots, more)
        mesh = mode_mesh(preload, count, tolerance, self._waves, nodes)
        return converge(
            pencil_on, mesh, Request(count, tolerance, floor, not preload.follows, "buckling factor")
        )

    def near_shear_peaks(self) -> Array:
        use, points = self._preload.shear_use, np.linspace(0, 1, 9)
        t, values = spread(use.nodes, points).ravel(), use.sample(points).ravel() * self.shear
        if values.min() > 1 - SHEAR_GAP:
            return np.empty(0)
        around = np.pad(values, 1, constant_values=-np.inf)
        tops = (values > 1 - SHEAR_PEAK) & (values > around[:-2]) & (values >= around[2:])
        peaks = np.append(use.extremes()[1][1], t[tops][np.argsort(-values[tops])][: MAX_PEAKS - 1])
        peaks = peaks[[i == 0 or abs(peak - peaks[0]) > CLOSING_IN[0] for i, peak in enumerate(peaks)]]
        nodes = (peaks[:, None] + np.append(CLOSING_IN, -CLOSING_IN)).ravel()
        return nodes[(nodes > 0) & (nodes < 1)]


def _parts(force: Array, shift: float, bounding: bool) -> tuple[Array, Array]:
    """The part of a force that the eigenvalue scales, and the part that is fixed."""
    return (np.minimum(force, 0), shift * np.maximum(force, 0)) if bounding else (force, shift * force)
