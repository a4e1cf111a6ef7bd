"""Which imperfection governs a case, and which choice governs a combination."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...model.structure import Structure
from ...numerics.equals import first_greatest
from ...results.modes import weakest_choices
from ...results.quantities import IN_PLANE
from ...results.records import CaseRecord
from ...results.values import Extreme
from ..summary import largest_in_plane, with_utilisation
from ..utilisation import LateralFaces, greatest_of


def governing_record(records: Sequence[CaseRecord]) -> CaseRecord:
    """Return the record with the greatest utilisation, or the largest |M| if strength is not checked.

    For a service combination, return the one with the largest displacement.
    """
    tolerance = records[0].structure.model.analysis.tolerance
    return first_greatest({record: _severity(record) for record in records}, tolerance)


def _severity(record: CaseRecord) -> float:
    if record.is_for_service:
        return largest_in_plane(record, "ux", "uy")
    if record.utilisation:
        return record.utilisation.value
    return largest_in_plane(record, "M")


def utilised_imperfections(
    record: CaseRecord, others: Sequence[CaseRecord], faces: LateralFaces | None
) -> list[CaseRecord]:
    """Return a case with its utilisation, under each shape and sign of an imperfection. The first governs.

    The `others` have only their results in the plane, and take all else from the `record`.
    """
    utilised = [with_utilisation(record, faces)]
    for other in others:
        completed = replace(
            other,
            choice=record.choice,
            planes={**record.planes, IN_PLANE: other.in_plane},
            error_estimate=max(record.error_estimate, other.error_estimate),
        )
        completed = completed.with_buckling(IN_PLANE, record.buckling(IN_PLANE))
        utilised.append(with_utilisation(completed, faces))
    governing = governing_record(utilised)
    return [governing, *(each for each in utilised if each is not governing)]


def governing_utilisation(structure: Structure, records: Iterable[CaseRecord]) -> Extreme | None:
    """Return the greatest utilisation of the records that are not for service, if any has one."""
    found = [record.utilisation for record in records if record.utilisation and not record.is_for_service]
    if not found:
        return None
    return greatest_of(structure, found)


def governing_choices(records: Iterable[CaseRecord]) -> dict[str, CaseRecord]:
    """Return one record for each combination, by its name."""
    by_combination: dict[str, list[CaseRecord]] = {}
    for record in records:
        if record.choice:
            by_combination.setdefault(record.choice.combination.name, []).append(record)
    return {name: _standing_for(name, own) for name, own in by_combination.items()}


def _standing_for(name: str, records: list[CaseRecord]) -> CaseRecord:
    """Return the choice that governs, under its combination's name and with the least factors of any."""
    if records[0].name == name:  # the combination leaves nothing to choose
        return records[0]
    chosen = replace(governing_record(records), name=name)
    choices = [record.choice for record in records if record.choice]
    for plane in chosen.planes:
        by_label = {record.name: found for record in records if (found := record.buckling(plane))}
        chosen = chosen.with_buckling(plane, weakest_choices(choices, by_label).get(name))
    return chosen
