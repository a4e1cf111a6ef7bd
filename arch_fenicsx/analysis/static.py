"""`analyse`: every load case and combination of a model."""

from dataclasses import replace
from functools import partial

from ..model.frame.scaled_arch import ScaledArch
from ..model.model import Model, structure_of
from ..model.structure import Structure
from ..results.messages import Message
from ..results.public.cases import Results
from ..results.records import SolveRecord
from .cases.analysis import CaseAnalysis
from .cases.solving import SolvedCases, solve_cases
from .lateral.assumptions import least_of, try_assumptions
from .masonry.commands import solve_with_masonry
from .messages import combinations, strength, traffic
from .messages.deflection import above_the_limit
from .messages.order import announce, ordered
from .open_fill import try_utilisation, utilisation_of_cases


def analyse(model: Model) -> Results:
    """Solve the load cases and the combinations, and check them for buckling. Traffic is left to `envelope`.

    Args:
        model: A `Model`.

    Returns:
        A `Result` for each case and combination. What is in its `warnings` is also a Python warning.

    Raises:
        InputError: It is no `Model`, or its keys do not go together.
        MechanismError: The structure is free to move.
        AccuracyError: The model's tolerance cannot be reached.
        StabilityError: With `order = 2` or `mass`, a load lies past a critical point.
    """
    record = solve_structure(structure_of(model))
    if model.traffic:
        record = replace(record, messages=ordered([*record.messages, traffic.LEFT_OUT_OF_SOLVE]))
    announce(record.messages)
    return Results(record)


def solve_structure(structure: Structure) -> SolveRecord:
    """Return the record of the cases, with the messages that an envelope would find by its own means."""
    analysis = CaseAnalysis(ScaledArch(structure))
    solved = solve_cases(analysis, checked=analysis.first_order.preloads)
    record = solved.record
    messages = [
        *record.messages,
        *strength.overload(record.utilisation),
        *above_the_limit(record.deflection),
        *_assumptions(analysis, solved),
        *try_utilisation(structure, record.utilisation, utilisation_of_cases),
    ]
    if any(case.picks for case in record.cases.values()):
        messages.append(combinations.one_choice_shown(structure))
    return solve_with_masonry(replace(record, messages=ordered(messages)), analysis.arch)


def _assumptions(analysis: CaseAnalysis, solved: SolvedCases) -> list[Message]:
    """Try what the model leaves open out of the plane, under all that is designed for."""
    if analysis.lateral is None:
        return []
    labels = [label for label in solved.lateral_factors if analysis.is_designed_for(label)]
    factors = [solved.lateral_factors[label] for label in labels]
    preloads = {label: analysis.first_order.preloads[label] for label in labels}
    return try_assumptions(analysis.lateral, factors, partial(least_of, preloads))
