"""Bring a solution out of the plane back to the model's units. A response's `ties` are the braces' forces."""

from typing import Any, NamedTuple

import numpy as np

from ...dpg.frame import packed
from ...dpg.reading.functions import evaluate
from ...forms.lateral.equations import LateralFields
from ...forms.lateral.stability import PlaneForces, in_section
from ...model.lateral.frame import LateralFrame
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...numerics.points import merged
from ...results.quantities import (
    BRACE_FORCES,
    LATERAL,
    QUANTITIES,
    REACTIONS,
    TORSION,
    Sample,
    quantities_of,
)
from ...studies.loaded import SAME_NODE, LoadedFrame, times
from ...studies.static import Converged
from ..response import Response, weighted
from .buckling import LateralBuckling
from .torsion import MEASURED_AS, torsion_of

# The round-off in a mode's forces, against their largest
MODE_NOISE = 1e-11


class _Solution(NamedTuple):
    """Some cases as the solver gives them. The case is the first axis."""

    fields: Piecewise
    brace_forces: Array
    noise: Array
    error: Array
    # To second order there is one case, which stands under this factor on this frame's preload.
    preloaded: LoadedFrame | None = None
    factor: float = 1.0

    def forces_at(self, t: Array) -> PlaneForces:
        if self.preloaded is None or self.preloaded.forces is None:
            return PlaneForces()
        return times(self.preloaded.forces(t), self.factor)


def to_loads(lateral: LateralFrame, converged: Converged, preloaded: LoadedFrame | None = None) -> Response:
    """Return the response to the loads that were solved: to second order, on the `preloaded` frame."""
    solved = converged.solved
    braces = lateral.brace_forces(solved.factored.constraints.wiring, solved.discrete.slots)
    solution = _Solution(converged.fields(), braces, converged.estimate.noise, converged.error, preloaded)
    return _in_units(lateral, solution)


def to_a_bow(buckling: LateralBuckling, preloaded: LoadedFrame, index: int = 0) -> Response:
    """Return the response to an imperfection of size 1 in one mode."""
    assert buckling.modes is not None
    factor = buckling.factors[index]
    mode = buckling.modes.mixed(np.eye(1, len(buckling.factors), index) / (factor - 1))
    solution = _Solution(
        fields=mode.continuous(),
        brace_forces=buckling.lateral.brace_forces(preloaded.frame.wiring, mode.slots),
        noise=MODE_NOISE * mode.largest().max() * np.ones((1, mode.count)),
        error=np.array([buckling.error / (factor - 1)]),
        preloaded=preloaded,
        factor=factor,
    )
    return _in_units(buckling.lateral, solution)


def at_rest(lateral: LateralFrame, cases: int) -> Response:
    nodes = lateral.frame.starts
    count = len(LateralFields._fields)
    solution = _Solution(
        fields=Piecewise(nodes, np.zeros((cases, count, len(nodes) - 1, 2))),
        brace_forces=np.zeros((cases, len(lateral.bracing.braces), len(BRACE_FORCES))),
        noise=np.zeros((cases, count)),
        error=np.zeros(cases),
    )
    return _in_units(lateral, solution)


def stacked(*responses: Response) -> Response:
    """Return the cases of all the responses, on one mesh."""
    nodes = responses[0].curves.nodes
    for response in responses[1:]:
        nodes = merged(nodes, response.curves.nodes, SAME_NODE)
    points, _ = gauss(max(response.curves.degree for response in responses) + 1)
    t = spread(nodes, points)
    curves = Piecewise.through(nodes, np.concatenate([response.curves(t) for response in responses]))
    arrays: dict[str, Any] = {
        name: np.concatenate([getattr(response, name) for response in responses])
        for name in ("reactions", "ties", "left_over", "noise", "load_size", "error")
    }
    return Response(responses[0].quantities, curves, **arrays)


def _in_units(lateral: LateralFrame, solution: _Solution) -> Response:
    """Return the plane's quantities, and after them the parts of torsion."""
    names = quantities_of(lateral.structure, plane=LATERAL)
    nodes = solution.fields.nodes
    cases = len(solution.error)
    fields = _in_section(solution) if solution.preloaded else solution.fields
    points, _ = gauss(fields.degree + 1)
    t = spread(nodes, points)
    weight = _weights(lateral, names, t)
    quantities = weighted(nodes, weight, fields.sample(points))

    measures = [LateralFields._fields.index(MEASURED_AS[name]) for name in TORSION]
    units = np.array(lateral.units)[measures]
    torsion = torsion_of(lateral, solution.fields, points, solution.forces_at(t))
    series = [quantities.coefficients, torsion.coefficients * units[:, None, None]]
    noise = [solution.noise @ np.abs(weight).max(axis=(0, 1)).T, solution.noise[:, measures] * units]
    return Response(
        quantities=(*names, *TORSION),
        curves=Piecewise(nodes, np.concatenate(series, axis=1)),
        reactions=np.zeros((cases, 0, len(REACTIONS))),
        ties=solution.brace_forces.reshape(cases, -1),
        left_over=np.zeros((cases, len(REACTIONS))),
        noise=np.concatenate(noise, axis=1),
        load_size=np.zeros(cases),
        error=solution.error,
    )


def _weights(lateral: LateralFrame, names: tuple[str, ...], t: Array) -> Array:
    """Return the weights (*t.shape, names, fields) on the scaled fields that give these quantities."""
    sample = Sample(lateral.structure, t, "right", *lateral.structure.sample(t))
    rows = [packed(LateralFields, QUANTITIES[name].weights(sample), t.shape) for name in names]
    return np.stack(rows, axis=-2) * np.array(lateral.units)


def _in_section(solution: _Solution) -> Piecewise:
    """Return the fields of a second-order case, with the forces in the axes of the turned section."""
    fields = solution.fields
    points, _ = gauss(fields.degree + 3)
    t = spread(fields.nodes, points)
    turned = evaluate(in_section, t, LateralFields(*fields[0].sample(points)), solution.forces_at(t))
    return Piecewise.through(fields.nodes, turned[None])
