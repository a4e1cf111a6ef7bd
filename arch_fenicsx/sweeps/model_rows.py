"""The rows of a swept model at one point of its grid: one for each load case and each combination."""

import math
from collections.abc import Iterable, Sequence

from ..model.combinations import picked
from ..model.elements import ARCH
from ..model.schema.lateral import Lateral
from ..model.structure import Structure
from ..results.masonry import Assessment, Collapse
from ..results.modes import Mode
from ..results.planes import CasePlane, MemberCurves
from ..results.quantities import IN_PLANE, LATERAL
from ..results.records import CaseRecord, SolveRecord
from .engine import Row, status
from .journal import FinishedPoint
from .older import CHECKED

WITHOUT_TRAFFIC = "The traffic is left out of this row: only the envelope places it."


def rows_by_case(solve: SolveRecord) -> dict[str, Row]:
    """A case that cannot stand alone has a row that says why."""
    rows = {}
    for name in [*solve.structure.cases, *solve.structure.combinations]:
        if name in solve.left_out:
            row = status(FinishedPoint(solve.left_out[name], None))
        else:
            row = _case_row(solve.cases[name], solve)
        rows[name] = row | {CHECKED: True}
    return rows


def _case_row(case: CaseRecord, solve: SolveRecord) -> Row:
    structure = solve.structure
    row = _in_plane_cells(case, solve)
    if case.lateral:
        row |= _lateral_cells(case.lateral, case, solve)
    if case.utilisation:
        row["utilisation"] = case.utilisation.value
    if structure.deflection_limits:
        deflection = solve.deflections.get(case.name)
        row["deflection"] = deflection and deflection.value
    if structure.model.masonry:
        row |= _masonry_cells(case.masonry)
    if any(combination.terms for combination in structure.combinations.values()):
        row["choice"] = picked(case.picks)
    if structure.model.analysis.order == 2:
        row["imperfection"] = case.in_plane.imperfection
        if structure.waves:
            row["imperfection_waves"] = case.in_plane.bow.waves
        row["amplification"] = case.amplification
    row["error_estimate"] = case.error_estimate
    warnings = list(solve.warnings)
    if _lacks_traffic(structure, case.name):
        warnings.append(WITHOUT_TRAFFIC)
    row["warnings"] = " ".join(warnings)
    return row


def _in_plane_cells(case: CaseRecord, solve: SolveRecord) -> Row:
    plane = case.in_plane
    asked = solve.structure.model.analysis
    row: Row = {}
    for support in plane.supports:
        row |= {f"{support.id}.{name}": value for name, value in support.values.items()}
    for member in plane.spans:
        prefix = "" if member.part.id == ARCH else f"{member.part.id}."
        row |= _extreme_cells(prefix, member, member.extremes)
    for column in plane.columns:
        row |= _extreme_cells(f"{column.part.id}.", column, IN_PLANE.forces)
    row |= {str(bar.id): bar.values["force"] for bar in plane.bars}
    if buckling := case.buckling(IN_PLANE):
        row |= _mode_cells("buckling", buckling.modes, asked.buckling)
        row["buckling_note"] = buckling.note or ""
    return row | _mode_cells("frequency", solve.frequencies.get(IN_PLANE, ()), asked.frequencies)


def _lateral_cells(plane: CasePlane, case: CaseRecord, solve: SolveRecord) -> Row:
    asked = solve.structure.model.lateral or Lateral()
    buckling = case.buckling(LATERAL)
    row = _extreme_cells("lateral.", plane.arch, plane.arch.extremes)
    if plane.braces:
        row["lateral.brace_force"] = max(abs(brace.values["force"]) for brace in plane.braces)
    row |= _mode_cells("lateral.buckling", buckling.modes if buckling else (), asked.buckling)
    return row | _mode_cells("lateral.frequency", solve.frequencies.get(LATERAL, ()), asked.frequencies)


def _masonry_cells(found: Assessment | None) -> Row:
    """A cell is empty where the JSON has no number."""
    values = dict.fromkeys(["collapse", "least_depth", "thrust.min", "thrust.max"], math.inf)
    if isinstance(found, Collapse):
        values["collapse"] = found.factor
    elif found:
        values["least_depth"] = found.least_depth
        ends = found.thrust.ends if found.thrust else {}
        values |= {f"thrust.{end}": value for end, value in ends.items() if value is not None}
    return {name: None if math.isinf(value) else value for name, value in values.items()}


def _extreme_cells(prefix: str, member: MemberCurves, names: Iterable[str]) -> Row:
    return {
        f"{prefix}{name}.{end}": extreme.value
        for name in names
        for end, extreme in member.extremes[name].ends.items()
    }


def _mode_cells(name: str, modes: Sequence[Mode], count: int) -> Row:
    """Return a cell for each mode that is asked for. It is empty where the list ends sooner."""
    values = {number: mode.value for number, mode in enumerate(modes, 1)}
    return {f"{name}[{number}]": values.get(number) for number in range(1, count + 1)}


def _lacks_traffic(structure: Structure, name: str) -> bool:
    """Return whether an envelope would add traffic to this combination, or to this case if there is none."""
    if combination := structure.combinations.get(name):
        return combination.has_traffic
    return structure.model.traffic is not None and not structure.combinations
