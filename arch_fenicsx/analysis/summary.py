"""From a response to the record of each case: reactions, stations, extremes and the equilibrium check."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..model.elements import ElementId
from ..model.parts import Part
from ..model.structure import Structure
from ..numerics.piecewise import Array
from ..results.bows import SignedBow
from ..results.curves import Curves
from ..results.planes import CasePlane, ElementResult, MemberCurves, PlaneResult
from ..results.positions import without_noise
from ..results.quantities import (
    BRACE_FORCES,
    FORCES,
    IN_PLANE,
    LATERAL,
    REACTIONS,
    TORSION,
    UTILISATION,
)
from ..results.records import CaseRecord, Equilibrium
from ..results.values import Extreme, Range, Station
from .response import Response
from .utilisation import LateralFaces, Utilisation, greatest_of, in_a_bar

# Beyond this many stations in all cases together, each case's are built anew whenever they are asked for.
KEPT_STATIONS = 100_000


class RoundOff(NamedTuple):
    """The least relative round-off of what is summed from the solution."""

    reaction: float = 1e-14  # against the largest reaction
    left_over: float = 1e-13  # against the sum of all forces' sizes


ROUND_OFF = RoundOff()


def summarise(structure: Structure, names: list[str], response: Response) -> dict[str, CaseRecord]:
    """Return the record of each case of a response in the plane."""
    curves = Curves(structure, response.quantities, response.curves, response.noise)
    members = _members(curves, structure.parts)
    reactions = without_noise(response.reactions, reaction_noise(response)[:, None])
    bar_forces = without_noise(response.ties, tie_noise(response))
    equilibria = _equilibria(structure, response, reactions)
    records = {}
    for case, name in enumerate(names):
        supports = [
            ElementResult(support.id, dict(zip(REACTIONS, values, strict=True)))
            for support, values in zip(structure.all_supports, reactions[case].tolist(), strict=True)
        ]
        bars = [
            ElementResult(bar.id, {"force": force, "stress": force / bar.area})
            for bar, force in zip(structure.bars, bar_forces[case].tolist(), strict=True)
        ]
        plane = PlaneResult(IN_PLANE, members[case], supports, bars)
        error = float(response.error[case])
        records[name] = CaseRecord(name, structure, {IN_PLANE: plane}, equilibria[case], error)
    return records


def summarise_lateral(structure: Structure, response: Response, imperfection: SignedBow) -> CasePlane:
    """Return the results of one case out of the plane. The response's `ties` are the braces' forces."""
    names = response.quantities[: -len(TORSION)]
    shown = np.s_[:, : len(names)]
    curves = Curves(structure, names, response.curves[shown], response.noise[shown])
    (members,) = _members(curves, [structure.arch, *structure.columns])
    forces = without_noise(response.ties[0], brace_noise(response)[0]).reshape(-1, len(BRACE_FORCES))
    braces = [
        ElementResult(ElementId("brace", number), dict(zip(BRACE_FORCES, values, strict=True)))
        for number, values in enumerate(forces.tolist(), 1)
    ]
    return PlaneResult(
        LATERAL, members, braces=braces, imperfection=imperfection.size or None, bow=imperfection.bow
    )


def _members(curves: Curves, parts: Sequence[Part]) -> list[list[MemberCurves]]:
    """Return these members for each case. The arch's stations are found for all cases at once, and kept."""
    structure = curves.structure
    loads = len(structure.cases) + len(structure.combinations)
    are_kept = loads * len(structure.stations) <= KEPT_STATIONS
    cases: list[list[MemberCurves]] = [[] for _ in curves.noise]
    for part in parts:
        own = curves.on(part)
        stations: Sequence[list[Station[float]] | None] = [None] * len(cases)
        if are_kept and part is structure.arch:
            stations = own.stations(np.array(part.stations))
        for case, extremes in enumerate(own.extremes()):
            cases[case].append(MemberCurves(part, extremes, own[case], stations[case]))
    return cases


def _equilibria(structure: Structure, response: Response, reactions: Array) -> list[Equilibrium]:
    as_forces = np.array([1, 1, 1 / structure.axis.length])
    size = response.load_size + np.abs(reactions * as_forces).sum(axis=(1, 2))
    noise = np.maximum(reaction_noise(response), ROUND_OFF.left_over * size[:, None] / as_forces)
    left_over = without_noise(response.left_over, noise)
    relative = np.abs(left_over * as_forces).max(axis=1) / np.where(size > 0, size, 1)
    return [Equilibrium(*values) for values in np.column_stack([left_over, relative]).tolist()]


def with_utilisation(record: CaseRecord, lateral: LateralFaces | None = None) -> CaseRecord:
    """Return the record with the utilisation of each member and bar, and the greatest of all.

    `lateral` is what the forces out of the plane add to the checks.
    """
    structure = record.structure
    plane = record.in_plane
    along = Utilisation(structure, plane.arch.curves.series[: len(FORCES)], record.cause.case, lateral)
    peaks = along.greatest()
    members = []
    for member in plane.members:
        extremes = dict(member.extremes)
        if member.part in peaks:
            extremes[UTILISATION] = Range(None, peaks[member.part])
        curves = replace(member.curves, utilisation=along if peaks else None)
        members.append(MemberCurves(member.part, extremes, curves))

    candidates = list(peaks.values())
    bars = list(plane.bars)
    for number, checks in enumerate(structure.checks.bars):
        if checks.is_checked:
            name, values = bars[number]
            force = values["force"]
            found = Extreme(checks.utilisation(force), check=checks.face_under(force).check)
            bars[number] = ElementResult(name, {**values, UTILISATION: found.value})
            candidates.append(in_a_bar(structure, number, found))
    greatest = greatest_of(structure, candidates)._replace(cause=record.cause)
    return replace(record.with_plane(replace(plane, members=members, bars=bars)), utilisation=greatest)


def largest_in_plane(record: CaseRecord, *names: str) -> float:
    """Return the largest size of any of these quantities, on any member."""
    return max(member.extremes[name].magnitude for member in record.in_plane.members for name in names)


def reaction_noise(response: Response) -> Array:
    """Return the round-off in fx, fy and the moment: (cases, 3)."""
    shear = response.noise[:, FORCES.index("V")]
    moment = response.noise[:, FORCES.index("M")]
    force = shear + ROUND_OFF.reaction * np.abs(response.reactions[..., :2]).max(axis=(1, 2))
    return np.column_stack([force, force, moment])


def tie_noise(response: Response) -> Array:
    """Return the round-off in the bars' forces: (cases, 1)."""
    return response.noise[:, [FORCES.index("N")]] + response.noise[:, [FORCES.index("V")]]


def brace_noise(response: Response) -> Array:
    """Return the round-off in a lateral response's `ties`, which are each brace's force and torque."""
    columns = [response.quantities.index("Vz"), response.quantities.index("T")]
    return np.tile(response.noise[:, columns], response.ties.shape[1] // len(BRACE_FORCES))
