"""Defaults that can err far on the unsafe side out of the plane. Each is tried the other way."""

import math
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ...errors import AccuracyError
from ...model.frame.scaling import Scaling
from ...model.lateral.frame import LateralFrame
from ...model.loads import LoadCase
from ...model.schema import FACES
from ...model.structure import Structure
from ...numerics.equals import GREATEST_SHARE
from ...results.messages import Message
from ...results.stability import SAFE
from ..destabilising.planes import OutOfPlane
from ..messages import lateral as messages
from ..stability.preload import SolvedPreload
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

    default: messages.Default
    other_way: OutOfPlane


class OpenFaces(NamedTuple):
    """The forces on the arch, in its plane, for which the model names no face."""

    loads: list[int]  # their indices
    traffic: bool

    @property
    def keys(self) -> list[str]:
        keys = [f"load[{index + 1}].face" for index in self.loads]
        if self.traffic:
            keys.insert(0, "traffic.face")
        return keys


def least_of(preloads: Mapping[str, SolvedPreload], plane: OutOfPlane, target: float) -> Least | None:
    """Return the least factor of these preloads, if it is below the target."""
    least = None
    for label, preload in preloads.items():
        if modes := plane(preload, 1, target):
            least = Least(label, modes[0].factor)
            target = least.factor * (1 - GREATEST_SHARE)
    return least


def try_assumptions(
    lateral: LateralAnalysis,
    factors: Iterable[float | None],
    least: Callable[[OutOfPlane, float], Least | None],
    with_traffic: bool = False,
) -> list[Message]:
    """Return a warning for each open assumption that matters.

    Args:
        lateral: The analysis with the defaults.
        factors: What that found. One that is None may be any above `SAFE`.
        least: Gives the least factor of all that is checked, below a target.
        with_traffic: Whether the traffic is part of that.
    """
    structure = lateral.structure
    if not (structure.checks_laterally or lateral.second_order):
        return []
    known = min((factor for factor in factors if factor is not None), default=math.inf)
    faces = _open_faces(structure, with_traffic)
    warnings = []
    if faces.keys and not structure.section.has_depth and known < math.inf:
        warnings.append(messages.faces_untried(faces.keys))
    for default, other_way in _open_assumptions(lateral, faces):
        try:
            other = least(other_way, min(SAFE, MATTERS * known))
            if other and known == math.inf and (found := least(lateral.plane, math.inf)):
                known = found.factor
        except AccuracyError as error:
            warnings.append(messages.default_untried(default, error.args[0]))
            continue
        if other and other.factor < MATTERS * known:
            warnings.append(messages.default_matters(default, known, other.factor, other.label))
    return warnings


def _open_assumptions(lateral: LateralAnalysis, faces: OpenFaces) -> Iterator[Assumption]:
    structure = lateral.structure
    if faces.keys and structure.section.has_depth:
        traffic_face = OUTER if faces.traffic else structure.track.face
        # The traffic's own loads have no index.
        moved = [*faces.loads, None] if faces.traffic else faces.loads
        plane = OutOfPlane(lateral.frame, traffic_face, partial(_on_the_outer_face, moved))
        yield Assumption(messages.loads_on_the_axis(faces.keys), plane)
    columns = [
        index
        for index, table in enumerate(structure.model.column)
        if table.bottom == "pinned" and not table.given("lateral")
    ]
    if columns:
        keys = [f"column[{index + 1}].lateral" for index in columns]
        frame = LateralFrame(Scaling(_with_pinned_feet(structure, columns)))
        yield Assumption(messages.rigid_feet(keys), OutOfPlane(frame, structure.track.face))


def _open_faces(structure: Structure, with_traffic: bool) -> OpenFaces:
    if structure.is_held_laterally:
        return OpenFaces([], traffic=False)
    model = structure.model
    acting: set[int | None] = set()
    for case in structure.cases.values():
        acting.update(force.index for force in case.points if force.fx or force.fy)
        acting.update(load.index for load in case.spreads if not load.thermal)
    loads = [
        index
        for index, load in enumerate(model.load)
        if index in acting and load.on == "arch" and load.has_face and not load.given("face")
    ]
    traffic = with_traffic and model.traffic and not model.deck and not model.traffic.given("face")
    return OpenFaces(loads, bool(traffic))


def _with_pinned_feet(structure: Structure, columns: Iterable[int]) -> Structure:
    """Return the structure in which the columns with these indices turn out of the plane at their feet."""
    tables = list(structure.model.column)
    for index in columns:
        tables[index] = tables[index].model_copy(update={"lateral": "pinned"})
    return Structure(structure.model.model_copy(update={"column": tuple(tables)}))


def _on_the_outer_face(loads: Container[int | None], preload: SolvedPreload) -> SolvedPreload:
    """Move these loads. The forces in the plane stay as they are, since a face counts only out of it."""

    def moved(case: LoadCase) -> LoadCase:
        return replace(
            case,
            points=[replace(load, face=OUTER) if load.index in loads else load for load in case.points],
            spreads=[replace(load, face=OUTER) if load.index in loads else load for load in case.spreads],
        )

    return replace(preload, parts=[(factor, moved(case)) for factor, case in preload.parts])
