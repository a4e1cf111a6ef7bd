"""`influence`: one quantity under a unit downward force, as that force moves along the arch."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..equals import equal_share, first_highest
from ..errors import InputError, quote, suggest
from ..model.frame.scaled_arch import ScaledArch
from ..model.model import Model, structure_of
from ..model.structure import Structure
from ..piecewise import FLANK, LOWER, Array, Piecewise, gauss, spread
from ..points import SHORTEST, merged
from ..results.cases import heading
from ..results.positions import Where, coordinates, find, part_named, place_of, records, without_noise
from ..results.quantities import DISPLACEMENTS, FORCES, REACTIONS, weights
from . import limits
from .traffic.unit_load import Lines, UnitLoad

POINTS = 201
AT_SECTIONS = FORCES + DISPLACEMENTS
# The thrust
SYNONYMS = {"h": "left.fx"}


@dataclass(frozen=True, eq=False)
class InfluenceLine:
    """A quantity under a unit downward force. At a jump, a place stands twice: just left, and just right.

    Attributes:
        of: The quantity's name.
        at: The section's x, y and s, or None for a reaction or a tie.
        x: The places of the force.
        s: The same, as arc lengths.
        value: The quantity at each. Its `extremes` are among them.
        error_estimate: Relative to the largest value.
        warnings: Sentences on what may be wrong.
        notes: Sentences on what was done.
    """

    of: str
    at: dict[str, Any] | None
    x: Array = field(repr=False)
    s: Array = field(repr=False)
    value: Array = field(repr=False)
    error_estimate: float
    warnings: list[str]
    _structure: Structure = field(repr=False)
    notes: list[str] = field(default_factory=list)

    @property
    def _extreme_points(self) -> list[int]:
        """The indices of the least and the greatest value: of equal peaks, the first."""
        heights = np.array([-self.value, self.value])
        slack = equal_share(self._structure.model.analysis.tolerance) * heights.max()
        # A point just before a peak may be as high to the tolerance, but it is no peak of its own.
        rises = np.diff(heights, append=-np.inf) > LOWER * heights.max()
        on_flank = rises & (np.diff(self.s, append=np.inf) < FLANK * self.s[-1])
        return list(first_highest(np.where(on_flank, -np.inf, heights), slack, axis=1).tolist())

    @property
    def extremes(self) -> dict[str, dict[str, float]]:
        ends = self._extreme_points
        found = records({"value": self.value[ends], "x": self.x[ends], "s": self.s[ends]})
        return dict(zip(("min", "max"), found, strict=True))

    def to_dict(self) -> dict[str, Any]:
        """What `arch-fenicsx influence --json` prints."""
        line = {name: getattr(self, name).tolist() for name in ("x", "s", "value")}
        names = ["extremes", "error_estimate", *(["notes"] if self.notes else []), "warnings"]
        about = {name: getattr(self, name) for name in names}
        return heading(self._structure) | {"of": self.of, "at": self.at} | line | about


def influence(model: Model, of: str, at: Where | None = None, on: str = "arch") -> InfluenceLine:
    """One quantity under a unit downward force that moves. The model's own loads and settlements are ignored.

    Args:
        model: A `Model`.
        of: N, V, M, ux, uy or rotation; a reaction such as "left.fx"; such as "support[1].fy"; or the force
            in such as "tie[1]" or "hanger[3]".
        at: The section's position, for the first six.
        on: The member that the section lies on: "arch", "deck", or such as "column[2]".

    Returns:
        The influence line.

    Raises:
        InputError: An argument is wrong, or the model's effects do not add up.
        MechanismError: The structure is free to move.
        AccuracyError: The model's tolerance cannot be reached.
    """
    structure = structure_of(model)
    of = _quantity(structure, of, at)
    if any(bed.side for bed in structure.beds):
        raise InputError(
            "bedding: ground that only pushes has no influence lines, since the contact depends on the load "
            "and effects do not add up. Use envelope, or leave out side."
        )
    if any(tie.tension_only for tie in structure.bar_tables):
        raise InputError(
            "tension_only: a tie or a hanger that goes slack has no influence lines, since effects do not "
            "add up. Use envelope, or leave out tension_only for the lines with all of them taut."
        )
    member = part_named(structure, on)
    arch, section = ScaledArch(structure), 1.0 if at is None else find(structure, at, member)
    unit = UnitLoad(arch, forces_only=of not in DISPLACEMENTS)
    line = _line(arch, unit, of, section)
    noise = unit.noise(line)[0]

    t = _positions(arch, unit, line)
    right = t > section
    left_of_it, right_of_it = unit.values(line, np.array([section, section]), np.array([[False, True]]))[0]
    if unit.part.holds(np.array(section)) and abs(right_of_it - left_of_it) > noise:
        index = np.count_nonzero(~right)
        t, right = np.insert(t, index, section), np.insert(right, index, True)
    value, places = without_noise(unit.values(line, t, right[None])[0], noise), coordinates(structure, t)

    where = None if at is None else place_of(structure, section)
    warnings = [
        *structure.warnings,
        *limits.section_warnings(structure),
        *limits.pushed_on_the_way(
            structure, _pushed_ties(unit, t), "under the unit force alone, at some of its places"
        ),
        *limits.round_off_warnings(unit.error, arch.tolerance),
    ]
    notes = (
        ["Influence lines are linear: order = 2 does not apply to them."] if model.analysis.order == 2 else []
    )
    limits.announce(warnings)
    return InfluenceLine(of, where, places["x"], places["s"], value, unit.error, warnings, structure, notes)


def _pushed_ties(unit: UnitLoad, t: Array) -> list[int]:
    lines = unit.ties()
    if not len(lines.patch):
        return []
    least = unit.values(lines, t, np.zeros((1, len(t)), bool)).min(axis=1)
    return np.flatnonzero(least < -unit.noise(lines)).tolist()


def _reactions(structure: Structure) -> list[str]:
    return [f"{support.name}.{name}" for support in structure.all_supports for name in REACTIONS]


def _quantity(structure: Structure, of: object, at: Where | None) -> str:
    choices = [*AT_SECTIONS, *_reactions(structure), *structure.bar_names]
    names = {name.casefold(): name for name in choices} | SYNONYMS
    name = names.get("".join(of.casefold().split())) if isinstance(of, str) else None
    if name is None:
        raise InputError(f"of: {quote(of)} is unknown.{suggest(str(of), choices)}")
    if name not in AT_SECTIONS and at is not None:
        raise InputError(
            f"at: {'the reaction ' if name in _reactions(structure) else ''}{name} takes no position."
        )
    if name in AT_SECTIONS and at is None:
        raise InputError(f"at: this is missing. {name} needs a position (--at), such as crown.")
    return name


def _line(arch: ScaledArch, unit: UnitLoad, of: str, section: float) -> Lines:
    """A list of one line."""
    if of in AT_SECTIONS:
        t = np.array([section])
        return unit.at_sections(
            t, arch.structure.inward(t, np.ones(1, bool)), weights(arch.scaling, (of,), t)
        )[0]
    if of in (reactions := _reactions(arch.structure)):
        support, component = divmod(reactions.index(of), len(REACTIONS))
        return unit.reactions()[support, [component]]
    return unit.ties()[[arch.structure.bar_names.index(of)]]


def _positions(arch: ScaledArch, unit: UnitLoad, line: Lines) -> Array:
    """Even steps of x, or of the arc if x does not tell the places apart, every corner, and the extremes."""
    structure, part, axis = arch.structure, unit.part, unit.axis
    even = np.linspace(part.first, part.last, POINTS)[1:-1]
    if part is structure.arch and not axis.overhangs and not axis.has_vertical_leg:
        even = axis.share(even * axis.end[0])
    section = line.section[part.holds(line.section)]
    joints = np.clip(
        arch.frame.wiring.points[arch.frame.wiring.point_members == unit.member], part.first, part.last
    )
    corners = np.unique([*section, *joints])
    nodes = merged(unit.source.nodes, section, SHORTEST)
    t = spread(nodes, gauss(unit.source.degree + 1)[0])
    values = unit.values(line, t.ravel(), t.reshape(1, -1) > line.section).reshape(t.shape)
    if np.abs(values).max() <= unit.noise(line)[0]:
        return merged(corners, even, 1e-9)
    peaks = Piecewise.through(nodes, values).extremes(structure.model.analysis.tolerance)[1]
    return merged(merged(corners, even, 1e-9), np.clip(peaks, part.first, part.last), 1e-9)
