"""Defaults that can err far on the unsafe side out of the plane. Each is tried the other way."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from ...errors import AccuracyError
from ...model.frame.scaling import Scaling
from ...model.lateral.frame import LateralFrame
from ...model.structure import Structure
from ...model.track import Track
from ...numerics.equals import GREATEST_SHARE
from ...results.messages import Message
from ...results.stability import SAFE
from ..destabilising.least import FactorSearch
from ..destabilising.planes import OutOfPlane
from ..messages import lateral as messages
from ..stability.preload import SolvedPreload
from .analysis import LateralAnalysis

# An assumption matters if the other way leaves less than this share of the factor.
MATTERS = 0.9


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
    tracks: list[Track]

    @property
    def keys(self) -> list[str]:
        of_traffic = [track.key("face") for track in self.tracks]
        return of_traffic + [f"load[{index + 1}].face" for index in self.loads]


def least_of(preloads: Mapping[str, SolvedPreload], plane: OutOfPlane, target: float) -> Least | None:
    """Return the least factor of these preloads, if it is below the target."""
    least = None
    for label, preload in preloads.items():
        if modes := plane(preload, 1, target):
            least = Least(label, modes[0].factor)
            target = least.factor * (1 - GREATEST_SHARE)
    return least


def least_below(search: FactorSearch, plane: OutOfPlane, target: float) -> Least | None:
    """Return the least factor of all choices and placements, if it is below the target."""
    found = search.out_of_plane(plane).below(target)
    if found.weakest:
        return Least(found.weakest.choice.label, found.weakest.factor)
    if found.unsettled:
        raise AccuracyError(next(iter(found.unsettled.values())))
    return None


def try_assumptions(
    lateral: LateralAnalysis,
    factors: Iterable[float | None],
    least: Callable[[OutOfPlane, float], Least | None],
    tracks: Collection[Track] = (),
) -> list[Message]:
    """Return a warning for each open assumption that matters.

    Args:
        lateral: The analysis with the defaults.
        factors: What that found. One that is None may be any above `SAFE`.
        least: Gives the least factor of all that is checked, below a target.
        tracks: The load models that are part of that.
    """
    structure = lateral.structure
    if not (structure.checks_laterally or lateral.second_order):
        return []
    known = min((factor for factor in factors if factor is not None), default=math.inf)
    faces = _open_faces(structure, tracks)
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
        plane = OutOfPlane(lateral.frame, faces.loads, faces.tracks)
        yield Assumption(messages.loads_on_the_axis(faces.keys), plane)
    columns = [
        index
        for index, table in enumerate(structure.model.column)
        if table.bottom == "pinned" and not table.given("lateral")
    ]
    if columns:
        keys = [f"column[{index + 1}].lateral" for index in columns]
        frame = LateralFrame(Scaling(_with_pinned_feet(structure, columns)))
        yield Assumption(messages.rigid_feet(keys), OutOfPlane(frame))


def _open_faces(structure: Structure, tracks: Collection[Track]) -> OpenFaces:
    if structure.is_held_laterally:
        return OpenFaces([], tracks=[])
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
    on_the_arch = [track for track in structure.tracks if track in tracks and not model.deck]
    return OpenFaces(loads, [track for track in on_the_arch if not track.traffic.given("face")])


def _with_pinned_feet(structure: Structure, columns: Iterable[int]) -> Structure:
    """Return the structure in which the columns with these indices turn out of the plane at their feet."""
    tables = list(structure.model.column)
    for index in columns:
        tables[index] = tables[index].model_copy(update={"lateral": "pinned"})
    return Structure(structure.model.model_copy(update={"column": tuple(tables)})).checked_laterally()
