"""`envelope`: the least and greatest effects over all combinations, with the traffic where it is worst."""

from ..errors import InputError
from ..model.frame.scaled_arch import ScaledArch
from ..model.model import Model, structure_of
from ..results.messages import messages_of
from ..results.planes import EnvelopePlane, PlaneResult
from ..results.public.envelope import Envelope
from ..results.quantities import IN_PLANE, LATERAL
from ..results.records import EnvelopeRecord
from . import limits
from .design import Design
from .lateral.envelope import LateralStates
from .rating import greatest_utilisation, rate
from .stability.verdict import stability_warnings
from .traffic.members import member_ranges
from .traffic.ranges import Ranges
from .utilisation import NOT_STABILITY, utilisation_warnings

WITH_ANY_MN = (
    "The utilisation takes the worst lateral forces of those placements with every other, so it may be a "
    "little above that of the placement which it names."
)
SEARCHED = (
    "Effects do not add up here, so the traffic's placements were searched. Each value is that of a solved "
    "placement, and the search stopped when no other promised 1 % of the quantity's peak more."
)
OF_STRENGTH = "The rating is of strength alone. Buckling was checked under the traffic as it is given."


def envelope(model: Model) -> Envelope:
    """The least and the greatest effects over the combinations, with the traffic where it is worst.

    Args:
        model: A `Model`. Without combinations, all its loads act together.

    Returns:
        The ranges of the forces, stresses, deflections, reactions and ties.

    Raises:
        InputError: It is no `Model`, or its traffic has no one place on it.
        MechanismError: The structure is free to move.
        AccuracyError: The model's tolerance cannot be reached.
        StabilityError: With `order = 2`, a load lies past a critical point.
    """
    structure = structure_of(model)
    if model.traffic and structure.track.axis.overhangs:
        raise InputError(
            "traffic: the arch overhangs and passes some x twice, so traffic has no one place on it."
        )
    arch = ScaledArch(structure)
    design = Design(arch)
    results = design.analysis.record(checked=structure.cases)
    stabilities, verdict, buckling_notes = design.buckling()
    sideways = design.sideways(design.combinations)
    if design.lateral and sideways:
        verdict |= design.lateral.verdict(sideways)
        buckling_notes += design.lateral.notes()
    ranges, error, notes, solved = design.linear_ranges, design.linear_error, list(results.notes), None
    if not design.analysis.adds_up:
        solved = design.solved_outcomes(design.combinations, sideways)
        ranges = Ranges(arch, solved)
        error = max(float(response.error.max()) for response in solved.responses)
        notes += [SEARCHED] if design.unit and design.settled else []
    members = member_ranges(structure, ranges, structure.parts, solved)
    bars = ranges.bars()
    supports = ranges.reactions()
    utilisation = greatest_utilisation(structure, members, bars) if structure.checks else None
    rating = rate(design, members, utilisation) if utilisation else None
    notes += buckling_notes
    notes += [WITH_ANY_MN] if sideways and solved and design.unit and structure.checks.lateral else []
    notes += [OF_STRENGTH] if rating and model.analysis.order == 1 else []

    least = [bar.values["force"].ends["min"] for bar in bars]
    pushed = limits.pushed_ties(results.cases)
    pushed += [(i, force.cause.case) for i, force in enumerate(least) if force.cause and force.value < 0]
    is_unstable = model.analysis.order == 1 and (results.stability | verdict).is_low
    warnings = [
        *utilisation_warnings(utilisation),
        *(
            warning
            for warning in results.warnings
            if not isinstance(warning, limits.TieWarning) and warning != NOT_STABILITY
        ),
        *design.warnings(),
        *stability_warnings(structure, verdict),
        *(design.lateral_warnings(sideways) if sideways else []),
        *([NOT_STABILITY] if utilisation and is_unstable else []),
        *limits.tie_warnings(structure, pushed),
        *limits.round_off_warnings(error, arch.tolerance),
    ]
    warnings = list(dict.fromkeys(warnings))
    limits.announce(warnings)
    planes = {
        IN_PLANE: PlaneResult(
            IN_PLANE, [each.ranges for each in members], supports, bars, buckling=stabilities
        )
    }
    if sideways:
        planes[LATERAL] = _lateral(design, sideways)
    record = EnvelopeRecord(
        structure=structure,
        messages=messages_of(warnings, notes),
        stability=results.stability | verdict,
        utilisation=utilisation,
        without_traffic=results,
        planes=planes,
        error_estimate=float(error),
        rating=rating,
    )
    return Envelope(record)


def _lateral(design: Design, sideways: LateralStates) -> EnvelopePlane:
    structure = design.arch.structure
    outcomes = design.lateral_outcomes(sideways)
    ranges = Ranges(design.arch, outcomes)
    parts = [structure.arch, *structure.columns]
    members = member_ranges(structure, ranges, parts, outcomes if outcomes.placed else None)
    return PlaneResult(
        LATERAL, [each.ranges for each in members], braces=ranges.braces(), buckling=sideways.stabilities
    )
