"""The modes with a low factor that a model's waves leave without an imperfection."""

from collections.abc import Iterator, Mapping

from ...errors import AccuracyError
from ...model.elements import ARCH
from ...numerics.equals import GREATEST_SHARE, first_greatest
from ...results.messages import Message
from ..messages import imperfections
from ..stability.check import TOLERANCE
from ..stability.members import member_modes, wave_nearest_to
from ..stability.preload import SolvedPreload
from .own_bows import members_to_bow


def missed_by_waves(preloads: Mapping[str, SolvedPreload], every_member: bool) -> Iterator[Message]:
    """Warn of such modes under the most compressed of one combination's preloads, which are by label.

    With `every_member`, all have their own bows, but for an arch whose mode a sine resembles.
    """
    compressions = {label: preload.greatest_compression for label, preload in preloads.items()}
    label = first_greatest(compressions, GREATEST_SHARE)
    preload = preloads[label]
    structure = preload.arch.structure
    members = [ARCH] if every_member else members_to_bow(structure)
    try:
        modes = member_modes(preload, members, TOLERANCE)
    except AccuracyError as error:
        yield imperfections.waves_unchecked(label, error.args[0])
        return
    others = [mode for mode in modes if mode.member != ARCH]
    if len(others) < len(modes):
        nearest = wave_nearest_to(preload, modes[0])
        if not (nearest.fits or every_member):
            yield imperfections.no_wave_fits(label, nearest.factor)
        elif nearest.half_waves not in [wave.half_waves for wave in structure.waves]:
            yield imperfections.wave_is_missing(label, nearest.factor, nearest.half_waves)
    if others:
        yield imperfections.perfect_beside_waves(label, {mode.member: mode.factor for mode in others})
