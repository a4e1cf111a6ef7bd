"""The words and the codes by which the messages of the two planes differ."""

from typing import NamedTuple

from ...model.structure import Structure
from ...results.messages import Code
from ...results.quantities import IN_PLANE, LATERAL, Plane


class PlaneWording(NamedTuple):
    # It stands before "buckling factor" or "frequency", and ends in a space unless it is empty.
    adjective: str
    buckles: str
    # It stands before "mode".
    kind_of_mode: str
    # The model's table that holds the plane's imperfection
    table: str
    to_second_order: str
    low_factor: Code
    imperfection_elsewhere: Code
    few_frequencies: Code


WORDING = {
    IN_PLANE: PlaneWording(
        adjective="",
        buckles="buckles",
        kind_of_mode="buckling",
        table="analysis",
        to_second_order="Set order = 2 and an imperfection in [analysis].",
        low_factor=Code.LOW_BUCKLING_FACTOR,
        imperfection_elsewhere=Code.IMPERFECTION_ELSEWHERE,
        few_frequencies=Code.FEW_FREQUENCIES,
    ),
    LATERAL: PlaneWording(
        adjective="lateral ",
        buckles="buckles out of its plane",
        kind_of_mode="lateral",
        table="lateral",
        to_second_order="Set order = 2 in [analysis] and an imperfection in [lateral].",
        low_factor=Code.LOW_LATERAL_BUCKLING_FACTOR,
        imperfection_elsewhere=Code.LATERAL_IMPERFECTION_ELSEWHERE,
        few_frequencies=Code.FEW_LATERAL_FREQUENCIES,
    ),
}


def what_buckles(structure: Structure, plane: Plane) -> str:
    """Name what a buckling factor in this plane is of."""
    if plane == LATERAL and structure.is_held_laterally:
        return "a column"
    return "the arch"
