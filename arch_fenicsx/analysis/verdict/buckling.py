"""The item `buckling`: stability in the plane."""

from collections.abc import Iterator, Sequence

from ...errors import AccuracyError, listed
from ...model.faults import dotted
from ...model.structure import Structure
from ...model.supports import Tie
from ...results.quantities import IN_PLANE
from ...results.stability import SAFE, StabilityCheck, digits_below
from ...results.verdict import BUCKLING, Item, Reason, fails, is_open
from ..deformed.snapping import snaps
from ..destabilising.envelope import snaps_under_traffic
from ..destabilising.least import LeastFactor
from ..envelope_analysis import EnvelopeAnalysis
from ..stability.buckling import buckle
from ..stability.check import TOLERANCE
from ..stability.members import nearest_wave
from ..traffic.placement import Placement
from .factors import factor_item
from .forces import DesignForces


def buckling_item(analysis: EnvelopeAnalysis, least: LeastFactor, forces: DesignForces) -> Item:
    structure = analysis.structure
    reasons = []
    buckling = None
    if forces.not_carried:
        reasons.append(fails(forces.not_carried))
    if least.weakest:
        buckling = buckle(least.weakest.preload, 1, analysis.arch.tolerance).record(TOLERANCE)
    if not forces.not_carried and not structure.model.analysis.imperfection:
        if least.weakest and buckling:
            reasons += _low_factor(structure, least.factor_of(buckling), least.weakest.choice.label)
        reasons += _snapping(analysis, least)
    if structure.waves and not forces.not_carried:
        reasons += _missing_waves(analysis, least)
    reasons += _guided_ends(structure)
    reasons += _compressed(forces.compressed_bars)
    return factor_item(BUCKLING, least, buckling, reasons)


def _low_factor(structure: Structure, factor: float, label: str) -> Iterator[Reason]:
    if factor < 1 and structure.model.analysis.order == 1:
        yield fails(f"It buckles under '{label}', at the factor {digits_below(factor, 1)}.")
    elif factor < SAFE:
        yield _needs_an_imperfection(structure, f"The factor is below {SAFE}")


def _needs_an_imperfection(structure: Structure, finding: str) -> Reason:
    if structure.model.analysis.order == 2:
        return is_open(
            f"{finding}, and the {structure.noun} is taken to be perfect. Give analysis.imperfection.",
            "analysis.imperfection",
        )
    return is_open(
        f"{finding}, so first-order forces may be too small. Set analysis.order = 2, and give "
        "analysis.imperfection.",
        "analysis.order",
        "analysis.imperfection",
    )


def _missing_waves(analysis: EnvelopeAnalysis, least: LeastFactor) -> Iterator[Reason]:
    """Yield a reason if the waves lack one that is nearest to a mode of the arch below `SAFE`."""
    if least.weakest is None or least.weakest.factor >= SAFE:
        return
    # The weakest state may be a column's, and each choice may give the arch another mode.
    preloads = [least.weakest.preload]
    combinations = analysis.combinations.times(1)
    for choice in combinations.choices:
        placement = Placement()
        if analysis.destabiliser and choice.track:
            placement = analysis.destabiliser.most_compressing(choice, analysis.structure.arch)
        preloads.append(combinations.preload(choice, placement))
    key = "analysis.imperfection_waves"
    try:
        nearest = [wave for preload in preloads if (wave := nearest_wave(preload))]
    except AccuracyError as error:
        yield is_open(f"The arch's own first mode could not be found. {error.args[0]} Leave out {key}.", key)
        return
    given = [wave.half_waves for wave in analysis.structure.waves]
    missing = [wave for wave in nearest if wave.half_waves not in given]
    if missing:
        factor = digits_below(min(wave.factor for wave in missing), SAFE)
        counts = listed([str(k) for k in sorted({wave.half_waves for wave in missing})], quoted=False)
        yield is_open(
            f"The arch buckles at the factor {factor}, in a mode that is nearest to k = {counts} half waves. "
            f"Add {counts} to {key}.",
            key,
        )


def _snapping(analysis: EnvelopeAnalysis, least: LeastFactor) -> Iterator[Reason]:
    """Yield a reason for the soonest snap, if one comes below `SAFE` and well before linear buckling."""
    found = _snaps(analysis, least)
    for label, why in list(found.unchecked.items())[:1]:
        yield _needs_an_imperfection(analysis.structure, f"'{label}' could not be checked for a snap ({why})")
    if not found.snaps:
        return
    label = min(found.snaps, key=found.snaps.__getitem__)
    snap = found.snaps[label]
    bound = 1 if snap.factor < 1 else SAFE
    finding = f"Under '{label}' {snap.what} at the factor {digits_below(snap.factor, bound)}"
    if snap.factor < 1:
        yield fails(f"{finding}.")
    else:
        yield _needs_an_imperfection(analysis.structure, finding)


def _snaps(analysis: EnvelopeAnalysis, least: LeastFactor) -> StabilityCheck:
    """Check every choice, under the placements that compress most and the one that is worst for buckling."""
    combinations = analysis.combinations.times(1)
    factor = least.weakest.factor if least.weakest else None
    buckling = StabilityCheck.of(IN_PLANE, {choice.label: factor for choice in combinations.choices})
    preloads, _ = combinations.preloads(Placement())
    found = snaps(preloads, buckling)
    if analysis.destabiliser:
        found |= snaps_under_traffic(combinations, analysis.destabiliser, buckling)
    if least.weakest and least.weakest.placement != Placement():
        found |= snaps({least.weakest.choice.label: least.weakest.preload}, buckling)
    return found


def _guided_ends(structure: Structure) -> Iterator[Reason]:
    keys = [dotted(end.table_path) for end in structure.all_supports if end.table.type == "guided"]
    if keys:
        yield is_open(
            "A guided end leaves out the modes that are not symmetric. Model the whole arch, with its real "
            f"{listed(keys, quoted=False)}.",
            *keys,
        )


def _compressed(bars: Sequence[Tie]) -> Iterator[Reason]:
    if not bars:
        return
    tables = list(dict.fromkeys(dotted(bar.table_path) for bar in bars))
    slack = [f"{table}.tension_only" for table in tables]
    stiff = [f"{table}.buckling_resistance" for table in tables]
    names = listed([str(bar.id) for bar in bars], quoted=False)
    yield is_open(
        f"There is compression in {names}. For a rod or a cable set {listed(slack, quoted=False)}, or else "
        f"give {listed(stiff, quoted=False)}.",
        *slack,
        *stiff,
    )
