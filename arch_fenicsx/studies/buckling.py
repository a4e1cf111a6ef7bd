"""The least positive factors on a preload at which a frame buckles."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ..dpg.factored import Factored
from ..dpg.memory import Footprint
from ..dpg.meshes import TOP_DEGREE, Mesh, fixed_nodes
from ..dpg.reading.functions import evaluate
from ..numerics.piecewise import Array, Piecewise, gauss, spread
from ..numerics.points import merged
from .eigen.krylov import Wanted, attempt
from .eigen.pencil import Pencil
from .eigen.slices import SOLVER_SHARE
from .eigen.spectrum import TAIL_OVER_ERROR, Request, Spectrum, converge, tails_of
from .loaded import SAME_NODE, LoadedFrame, times

# A continuous spectrum begins where the compression reaches a stiffness, as in shear buckling. A factor
# within the first share of it counts as equal to it. Those within the second are confined to where it is
# reached.
CONTINUUM_GAP, NEAR_CONTINUUM = 1e-6, 0.1
# Some are to be expected if the last factor would be this many times as high without that limit.
PAST_CONTINUUM = 4
# The mesh then closes in on those places, which are the few that come within this share of the greatest,
# from these distances.
PEAK, MAX_PEAKS, CLOSING_IN = 0.02, 4, 3.0 ** -np.arange(3, 14)
# Tension makes negative factors. So many of them do not yet slow the search for the positive ones.
FEW_NEGATIVE = 12
# A first mode that needs more Krylov vectors than this is left to the full search.
FEW_VECTORS = 80
# The elements in a boundary layer end at these many decay lengths.
LAYER = 4.0 * 3 ** np.arange(8)


def buckle(loaded: LoadedFrame, request: Request) -> tuple[Spectrum, float | None]:
    """The factors up to the request's limit, and that of the continuous spectrum if it ends their list."""
    search, limit = _Search(loaded, request), request.limit

    def is_short(spectrum: Spectrum) -> bool:
        return len(spectrum.values) < request.count and not spectrum.complex_next

    near, last = (
        search.continuum * (1 - gap)
        for gap in (NEAR_CONTINUUM, max(CONTINUUM_GAP, min(request.tolerance, PEAK) / 2))
    )
    spectrum = None if near < limit and search.reaches_continuum else search.spectrum(min(limit, near))
    if spectrum is None or (near < limit and is_short(spectrum)):
        spectrum = search.spectrum(min(limit, last), search.near_peaks())
    return spectrum, search.continuum if is_short(spectrum) and last < limit else None


def first_on(factored: Factored, loaded: LoadedFrame, tolerance: float) -> Spectrum | None:
    """The least factor from a mesh that is factored already, with the error that its mode shows there.

    The problem must be symmetric, and the factors those of the frame without its preload.
    """
    assert loaded.forces and loaded.frame.theory.preload
    loaded.frame.conditions.check_affine()
    joints = loaded.frame.conditions.entries(1.0) - factored.constraints.entries
    pencil = Pencil(factored, loaded.frame.theory.preload, loaded.forces(factored.elements.x), joints=joints)
    found = attempt(pencil.roughly, pencil.size, Wanted(1, SOLVER_SHARE * tolerance), 0, FEW_VECTORS)
    if not len(found.values) or found.values[0].real <= 0:
        return None
    vector = found.basis[:1]
    mode = pencil.solve(vector)
    image = pencil.images(vector, mode)
    value = float(image[0] @ vector[0])
    spectrum = Spectrum(np.array([1 / value]), mode, factored.mesh)
    error = max(
        float(np.linalg.norm(image - value * vector)) / value,
        float(tails_of(spectrum, 1).max()) / TAIL_OVER_ERROR,
    )
    return replace(spectrum, error=error)


