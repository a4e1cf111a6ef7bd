"""Defaults that can err far on the unsafe side out of the plane. Each is tried the other way."""

import math
from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ...equals import GREATEST_SHARE
from ...errors import AccuracyError, listed
from ...model.frame.scaling import Scaling
from ...model.lateral.frame import LateralFrame
from ...model.loads import LoadCase
from ...model.schema import FACES
from ...model.structure import Structure
from ...results.stability import SAFE, digits_below
from ..destabilising.planes import OutOfPlane
from ..stability.preload import Carried
from .analysis import LateralAnalysis

# An assumption matters if the other way leaves less than this share of the factor.
MATTERS = 0.9
OUTER = FACES["outer"]


class Least(NamedTuple):
    """The least lateral factor, and the case or the choice that has it."""

    label: str
    factor: float


class Assumption(NamedTuple):
    """A default, and the arch out of its plane as it would be the other way."""

    taken: str
    other_way: str
    remedy: str
    plane: OutOfPlane


def least_of(preloads: Mapping[str, Carried], plane: OutOfPlane, target: float) -> Least | None:
    """Return the least factor of these preloads, if it is below the target."""
    least = None
    for label, preload in preloads.items():
        if found := plane(preload, 1, least.factor * (1 - GREATEST_SHARE) if least else target):
            least = Least(label, found[0].factor)
    return least


def assumption_warnings(
    lateral: LateralAnalysis,
    factors: Mapping[str, float | None],
    least: Callable[[OutOfPlane, float], Least | None],
    with_traffic: bool = False,
) -> list[str]:
    """Return a warning for each open assumption that matters.

    Args:
        lateral: The analysis with the defaults.
        factors: What that found. One that is None may be any above `SAFE`.
        least: Gives the least factor of all that is checked, below a target.
        with_traffic: Whether the traffic is part of that.
    """
    if not (lateral.structure.checks_laterally or lateral.second_order):
        return []
    known = min((factor for factor in factors.values() if factor is not None), default=math.inf)
    warnings = list(_untried_faces(lateral.structure, known, with_traffic))
    for assumption in _open_assumptions(lateral, with_traffic):
        try:
            other = least(assumption.plane, min(SAFE, MATTERS * known))
            if other and known == math.inf and (found := least(lateral.plane, math.inf)):
                known = found.factor
        except AccuracyError as error:
            warnings.append(
                f"The lateral factor could not be found {assumption.other_way}. {error.args[0]} "
                f"{assumption.remedy}"
            )
            continue
        if other and other.factor < MATTERS * known:
            warnings.append(_warning(assumption, known, other))
    return warnings


def _warning(assumption: Assumption, known: float, other: Least) -> str:
    taken = f"The least lateral buckling factor is {known:.3g}"
    if known == math.inf:
        taken = "There is no lateral buckling factor"
    factor = digits_below(other.factor, 1 if other.factor < 1 else SAFE)
    return (
        f"{taken} {assumption.taken}, which is only the default. It is {factor} {assumption.other_way}, "
        f"under '{other.label}'. {assumption.remedy}"
    )


def _open_assumptions(lateral: LateralAnalysis, with_traffic: bool) -> Iterator[Assumption]:
    structure = lateral.structure
    loads = _loads_without_face(structure, with_traffic)
    if loads and structure.section.has_depth:
        face = OUTER if None in loads else structure.track.face
        yield Assumption(
            taken="with the loads on the axis",
            other_way="with them on the outer face",
            remedy=f"Say where they act: set {_face_keys(loads)}.",
            plane=OutOfPlane(lateral.lateral, face, partial(_on_the_outer_face, loads)),
        )
    model = structure.model
    numbers = [
        i for i, table in enumerate(model.column) if table.bottom == "pinned" and not table.given("lateral")
    ]
    if numbers:
        columns = tuple(
            table.model_copy(update={"lateral": "pinned"}) if number in numbers else table
            for number, table in enumerate(model.column)
        )
        pinned = Structure(model.model_copy(update={"column": columns}))
        keys = listed([f"column[{number + 1}].lateral" for number in numbers], quoted=False)
        yield Assumption(
            taken="with the columns' pinned feet rigid sideways",
            other_way="if they turn that way too",
            remedy=f'Say which it is: set {keys} to "rigid" or "pinned".',
            plane=OutOfPlane(LateralFrame(Scaling(pinned)), structure.track.face),
        )


def _untried_faces(structure: Structure, known: float, with_traffic: bool) -> Iterator[str]:
    """Without a depth the faces cannot be tried."""
    loads = _loads_without_face(structure, with_traffic)
    if loads and not structure.section.has_depth and known < math.inf:
        yield (
            "The lateral buckling factors take the loads to act on the axis. On the outer face they may be "
            "far lower, which cannot be tried without section.depth. Give that, or set "
            f"{_face_keys(loads)}."
        )


def _loads_without_face(structure: Structure, with_traffic: bool) -> list[int | None]:
    """Return the index of each force on the arch, in its plane, whose face is open. None is the traffic."""
    model = structure.model
    indices: set[int | None] = set()
    for case in structure.cases.values():
        indices.update(force.index for force in case.points if force.fx or force.fy)
        indices.update(load.index for load in case.spreads if not load.thermal)
    found: list[int | None] = [
        index
        for index, load in enumerate(model.load)
        if index in indices and load.on == "arch" and not load.given("face") and load.has_face
    ]
    if with_traffic and model.traffic and not model.deck and not model.traffic.given("face"):
        found.append(None)
    return found


def _face_keys(loads: list[int | None]) -> str:
    keys = ["traffic.face"] * (None in loads) + [
        f"load[{index + 1}].face" for index in loads if index is not None
    ]
    return listed(keys, quoted=False)


def _on_the_outer_face(loads: Container[int | None], preload: Carried) -> Carried:
    """Move these loads. The forces in the plane stay as they are, since a face counts only out of it."""

    def moved(case: LoadCase) -> LoadCase:
        return replace(
            case,
            points=[replace(load, face=OUTER) if load.index in loads else load for load in case.points],
            spreads=[replace(load, face=OUTER) if load.index in loads else load for load in case.spreads],
        )

    return replace(preload, parts=[(factor, moved(case)) for factor, case in preload.parts])
