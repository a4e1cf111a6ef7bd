"""Thin layers: where the solutions of y′ = A y decay fast, and nodes that close in on those places.

An eigenvalue λ of A has the solution exp(∫λ). Where that decays fast, it shows only beside a source: an end,
a joint, a load's breakpoint, or a turning point, at which the real part of λ passes through 0 or jumps.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...numerics.piecewise import Array
from ...numerics.points import SHORTEST, cell_of, distinct, merged, split
from ..memory import NODES_ALONE, THIN_LAYERS, Footprint


class Grading(NamedTuple):
    # A frame has layers if a solution can decay along it by e to more than this power.
    thin: float = 50.0
    # Elements grow by e wherever a solution has decayed by e to this power. A layer then has ten elements,
    # and the last ends where only round-off is left of it.
    depth: float = 16.0
    # The density of elements is sampled at distances from a source that grow by this ratio.
    sample_ratio: float = 1.4


class Turning(NamedTuple):
    # A real part is unsteady on an element if it changes there by more than this share of its size.
    unsteady: float = 0.5
    # Such an element is cut into so many parts, until a solution decays on it by less than e to this power.
    parts: int = 4
    decay: float = 2.0
    # A real part jumps at a node if it changes by more than this share from one element to the next.
    jump: float = 0.75
    # A real part is too slow to matter if, over the whole frame, it would make a decay below e to this power.
    slow: float = 10.0
    # The phase that is like a relative change of 1 in a real part. The solution's slow part changes as fast.
    phase_per_change: float = 5.0


GRADING = Grading()
TURNING = Turning()
# The numbers that a sample takes, for each eigenvalue
SAMPLE = 10


class Layers:
    """The eigenvalues of A along a frame.

    `roots_on` takes nodes, and gives the eigenvalues (elements or 1, points, fields) at some points of each
    element. The coefficients are smooth between the `nodes`.
    """

    def __init__(self, roots_on: Callable[[Array], Array], nodes: Array) -> None:
        self._length = float(nodes[-1])
        while True:
            roots = np.sort(roots_on(nodes), axis=-1)
            roots = np.broadcast_to(roots, (len(nodes) - 1, *roots.shape[1:]))
            fastest = np.abs(roots.real).max(axis=1)
            matters = fastest * self._length > TURNING.slow
            change = matters * np.ptp(roots.real, axis=1) / (fastest + 1e-300)
            unsteady = change > TURNING.unsteady
            too_long = (unsteady * fastest).max(axis=1) * np.diff(nodes) > TURNING.decay
            finer = split(nodes, np.where(too_long, TURNING.parts, 1))
            if len(finer) == len(nodes):
                break
            Footprint(SAMPLE * roots[0].size * roots.shape[-1]).check(
                len(finer), "The search for turning points", THIN_LAYERS
            )
            nodes = finer

        # All else is by element of these nodes, and by eigenvalue in the order of their real parts.
        self._nodes = nodes
        self._real = roots.real.mean(axis=1)
        self._modulus = np.abs(roots).max(axis=1)
        self._imaginary = np.abs(roots.imag).max(axis=1)
        self._changing = TURNING.phase_per_change * change.max(axis=1) / np.diff(nodes)
        self._unsteady = unsteady.any(axis=1)

    @property
    def oscillate(self) -> bool:
        """Whether the fastest solutions are damped waves, as those of a slender beam on bedding are."""
        return bool(2 * self._imaginary.max() >= self._modulus.max())

    @cached_property
    def turning_points(self) -> Array:
        size = np.maximum(np.abs(self._real[1:]), np.abs(self._real[:-1]))
        jumps = (np.abs(np.diff(self._real, axis=0)) > TURNING.jump * size) & (
            size * self._length > TURNING.slow
        )
        turns = np.pad(jumps.any(axis=1), 1)
        turns[1:] |= self._unsteady
        turns[:-1] |= self._unsteady
        return self._nodes[turns]

    def graded(
        self, nodes: Array, sources: Array, phase: float, rate: Array | float = 0.0, waves: bool = False
    ) -> Array:
        """Return these nodes and more, so that no solution that is left on an element has a larger phase.

        The `sources` are among the nodes. The solution oscillates at least at the `rate` of each element.
        With `waves`, an oscillation is taken to go on where it would have died away.
        """
        if len(self.turning_points):
            nodes_given = nodes
            nodes = merged(nodes, self.turning_points, 4 * SHORTEST)
            rate = np.broadcast_to(rate, len(nodes_given) - 1)[cell_of(nodes_given, nodes)]
        sources = np.unique(np.concatenate([sources, self.turning_points, nodes[[0, -1]]]))
        x = np.unique(np.concatenate([nodes, self._nodes, sources, self._samples_beside(sources)]))
        least = np.broadcast_to(rate, len(nodes) - 1)[cell_of(nodes, x)]
        rates = np.maximum(self._rates(x, sources, waves), least)

        # Between two of the nodes given, all elements get the same phase.
        phases = np.append(0, np.cumsum(rates * np.diff(x) / phase))
        at_nodes = phases[x.searchsorted(nodes)]
        parts = np.maximum(np.ceil(np.diff(at_nodes)), 1)
        NODES_ALONE.check(parts.sum(), "Making a first mesh", THIN_LAYERS)
        inner = np.interp(np.setdiff1d(split(at_nodes, parts.astype(int)), at_nodes), phases, x)
        return merged(nodes, distinct(inner, 4 * SHORTEST, nodes[[0, -1]]), 4 * SHORTEST)

    def _samples_beside(self, sources: Array) -> Array:
        """Return points on both sides of each source, from well inside the thinnest layer outwards."""
        halves = np.diff(sources) / 2
        nearest = max(0.5 / self._modulus.max(), SHORTEST)
        count = max(int(np.log(halves.max() / nearest) / np.log(GRADING.sample_ratio)) + 1, 0)
        distances = nearest * GRADING.sample_ratio ** np.arange(count)
        counts = distances.searchsorted(halves)
        Footprint(SAMPLE * self._real.shape[1]).check(2.0 * counts.sum(), "Grading a mesh", THIN_LAYERS)
        stretch, step = np.nonzero(np.arange(count) < counts[:, None])
        return np.concatenate(
            [
                sources[stretch] + distances[step],
                sources[stretch + 1] - distances[step],
                sources[:-1] + halves,
            ]
        )

    def _rates(self, x: Array, sources: Array, waves: bool) -> Array:
        """Return the rate to resolve between each two x: that of each solution, lessened as it decays."""
        cell = cell_of(self._nodes, x)
        real = self._real[cell]
        decays = np.abs(real) * np.diff(x)[:, None]
        decayed = np.vstack([np.zeros(real.shape[1]), decays.cumsum(axis=0)])
        at_middles = decayed[:-1] + decays / 2
        at_sources = decayed[x.searchsorted(sources)]
        stretch = cell_of(sources, x)
        # A solution that grows along x decays backwards from the next source.
        depth = np.where(real > 0, at_sources[stretch + 1] - at_middles, at_middles - at_sources[stretch])
        rates = self._modulus[cell] * np.exp(-np.maximum(depth, 0) / GRADING.depth)
        if waves:
            rates = np.maximum(rates, np.minimum(2 * self._imaginary, self._modulus)[cell])
        return np.maximum(rates.max(axis=1), self._changing[cell])
