"""Input that is valid, but that would make a pass hollow if it is a slip."""

from collections.abc import Iterator

from ...errors import listed
from ...model.faults import dotted
from ...model.schema.limits import ShareOfSpan
from ...model.structure import Structure

# Codes ask for bows of 1/150 to 1/1000 of a member. One below this share of the shortest is hardly any.
SMALLEST_BOW = 2e-4
# No code's factor for the duration of a load is greater.
LARGEST_STRENGTH_FACTOR = 2
# A polygon that takes so many times more tension than compression is likely to have its signs reversed.
MORE_TENSION = 2


def doubts(structure: Structure) -> Iterator[str]:
    yield from _traffic_alone(structure)
    yield from _tiny_imperfections(structure)
    yield from _about_strengths(structure)
    yield from _several_spans(structure)


def _traffic_alone(structure: Structure) -> Iterator[str]:
    for_strength = [each for each in structure.combinations.values() if not each.service]
    with_traffic = [each for each in for_strength if each.has_traffic]
    if not with_traffic or any(each.acting_cases for each in with_traffic):
        return
    if any(each.acting_cases for each in for_strength):
        yield (
            f"The traffic acts alone in {listed([each.name for each in with_traffic])}, and never with a "
            "permanent load. So the utilisation and the rating leave that sum out."
        )


def _tiny_imperfections(structure: Structure) -> Iterator[str]:
    model = structure.model
    shortest = min(part.last - part.first for part in structure.parts) * structure.axis.length
    sizes = {"analysis": model.analysis.imperfection, "lateral": model.lateral and model.lateral.imperfection}
    for table, size in sizes.items():
        if size and size < SMALLEST_BOW * shortest:
            yield (
                f"{table}.imperfection: {size!r} is far less than design codes ask for, so the "
                f"{structure.noun} is all but perfect. Check its unit."
            )


def _about_strengths(structure: Structure) -> Iterator[str]:
    yield from structure.checks.left_without_a_factor()
    tables = {member.path: member.table for member in structure.checks.faces.values()}
    for path, table in tables.items():
        for name, factor in table.factors.items():
            if factor > LARGEST_STRENGTH_FACTOR:
                yield f"{dotted((*path, 'factors', name))}: it makes the strengths {factor:g} times as high."
        axial = [force for force, _ in table.interaction]
        if axial and max(axial) > -MORE_TENSION * min(axial):
            yield f"{dotted(path)}.interaction takes more tension than compression. N > 0 is tension."


def _several_spans(structure: Structure) -> Iterator[str]:
    if structure.model.limits is None:
        return
    given = structure.model.limits.deflection
    limits = given.values() if isinstance(given, dict) else [given]
    carrier = structure.carrier
    is_propped = any(carrier.first < support.t < carrier.last for support in structure.inner_supports)
    if is_propped and any(isinstance(limit, ShareOfSpan) for limit in limits):
        yield (
            "limits.deflection: L is the whole span, whatever supports lie within it. For the spans between "
            "those, give the limit as a length."
        )
