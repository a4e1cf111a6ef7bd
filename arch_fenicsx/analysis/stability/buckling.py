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
from ...scaled.points import merged
from ...solver.dpg import Discrete
from ...solver.eigen.pencil import Pencil
from ...solver.eigen.spectrum import Request, Spectrum, converge
from ...solver.meshes import Mesh
from ..positions import coordinates, records
from ..results import Stability
from ..scaled_arch import naming_the_tolerance
from .preload import Preload
from .shapes import SAME_NODE, layer_nodes, mode_mesh, modes_of, normalised

# A continuous spectrum begins at shear buckling. A factor within the first share of it is not told from it.
# Those within the second share are confined to where the compression is greatest.
SHEAR_GAP, NEAR_SHEAR = 1e-6, 0.1
# Some are to be expected if the last factor would be this many times as high without shear strain.
PAST_SHEAR = 4
# The mesh then closes in on those places, which are the few that come within this share of the greatest,
# from these distances.
SHEAR_PEAK, MAX_PEAKS, CLOSING_IN = 0.02, 4, 3.0 ** -np.arange(3, 14)
# Tension makes negative factors. So many of them do not yet slow the search for the positive ones.
FEW_NEGATIVE = 12
# Where only ties are compressed, there may be no factor. The search ends at forces of this many EI / L².
LARGEST_FORCE = 1e8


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

    def tangent(self, index: int) -> Piecewise:
        """The slope and the stretch of the axis in one mode."""
        assert self.fields is not None
        points = gauss(self.fields.degree + 3)[0]
        x = spread(self.fields.nodes, points)
        values = evaluate(
            forms.tangent_of,
            x.shape,
            fields=by_field(self.fields[index].sample(points), axis=0),
            load=Load(),
            arch=self.preload.system.equations.arch(x),
            preload=forms.Preload(self.factors[index] * self.preload.n(x), 0),
        )
        return Piecewise.through(self.fields.nodes, np.moveaxis(values[..., 0], -1, 0))


def buckle(preload: Preload, count: int, tolerance: float, limit: float = math.inf) -> Buckling:
    """Factors beyond the limit are not looked for."""
    if not preload.compresses:
        return Buckling(preload, np.empty(0))
    search = _Search(preload, count, tolerance)

    def is_short(spectrum: Spectrum) -> bool:
        return len(spectrum.values) < count and not spectrum.complex_next

    near, last = (search.shear * (1 - gap) for gap in (NEAR_SHEAR, SHEAR_GAP))
    with naming_the_tolerance():
        spectrum = None if near < limit and search.reaches_shear else search.spectrum(min(limit, near))
        if spectrum is None or (near < limit and is_short(spectrum)):
            spectrum = search.spectrum(min(limit, last), search.near_shear_peaks())
    shear = search.shear if is_short(spectrum) and last < limit else None
    error = max(spectrum.error, preload.rounding)
    return Buckling(preload, spectrum.values, spectrum.modes, shear, spectrum.complex_next, error)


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
    def __init__(self, preload: Preload, count: int, tolerance: float) -> None:
        self._preload, self._count, self._tolerance = preload, count, tolerance
        use = preload.shear_use.extremes()[0][1] if preload.greatest_compression[0] else 0
        self.shear = 1 / float(use) if use > 0 else math.inf
        self._tie_terms = preload.tie_terms(preload.ties)
        # At a factor of 1: the wave number where there is compression, and the rate of decay in tension
        self._roots = preload.n.roots(preload.noise)
        nodes, points = merged(preload.n.nodes, self._roots, SAME_NODE), gauss(preload.n.degree + 1)[0]
        t = spread(nodes, points)
        n = preload.n(t)
        bent = np.where(np.abs(n) > preload.noise, n, 0) * preload.system.equations.arch(t).bending
        self._waves, self._decay = (
            Piecewise.through(nodes, np.sqrt(np.maximum(sign * bent, 0))) for sign in (-1, 1)
        )

    @property
    def reaches_shear(self) -> bool:
        """Whether the last factor is likely to be near shear buckling."""
        return _factor_for(self._count, self._waves) > PAST_SHEAR * self.shear

    def spectrum(self, limit: float, more_nodes: Array | tuple = ()) -> Spectrum:
        preload, count = self._preload, self._count
        if not preload.greatest_compression[0]:
            count = min(count, int((preload.ties < 0).sum()))
            limit = min(limit, LARGEST_FORCE / preload.largest_force)
        highest = min(limit, _factor_for(count + 1, self._waves))
        layers = layer_nodes(preload, self._roots, self._decay, highest)
        nodes = np.concatenate([self._roots, layers, more_nodes])
        request = Request(
            "buckling factor",
            count,
            self._tolerance,
            symmetric=not preload.follows,
            limit=limit,
            continuum=self.shear,
            opening=_factor_for(FEW_NEGATIVE, self._decay),
            repeats=preload.arch.structure.axis.closed,
        )
        return converge(self._pencil, mode_mesh(preload, count, self._tolerance, self._waves, nodes), request)

    def _pencil(self, mesh: Mesh, shift: float) -> Pencil:
        preload = self._preload
        x = spread(mesh.nodes, preload.arch.statics.forms.points)
        scaled = preload.at(x)
        fixed = forms.Preload(shift * scaled.n, shift * scaled.pressure)
        constraints = preload.constraints(shift * preload.ties)
        factored = preload.factor(mesh, forms.Fixed(*fixed) if shift else None, constraints)
        arch = preload.system.equations.arch(x)
        return Pencil(factored, forms.buckling, self._tie_terms, arch=arch, scaled=scaled, fixed=fixed)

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


def _factor_for(half_waves: int, wave_number: Piecewise) -> float:
    """Roughly the factor at which so many fit on the arch."""
    phase = float(wave_number.coefficients[:, 0] @ np.diff(wave_number.nodes))
    return (half_waves * math.pi / phase) ** 2 if phase > 0 else math.inf
