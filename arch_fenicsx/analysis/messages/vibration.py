"""Messages on the mass that vibrates and on the frequencies, in either plane."""

from collections.abc import Iterable, Iterator

from ...errors import listed
from ...model.structure import Structure
from ...results.messages import Code, Message, note, warning
from ...results.quantities import Plane
from ..stability.mass import Mass
from .planes import WORDING


def _unloaded(counted: str) -> Message:
    text = (
        f"Without analysis.mass the arch is unloaded, and the frequencies count {counted}. "
        "Name the case that it carries."
    )
    return warning(Code.UNLOADED_CONTACT, text, "analysis.mass")


WITHOUT_CONTACT = _unloaded("no one-sided ground, and no tension-only tie without prestress")
WITH_ALL_CONTACT = _unloaded("all the ground and all the ties, which may be too stiff")


def of_the_mass(structure: Structure, mass: Mass) -> Iterator[Message]:
    """Say what counts as mass, and warn of what a user may have meant to count."""
    case = structure.mass_case
    if not case:
        return
    yield note(Code.VIBRATING_MASS, _what_counts(structure, mass), case)
    massless = _keys(mass.massless_loads())
    if massless:
        text = (
            f"analysis.mass: no mass is counted for {listed(massless, quoted=False)}, though it acts "
            f"downward under '{case}'. Only a weight has mass: a downward load in y, with a positive factor."
        )
        yield warning(Code.LOAD_WITHOUT_MASS, text, *massless)
    if mass.is_overdrawn():
        text = (
            f"analysis.mass: a negative factor in '{case}' takes away more mass than its other "
            "loads bring. The arch keeps its own there."
        )
        yield warning(Code.NEGATIVE_MASS, text, case)


def _what_counts(structure: Structure, mass: Mass) -> str:
    added = mass.weights(sign=1)
    removed = mass.weights(sign=-1)
    text = f"The mass that vibrates is the {structure.noun}'s own"
    if mass.has_factored_self_weight():
        text += ", counted once whatever the factor on its self-weight"
    if added:
        text += f", plus the downward part of {listed(_keys(added), quoted=False)}"
    else:
        text += f": '{structure.mass_case}' adds none"
    if removed:
        text += f", less that of {listed(_keys(removed), quoted=False)}, which has a negative factor"
    return f"{text}."


def _keys(loads: Iterable[int | None]) -> list[str]:
    indices = sorted(index for index in loads if index is not None)
    return [f"load[{index + 1}]" for index in indices]


def few_frequencies(plane: Plane, found: int, asked: int, flutters: bool) -> Message:
    wording = WORDING[plane]
    why = "its masses have no other way to move"
    if flutters:
        why = "the next is complex, as a pressure that follows the axis can make it. The arch flutters"
    text = f"Only {found} of {asked} {wording.adjective}frequencies are listed: {why}."
    return warning(wording.few_frequencies, text)
