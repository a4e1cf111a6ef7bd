"""L2 distances from a reference, which is another solution or a user's functions."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import legendre

from .. import checks
from ..dpg.sampling import DEGREE, survey
from ..numerics.piecewise import Array, Piecewise, spread
from .scale import Scale
from .spelling import on_points, sample

# So many elements are integrated at a time.
BATCH = 1000
# A function's narrow features are looked for on at most about so many of a solution's elements.
SURVEYED = 10_000


class Reference(NamedTuple):
    """Some fields, which are polynomials of this degree between these nodes, to within round-off."""

    names: tuple[str, ...]
    values: Callable[[Array], Array]  # from x to (fields, *x.shape)
    nodes: Array
    degree: int


def reference_of(given: Mapping[str, Any], scale: Scale, nodes: Array) -> Reference:
    """Read a user's functions or numbers, and add to these nodes wherever a function is rough."""
    functions = {name: _function(f"reference[{name!r}]", value, scale) for name, value in given.items()}
    coarse = np.append(nodes[: -1 : len(nodes) // SURVEYED + 1], nodes[-1])
    labelled = {f"reference[{name!r}]": function for name, function in functions.items()}
    resolved = scale.from_unit(survey(labelled, scale.to_unit(coarse)))

    def values(x: Array) -> Array:
        return np.array([function(scale.to_unit(x)) for function in functions.values()])

    return Reference(tuple(functions), values, resolved, DEGREE)


def _function(name: str, value: Any, scale: Scale) -> Callable[[Array], Array]:
    """Return a number or a function of the user's x as a checked function on [0, 1]."""
    if not callable(value):
        return partial(np.full_like, fill_value=checks.real(name, value))
    function = on_points(name, value, scale)

    def on_unit(points: Array) -> Array:
        return function(scale.from_unit(points))

    return partial(sample, name, on_unit, low=-checks.LARGEST, high=checks.LARGEST, scale=scale)


def distances(curves: Piecewise, reference: Reference) -> dict[str, float]:
    """Return each curve's distance from its field of the reference, over that field's norm unless it is 0."""
    errors = np.zeros(len(reference.names))
    norms = np.zeros(len(reference.names))
    for x, weights in _quadrature(curves.nodes, curves.degree, reference):
        true = reference.values(x)
        errors += (curves(x) - true) ** 2 @ weights
        norms += true**2 @ weights
    relative = np.sqrt(errors / np.where(norms > 0, norms, 1))
    return dict(zip(reference.names, relative.tolist(), strict=True))


def projection(reference: Reference, nodes: Array, degree: int) -> Piecewise:
    """Return the polynomials of this degree between these nodes that are nearest to the reference in L2."""
    lengths = np.diff(nodes)
    series = np.zeros((len(lengths), len(reference.names), degree + 1))
    for x, weights in _quadrature(nodes, degree, reference):
        cells = nodes[1:-1].searchsorted(x, "right")
        polynomials = legendre.legvander(2 * (x - nodes[cells]) / lengths[cells] - 1, degree)
        weighted = reference.values(x) * weights / lengths[cells]
        np.add.at(series, cells, weighted.T[:, :, None] * polynomials[:, None])
    return Piecewise(nodes, series.transpose(1, 0, 2) * (2 * np.arange(degree + 1) + 1))


def _quadrature(nodes: Array, degree: int, reference: Reference) -> Iterator[tuple[Array, Array]]:
    """Yield batches of points and weights that integrate products of such polynomials and the reference."""
    nodes = np.union1d(nodes, reference.nodes)
    points, weights = legendre.leggauss(max(degree, reference.degree) + 1)
    for start in range(0, len(nodes) - 1, BATCH):
        part = nodes[start : start + BATCH + 1]
        yield spread(part, (points + 1) / 2).ravel(), np.outer(np.diff(part) / 2, weights).ravel()
