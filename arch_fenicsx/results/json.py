"""The records as the dicts and lists of the JSON, which the public classes also give.

Only this file knows the format: that the arch stands at the top, and that ties and hangers are apart.
docs/results.md describes it.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.structure import SIDES, Structure
from ..numerics.piecewise import Piecewise
from .curves import Curves
from .deflection import Deflection
from .masonry import Assessment, Collapse, Hinge, Standing
from .modes import Buckling, CriticalForce, Mode
from .planes import CasePlane, ElementResult, EnvelopePlane, MemberCurves, MemberRanges, PlaneResult
from .quantities import IN_PLANE, LATERAL, Plane
from .records import CaseRecord, EnvelopeRecord, LineRecord, PathRecord, SolveRecord
from .values import Cause, Extreme, Location, Range, Rating, Station, TrafficPosition
from .verdict import Item, VerdictRecord

FORMAT = 1

Json = dict[str, Any]


def heading(structure: Structure) -> Json:
    """Return the keys with which every document begins."""
    return {"format": FORMAT, "units": "SI" if structure.has_units else "consistent"}


def _if_any(**keys: Any) -> Json:
    """Return the keys whose values are not empty."""
    return {key: value for key, value in keys.items() if value}


def _if_known(**keys: Any) -> Json:
    """Return the keys whose values are not None."""
    return {key: value for key, value in keys.items() if value is not None}


# Single results


def traffic(position: TrafficPosition) -> Json:
    lane = [list(stretch) for stretch in position.lane]
    return _if_any(traffic=position.name, axles=list(position.axles), lane=lane)


def place(location: Location, structure: Structure) -> Json:
    keys: Json = {"x": location.x, "y": location.y, "s": location.s}
    return keys | _member_on_a_bridge(location, structure)


def _member_on_a_bridge(location: Location, structure: Structure) -> Json:
    return {"member": str(location.member)} if structure.deck else {}


def _cause(cause: Cause, concurrent: Mapping[str, float] | None) -> Json:
    keys: Json = {"case": cause.case}
    if cause.choice:
        keys["choice"] = cause.choice
    if concurrent is not None:
        keys["with"] = dict(concurrent)
    if cause.traffic.is_on_the_span:
        keys |= traffic(cause.traffic)
    if cause.imperfection:
        keys["imperfection"] = cause.imperfection
        keys |= cause.bow.keys
    return keys


def extreme(found: Extreme) -> Json:
    keys: Json = {"value": found.value}
    if found.cause:
        keys |= _cause(found.cause, found.concurrent)
        if found.check:
            keys["check"] = found.check
    if found.location:
        keys["x"] = found.location.x
        keys["s"] = found.location.s
    # Within one case, the check follows the place.
    if found.check and not found.cause:
        keys["check"] = found.check
    return keys


def ranges(found: Mapping[str, Range]) -> Json:
    return {name: {end: extreme(each) for end, each in own.ends.items()} for name, own in found.items()}


def utilisation(found: Extreme | None) -> Json | None:
    """Return the greatest utilisation of a whole structure, which names its member."""
    if found is None:
        return None
    assert found.location and found.cause
    where = {"member": str(found.location.member), "x": found.location.x, "s": found.location.s}
    return {"value": found.value, "check": found.check} | where | _cause(found.cause, found.concurrent)


def deflection(found: Deflection | None) -> Json | None:
    if found is None:
        return None
    uy = found.uy
    assert uy.location and uy.cause
    where = {"member": str(uy.location.member), "x": uy.location.x, "s": uy.location.s}
    return {"value": found.value, "uy": uy.value, "limit": found.limit} | where | _cause(uy.cause, None)


def rating(found: Rating | None) -> Json | None:
    if found is None:
        return None
    reached = utilisation(found.reached._replace(concurrent=None)) or {}
    del reached["value"]
    return {"factor": found.factor} | reached | _if_any(note=found.note)


def station(found: Station, values: Callable[[Mapping], Json] = dict) -> Json:
    """Return a station. `values` writes the results on one side of it."""
    location = found.location
    keys = {"x": location.x, "y": location.y, "s": location.s} | values(found.values)
    if found.before is not None:
        keys["before"] = values(found.before)
    return keys


def critical_force(force: CriticalForce | None, structure: Structure) -> Json | None:
    if force is None:
        return None
    keys = {"value": force.value, "x": force.location.x, "s": force.location.s, "length": force.length}
    return keys | _member_on_a_bridge(force.location, structure)


# Members, supports, bars and braces


def member(found: MemberCurves) -> Json:
    return {"stations": [station(each) for each in found.stations], "extremes": ranges(found.extremes)}


def member_ranges(found: MemberRanges) -> Json:
    """Return a member of an envelope. A column has no `along`."""
    keys = {"stations": [station(each, ranges) for each in found.stations]}
    if found.part.id.kind != "column":
        keys["along"] = [station(each, ranges) for each in found.along]
    return keys | {"extremes": ranges(found.extremes)}


def elements(found: Sequence[ElementResult], kind: str) -> list[Json]:
    """Return the values or the ranges of the elements of one kind."""
    return [_values(each.values) for each in found if each.id.kind == kind]


def reactions(plane: PlaneResult) -> Json:
    """Return the reactions at the two ends."""
    return {each.id.kind: _values(each.values) for each in plane.supports if each.id.kind in SIDES}


def _values(values: Mapping[str, Any]) -> Json:
    if any(isinstance(value, Range) for value in values.values()):
        return ranges(values)
    return dict(values)


def _bars_and_inner_supports(plane: PlaneResult) -> Json:
    return _if_any(
        ties=elements(plane.bars, "tie"),
        hangers=elements(plane.bars, "hanger"),
        supports=elements(plane.supports, "support"),
    )


def _other_members(plane: PlaneResult, write: Callable[[Any], Json]) -> Json:
    return _if_any(deck=plane.deck and write(plane.deck), columns=[write(each) for each in plane.columns])


# Modes


def modes(key: str, found: Sequence[Mode], plane: Plane) -> list[Json]:
    """Return the modes of one list, which share their mesh. `key` names their eigenvalue."""
    if not found:
        return []
    structure = found[0].shape.structure
    shapes = _stacked([mode.shape for mode in found])
    by_member = {part: shapes.on(part).stations(np.array(part.stations)) for part in structure.parts}
    entries = []
    for index, mode in enumerate(found):
        members = {
            part: {"stations": list(map(station, by_mode[index]))} for part, by_mode in by_member.items()
        }
        entry: Json = {key: mode.value} | members[structure.arch]
        if structure.deck:
            entry["member"] = str(mode.member)
            if plane == IN_PLANE:
                entry["deck"] = members[structure.deck]
            entry |= _if_any(columns=[members[column] for column in structure.columns])
        entries.append(entry)
    return entries


def _stacked(shapes: Sequence[Curves]) -> Curves:
    """Join shapes on one mesh as if they were cases, so that they are all read at once."""
    first = shapes[0]
    series = Piecewise(first.series.nodes, np.stack([shape.series.coefficients for shape in shapes]))
    return replace(first, series=series, noise=np.stack([shape.noise for shape in shapes]))


def buckling(found: Buckling, plane: Plane) -> list[Json]:
    """Return the modes of buckling. The first says where any traffic stands."""
    entries = modes("factor", found.modes, plane)
    if entries:
        entries[0] |= traffic(found.traffic)
    return entries


def buckling_by_combination(plane: EnvelopePlane) -> Json:
    return _if_any(
        buckling={name: buckling(each, plane.plane) for name, each in plane.buckling.items()},
        buckling_note={name: each.note for name, each in plane.buckling.items() if each.note},
    )


def frequencies(solve: SolveRecord, plane: Plane) -> list[Json] | None:
    return modes("frequency", solve.frequencies[plane], plane) if plane in solve.frequencies else None


# Masonry


def _if_limited(value: float) -> float | None:
    return None if math.isinf(value) else value


def _hinge(hinge: Hinge) -> Json:
    location = hinge.location
    keys: Json = {"x": location.x, "y": location.y, "s": location.s, "face": hinge.face, "kind": hinge.kind}
    keys |= {"N": hinge.N, "V": hinge.V, "M": hinge.M}
    return keys | {"rotation": hinge.rotation, "opening": hinge.opening, "slip": hinge.slip}


def _choice_and_traffic(cause: Cause) -> Json:
    return _if_any(choice=cause.choice) | traffic(cause.traffic)


def _standing(found: Standing) -> Json:
    thrust = found.thrust
    keys: Json = {"least_depth": _if_limited(found.least_depth), "thrust": thrust and thrust.ends}
    if thrust and not thrust.is_of_one_choice:
        keys["thrust_choices"] = {
            name: {"value": end.value} | _choice_and_traffic(end.cause)
            for name, end in thrust._asdict().items()
            if end
        }
    ties = [{"tie": tie.id.number, "force": tie.needed, "utilisation": tie.utilisation} for tie in found.ties]
    return keys | _if_any(ties=ties) | _choice_and_traffic(found.cause)


def _collapse(found: Collapse) -> Json:
    keys: Json = {"factor": _if_limited(found.factor), "hinges": []} | _choice_and_traffic(found.cause)
    if mechanism := found.mechanism:
        ties = [
            {"tie": tie.id.number, "force": tie.force, "elongation": tie.elongation} for tie in mechanism.ties
        ]
        keys |= {"hinges": list(map(_hinge, mechanism.hinges)), "work": mechanism.work._asdict()}
        keys |= _if_any(ties=ties)
    crossings = [
        {
            "direction": each.direction,
            "x": each.x.tolist(),
            "factor": list(map(_if_limited, each.factor.tolist())),
        }
        for each in found.crossings
    ]
    return keys | _if_any(crossings=crossings, note=found.note) | {"permanent": _standing(found.permanent)}


def masonry(found: Assessment) -> Json:
    return {"collapse": _collapse(found)} if isinstance(found, Collapse) else _standing(found)


def masonry_by_combination(record: EnvelopeRecord) -> Json:
    return {name: masonry(found) for name, found in record.masonry.items()}


# Cases


def lateral_case(plane: CasePlane, found: Buckling | None) -> Json:
    keys = member(plane.arch) | {"braces": elements(plane.braces, "brace")}
    if found:
        keys["buckling"] = buckling(found, LATERAL)
    keys |= _if_any(buckling_note=found and found.note, imperfection=plane.imperfection, **plane.bow.keys)
    return keys | _other_members(plane, member)


def case(record: CaseRecord) -> Json:
    plane = record.in_plane
    keys = {"reactions": reactions(plane)} | member(plane.arch)
    keys |= {"error_estimate": record.error_estimate, "equilibrium": record.equilibrium._asdict()}
    keys |= _bars_and_inner_supports(plane) | _other_members(plane, member)
    if found := record.buckling(IN_PLANE):
        keys["buckling"] = buckling(found, IN_PLANE)
        keys |= _if_known(
            buckling_note=found.note, critical_force=critical_force(found.critical_force, record.structure)
        )
    return keys | _if_known(
        imperfection=plane.imperfection,
        **plane.bow.keys,
        amplification=record.amplification,
        lateral=record.lateral and lateral_case(record.lateral, record.buckling(LATERAL)),
        utilisation=utilisation(record.utilisation),
        choice=record.picks,
        masonry=record.masonry and masonry(record.masonry),
    )


# Whole documents


def solve(record: SolveRecord, write_case: Callable[[CaseRecord], Any] = case) -> Json:
    """Return the document. A writer that streams the cases passes a `write_case` that leaves them."""
    lateral = frequencies(record, LATERAL)
    keys = heading(record.structure)
    keys["results"] = {name: write_case(each) for name, each in record.cases.items()}
    keys |= _if_known(
        frequencies=frequencies(record, IN_PLANE),
        lateral=None if lateral is None else {"frequencies": lateral},
        utilisation=utilisation(record.utilisation),
        deflection=deflection(record.deflection),
    )
    return keys | _if_any(notes=record.notes) | {"warnings": record.warnings}


def lateral_envelope(plane: EnvelopePlane) -> Json:
    keys = member_ranges(plane.arch) | {"braces": elements(plane.braces, "brace")}
    return keys | _other_members(plane, member_ranges) | buckling_by_combination(plane)


def envelope(record: EnvelopeRecord) -> Json:
    plane = record.in_plane
    arch = member_ranges(plane.arch)
    keys = heading(record.structure) | {"reactions": reactions(plane)}
    keys |= {name: arch[name] for name in ("stations", "extremes", "along")}
    keys |= (
        _bars_and_inner_supports(plane)
        | _other_members(plane, member_ranges)
        | buckling_by_combination(plane)
    )
    keys |= _if_any(
        utilisation=utilisation(record.utilisation),
        rating=rating(record.rating),
        masonry=masonry_by_combination(record),
        deflection=deflection(record.deflection),
        notes=record.notes,
        lateral=record.lateral and lateral_envelope(record.lateral),
    )
    return keys | {"error_estimate": record.error_estimate, "warnings": record.warnings}


def line_extremes(record: LineRecord) -> Json:
    return {
        end: {"value": float(record.value[point]), "x": float(record.x[point]), "s": float(record.s[point])}
        for end, point in zip(("min", "max"), record.extreme_points, strict=True)
    }


def line(record: LineRecord) -> Json:
    at = record.section and place(record.section, record.structure)
    keys = heading(record.structure) | {"of": str(record.effect), "at": at}
    keys |= {"x": record.x.tolist(), "s": record.s.tolist(), "value": record.value.tolist()}
    keys |= {"extremes": line_extremes(record), "error_estimate": record.error_estimate}
    return keys | _if_any(notes=record.notes) | {"warnings": record.warnings}


def path(record: PathRecord) -> Json:
    keys = heading(record.structure) | {
        "case": record.cause.case,
        "at": place(record.point, record.structure),
        "critical": record.critical and record.critical._asdict(),
        "factor": record.factor.tolist(),
        "ux": record.ux.tolist(),
        "uy": record.uy.tolist(),
        "stable": record.stable.tolist(),
    }
    keys |= _if_any(
        imperfection=record.cause.imperfection,
        **record.cause.bow.keys,
        utilisation=rating(record.strength_reached),
        choice=record.cause.choice,
    )
    keys |= {"state": case(record.state), "error_estimate": record.error_estimate}
    return keys | {"notes": record.notes, "warnings": record.warnings}


def item(found: Item) -> Json:
    keys: Json = {"status": found.status.value, "value": found.value, "reason": found.reason}
    settling = [key for reason in found.reasons for key in reason.keys]
    keys |= _if_any(keys=list(dict.fromkeys(settling)), bound=found.is_bound)
    keys |= _if_any(masonry=found.masonry and masonry(found.masonry))
    keys |= _if_any(load_models={name: _if_limited(each.value) for name, each in found.by_load_model.items()})
    if found.deflection:
        keys |= {"uy": found.deflection.uy.value, "limit": found.deflection.limit}
    governing = found.governing
    if governing is None or governing.cause is None:
        return keys
    keys |= _cause(governing.cause, governing.concurrent) | _if_any(check=governing.check)
    if location := governing.location:
        keys |= {"member": str(location.member), "x": location.x, "s": location.s}
    elif found.buckling and found.buckling.modes:
        keys["member"] = str(found.buckling.modes[0].member)
    return keys


def rating_of_a_verdict(record: VerdictRecord) -> Json | None:
    keys = rating(record.rating)
    return keys and keys | {"covers_stability": record.rating_covers_stability}


def verdict(record: VerdictRecord) -> Json:
    return heading(record.structure) | {
        "verdict": record.status.value,
        "items": {name: item(each) for name, each in record.items.items()},
        "rating": rating_of_a_verdict(record),
        "weight": record.weight,
        "assumed": list(record.assumed),
        "not_checked": list(record.not_checked),
        "notes": record.notes,
        "warnings": record.warnings,
    }
