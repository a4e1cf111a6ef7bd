"""`analyse`: every load case and combination of a model."""

import numpy as np

from ..model.model import Model, structure_of
from ..model.structure import Combination, Structure
from ..piecewise import Array
from . import limits
from .response import Response, respond
from .results import Results, summarise
from .scaling import Scaling


def analyse(model: Model) -> Results:
    """Solve the load cases to `analysis.tolerance`, and add them up to the combinations.

    Traffic is left out: see `envelope`. What is in the result's `warnings` is also a Python warning.
    """
    structure = structure_of(model)
    results = solve_structure(structure)
    if model.traffic:
        results.warnings.append("The traffic is left out of these results: only the envelope places it.")
    limits.announce(results.warnings)
    return results


def solve_structure(structure: Structure) -> Results:
    return collect(structure, solve_cases(Scaling(structure)))


def solve_cases(scaling: Scaling) -> Response:
    structure = scaling.structure
    return respond(scaling, list(structure.cases.values()), structure.model.analysis.tolerance)


def collect(structure: Structure, response: Response) -> Results:
    results = summarise(structure, list(structure.cases), response)
    names, batch = list(structure.combinations), max(1, 4_000_000 // response.curves.coefficients[0].size)
    for start in range(0, len(names), batch):
        chosen = names[start : start + batch]
        factors = factor_matrix(structure, [structure.combinations[name] for name in chosen])
        results |= summarise(structure, chosen, response.combine(factors))
    warnings = [
        *limits.section_warnings(structure),
        *limits.movement_warnings(structure),
        *limits.displacement_warnings(structure, results.values()),
    ]
    model = structure.model
    if (error := response.error.max()) > model.analysis.tolerance:
        warnings.append(f"A result is so small that round-off limits its relative accuracy to {error:.0e}.")
    if not (model.load or model.traffic or any(support.moves for support in structure.supports)):
        warnings.append("The model has no loads.")
    return Results(results, warnings, structure)


def factor_matrix(structure: Structure, combinations: list[Combination]) -> Array:
    return np.array([[factors.get(case, 0.0) for case in structure.cases] for factors, _ in combinations])
