"""Messages on the imperfections of a second-order analysis, in either plane."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ...errors import listed
from ...model.elements import ElementId
from ...model.structure import Structure
from ...results.messages import Code, Message, note, warning
from ...results.quantities import IN_PLANE, Plane
from ..deformed.case import Imperfection
from .planes import WORDING


def modes_taken(
    structure: Structure, imperfections: Mapping[str, Imperfection | None], every_member: bool = False
) -> Iterator[Message]:
    """Say what serves as the imperfection in the plane. A case that has no buckling mode has None."""
    if not structure.model.analysis.imperfection:
        text = "The arch is taken to be perfect. Design codes ask for an analysis.imperfection."
        yield note(Code.NO_IMPERFECTION, text, "analysis.imperfection")
        return
    if structure.waves:
        if structure.deck and not every_member:
            text = "The waves move the arch alone. The deck and any columns are taken to be perfect."
            yield note(Code.IMPERFECTION_IS_ONE_MODE, text, "analysis.imperfection_waves")
        return
    if structure.inner_supports or (structure.columns and not every_member):
        yield note(
            Code.IMPERFECTION_IS_ONE_MODE,
            "The imperfection is one buckling mode. A column or a span that it does not bend is taken to be "
            "perfect, so its moments may be too small.",
        )
    perfect = [label for label, shape in imperfections.items() if shape is None]
    if perfect:
        text = f"There is no buckling mode under {listed(perfect)}, and so no imperfection."
        yield note(Code.NO_MODE_FOR_IMPERFECTION, text, *perfect)
    later = [label for label, shape in imperfections.items() if shape and shape.number > 1]
    if later:
        text = (
            f"Under {listed(later)} the first buckling mode only slides the axis along itself. "
            "The imperfection is the first mode that changes its shape."
        )
        yield note(Code.IMPERFECTION_IS_A_LATER_MODE, text, *later)


def harmless_modes(imperfections: Iterable[tuple[str, Imperfection | None]]) -> Iterator[Message]:
    """Warn of imperfections in the plane that hardly bend the arch. A label may have several."""
    shapes = [(label, shape) for label, shape in imperfections if shape]
    tilted = list(dict.fromkeys(label for label, shape in shapes if not shape.bends))
    if tilted:
        text = (
            f"Under {listed(tilted)} the first buckling mode moves the arch without bending it. So the "
            "imperfection is a tilt, and the moments of a bow are not in the results."
        )
        yield warning(Code.IMPERFECTION_IS_A_TILT, text, *tilted)
    elsewhere = list(dict.fromkeys(label for label, shape in shapes if shape.misses_arch))
    yield from in_another_member(IN_PLANE, elsewhere)


def in_another_member(plane: Plane, labels: Sequence[str]) -> Iterator[Message]:
    """Warn of the cases whose imperfection leaves the arch nearly perfect, if there are any."""
    wording = WORDING[plane]
    if labels:
        text = (
            f"Under {listed(labels)} the first {wording.kind_of_mode} mode lies in another member than the "
            "arch, and so does the imperfection. The arch is nearly perfect, and its moments may be far too "
            "small. Stiffen that member until the arch's mode comes first."
        )
        yield warning(wording.imperfection_elsewhere, text, *labels)


def wave_is_missing(label: str, factor: float, half_waves: int) -> Message:
    text = (
        f"Under '{label}' the arch buckles at the factor {factor:.3g}, in a mode that is nearest to "
        f"{half_waves} half wave{'s' * (half_waves > 1)}. No such imperfection is tried, so the moments may "
        f"be far too small. Add {half_waves} to analysis.imperfection_waves."
    )
    return warning(Code.WAVES_MISS_A_MODE, text, label)


def no_wave_fits(label: str, factor: float) -> Message:
    text = (
        f"Under '{label}' the arch buckles at the factor {factor:.3g}, in a mode that no sine resembles. So "
        "the moments may be far too small. Leave out analysis.imperfection_waves, or use `check`, which "
        "tries that mode too."
    )
    return warning(Code.WAVES_MISS_A_MODE, text, label)


def perfect_beside_waves(label: str, factors: Mapping[ElementId, float]) -> Message:
    """Warn of the slender members besides the arch, each of which has its factor."""
    members = listed([member.in_a_sentence for member in factors], quoted=False)
    text = (
        f"Under '{label}' the waves give no imperfection to {members}, whose buckling factor is as low as "
        f"{min(factors.values()):.3g}. The moments there may be far too small. `check` bows every member."
    )
    return warning(Code.IMPERFECTION_ELSEWHERE, text, label)


def waves_unchecked(label: str, why: str) -> Message:
    text = f"Under '{label}' it is not known whether the waves are near the arch's first buckling mode. {why}"
    return warning(Code.WAVES_MISS_A_MODE, text, label)
