"""The least buckling factor in each plane, or what is known of it where the model does not ask for it."""

from typing import NamedTuple

from ...model.structure import Structure
from ...numerics.equals import GREATEST_SHARE, first_least
from ...results.modes import weakest
from ...results.quantities import IN_PLANE, LATERAL, Plane
from ...results.records import SolveOrEnvelope
from ...results.stability import SAFE, digits_below, only_symmetric
from ..phrases import WITHOUT_TRAFFIC, out_of_plane
from ..rounding import digits


class _Wording(NamedTuple):
    heading: str  # where both planes are checked
    direction: str
    key: str  # of the model file, which asks for the factors


WORDING = {
    IN_PLANE: _Wording("Buckling factor in the plane", "in its plane", "analysis.buckling"),
    LATERAL: _Wording("Buckling factor out of it", "out of its plane", "lateral.buckling"),
}


def buckling_findings(record: SolveOrEnvelope) -> dict[str, str]:
    if not record.structure.checks_laterally:
        return {"Buckling factor": f"{_finding(record, IN_PLANE)} {out_of_plane(record.structure)}"}
    return {wording.heading: _finding(record, plane) for plane, wording in WORDING.items()}


def _finding(record: SolveOrEnvelope, plane: Plane) -> str:
    check = record.stability
    # Only the load path in the plane is followed.
    snaps = check.snaps if plane == IN_PLANE else {}
    if _is_asked_for(record.structure, plane):
        sentences = [_least_factor(record, plane)]
    elif snaps and not check.low(plane) and not check.unchecked:
        sentences = ["It does not govern."]
    else:
        sentences = [_without_factors(record, plane)]
    if snaps:
        name = first_least({name: snap.factor for name, snap in snaps.items()}, GREATEST_SHARE)
        sentences.append(
            f"The load path of '{name}' gives way at {snaps[name].factor:.3g}: see the warnings."
        )
    if record.leaves_out_traffic:
        sentences.append(WITHOUT_TRAFFIC)
    return only_symmetric(record.structure, " ".join(sentences))


def _is_asked_for(structure: Structure, plane: Plane) -> bool:
    table = structure.model.analysis if plane == IN_PLANE else structure.model.lateral
    return bool(table and table.buckling)


def _least_factor(record: SolveOrEnvelope, plane: Plane) -> str:
    """An envelope's factor of a combination takes the place of the one without traffic."""
    by_name = {**record.solve.buckling(plane), **record.buckling(plane)}
    name = weakest(by_name)
    if name is None:
        return f"None: no load buckles the arch {WORDING[plane].direction}."
    buckling = by_name[name]
    finding = f"{digits(buckling.governing or 0)}, the least, under '{name}'."
    if buckling.modes and record.structure.deck:
        finding += f" Its mode lies mostly in {buckling.modes[0].member.in_a_sentence}."
    return finding


def _without_factors(record: SolveOrEnvelope, plane: Plane) -> str:
    """Say what the check that is always made has found."""
    least = None
    if low := record.stability.low(plane):
        name = first_least(low, GREATEST_SHARE)
        bound = 1 if low[name] < 1 else SAFE
        least = f"{digits_below(low[name], bound)}, the least, under '{name}': see the warnings."
    if record.structure.model.analysis.order == 2:
        carried = (
            "Not asked for. Every load shown is carried without a limit point or a bifurcation on the way."
        )
        return f"{carried} The factor is {least}" if least else carried
    if record.stability.unchecked:
        return "It could not be checked for every load: see the warnings."
    if least:
        return least
    return f"At least {SAFE} under every case and combination. For its value, set {WORDING[plane].key}."
