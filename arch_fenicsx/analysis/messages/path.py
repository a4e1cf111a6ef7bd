"""Messages on where a load path ends, and on what it leaves out."""

from collections.abc import Iterator

from ...model.combinations import Choice, Combination
from ...model.structure import Structure
from ...results.messages import Code, Message, note, warning
from ...results.quantities import LATERAL
from ...studies.path import Tracer
from .planes import what_buckles


def end_of_path(tracer: Tracer, until: str | float | None) -> list[Message]:
    """Return the tracer's own remarks as messages."""
    notes, warnings = tracer.remarks(until)
    return [
        *(note(Code.END_OF_PATH, text) for text in notes),
        *(warning(Code.END_OF_PATH, text) for text in warnings),
    ]


def stays_in_plane(structure: Structure, combination: Combination) -> Iterator[Message]:
    """Say what the path of a structure that can move out of its plane leaves out."""
    yield note(
        Code.PATH_STAYS_IN_PLANE,
        "The path stays in the plane, and leaves out any load or imperfection out of it.",
    )
    lateral = structure.model.lateral
    is_bowed = lateral and lateral.imperfection
    has_lateral_loads = any(structure.cases[name].is_lateral for name in combination.cases)
    if structure.checks and (is_bowed or has_lateral_loads):
        text = (
            "The path's utilisation leaves out the moment out of the plane, torsion and lateral shear, so "
            "the strength may be used up much sooner. solve and envelope count them."
        )
        yield warning(Code.PATH_WITHOUT_LATERAL_FORCES, text, combination.name)


def buckles_laterally(structure: Structure, choice: Choice, factor: float) -> Message:
    under = f" under '{choice.label}'" if choice.picks else ""
    text = (
        f"{what_buckles(structure, LATERAL).capitalize()} buckles out of its plane at the factor "
        f"{factor:.3g}{under}, so it does not follow its path beyond that."
    )
    return warning(Code.PATH_BUCKLES_LATERALLY, text, choice.label)