class _Search:
    def __init__(self, loaded: LoadedFrame, request: Request) -> None:
        assert loaded.forces and loaded.frame.theory.preload
        self._loaded, self._request, self._forces = loaded, request, loaded.forces
        self._effect = effect = loaded.frame.theory.preload
        self._entries = loaded.frame.constraints.entries
        self._joint_terms = loaded.frame.conditions.entries(1.0) - self._entries

        nodes = loaded.smooth_nodes
        (squares, noise), (shares, _) = self._sample(nodes, effect.waves, effect.share_of_limit)
        self._shares = Piecewise.through(nodes, shares)
        highest = float(self._shares.extremes()[0][1]) if (squares > noise).any() and shares.any() else 0
        self.continuum = 1 / highest if highest > 0 else math.inf
        self._roots = Piecewise.through(nodes, squares).roots(noise.max())
        if len(self._roots):
            nodes = merged(nodes, self._roots, SAME_NODE)
            ((squares, noise),) = self._sample(nodes, effect.waves)
        # At a factor of 1: the wave number where there is compression, and the rate of decay in tension
        self._waves, self._decay = (
            Piecewise.through(nodes, np.sqrt(np.where(sign * squares > noise, sign * squares, 0)))
            for sign in (1, -1)
        )

    def _sample(self, nodes: Array, *hints: Callable[..., Any]) -> list[tuple[Array, Array]]:
        """Each hint at the Gauss points, and its round-off."""
        x = spread(nodes, gauss(TOP_DEGREE + 5)[0])
        coefficients, forces = self._loaded.frame.equations.coefficients(x), self._forces(x)
        noise = self._loaded.noise or times(forces, 0)
        return [
            (evaluate(hint, x, coefficients, forces)[0], abs(evaluate(hint, x, coefficients, noise)[0]))
            for hint in hints
        ]

    @property
    def reaches_continuum(self) -> bool:
        """Whether the last factor is likely to be near it."""
        return _factor_for(self._request.count, self._waves) > PAST_CONTINUUM * self.continuum

    def spectrum(self, limit: float, more_nodes: Array | tuple = ()) -> Spectrum:
        request = self._request
        layers = self._layer_nodes(min(limit, _factor_for(request.count + 1, self._waves)))
        nodes = np.concatenate([self._roots, layers, more_nodes])
        request = replace(
            request, limit=limit, continuum=self.continuum, opening=_factor_for(FEW_NEGATIVE, self._decay)
        )
        mesh = request.mesh or self._loaded.mesh_for(request.count, request.tolerance, self._waves, nodes)
        return converge(self._pencil, self._footprint, mesh, request)

    def _footprint(self, mesh: Mesh, shifted: bool) -> Footprint:
        return self._loaded.footprints(mesh, distinct=shifted).modes(self._effect, self._request.count)

    def _pencil(self, mesh: Mesh, shift: float) -> Pencil:
        loaded, scaled = self._loaded, self._forces(self._loaded.points(mesh))
        fixed, constraints = times(scaled, shift) if shift else None, loaded.frame.constraints
        if shift and self._joint_terms.any():
            constraints = loaded.frame.constrained(self._entries + shift * self._joint_terms)
        return Pencil(
            Factored(loaded.elements(mesh, fixed), constraints),
            self._effect,
            scaled,
            fixed,
            self._joint_terms,
        )

    def _layer_nodes(self, factor: float) -> Array:
        """Nodes for the boundary layers that tension makes wherever something changes, up to a factor."""
        if factor == math.inf:
            return np.empty(0)
        ends = merged(fixed_nodes(self._loaded.frame, self._loaded.breakpoints), self._roots, SAME_NODE)
        x = spread(ends, gauss(4)[0])
        softening = 1 + factor * np.maximum(-self._shares(x), 0)
        rates = (np.abs(self._decay(x)) * np.sqrt(factor / softening)).max(axis=1)
        stretch, step = np.nonzero((rates * np.diff(ends))[:, None] > 3 * LAYER)
        depths = LAYER[step] / rates[stretch]
        return np.append(ends[stretch] + depths, ends[stretch + 1] - depths)

    def near_peaks(self) -> Array:
        """Nodes that close in on the places where the continuous spectrum begins."""
        shares, points = self._shares, np.linspace(0, 1, 9)
        x, values = spread(shares.nodes, points).ravel(), shares.sample(points).ravel() * self.continuum
        if values.min() > 1 - CONTINUUM_GAP:
            return np.empty(0)
        around = np.pad(values, 1, constant_values=-np.inf)
        tops = (values > 1 - PEAK) & (values > around[:-2]) & (values >= around[2:])
        peaks = np.append(shares.extremes()[1][1], x[tops][np.argsort(-values[tops])][: MAX_PEAKS - 1])
        peaks = peaks[[i == 0 or abs(peak - peaks[0]) > CLOSING_IN[0] for i, peak in enumerate(peaks)]]
        nodes = (peaks[:, None] + np.append(CLOSING_IN, -CLOSING_IN)).ravel()
        return nodes[(nodes > 0) & (nodes < shares.nodes[-1])]


def _factor_for(half_waves: int, wave_number: Piecewise) -> float:
    """Roughly the factor at which so many fit on the frame."""
    phase = float(wave_number.coefficients[:, 0] @ np.diff(wave_number.nodes))
    return (half_waves * math.pi / phase) ** 2 if phase > 0 else math.inf
