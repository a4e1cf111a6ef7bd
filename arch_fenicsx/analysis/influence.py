"""`influence`: one quantity under a unit downward force, as that force moves along the arch."""

import numpy as np

from ..errors import InputError, quote, suggest
from ..model.elements import ElementId
from ..model.frame.scaled_arch import ScaledArch
from ..model.model import Model, structure_of
from ..model.structure import Structure
from ..piecewise import Array, Piecewise, gauss, spread
from ..points import SHORTEST, merged
from ..results.messages import messages_of
from ..results.positions import Where, coordinates, find, location_of, part_named, without_noise
from ..results.public.influence import InfluenceLine
from ..results.quantities import DISPLACEMENTS, FORCES, REACTIONS, weights
from ..results.records import Effect, LineRecord
from . import limits
from .traffic.lines import Lines
from .traffic.unit_load import UnitLoad

POINTS = 201
AT_SECTIONS = FORCES + DISPLACEMENTS
# The thrust
SYNONYMS = {"h": Effect("fx", ElementId("left"))}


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
    effect = _effect(structure, of, at)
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
    unit = UnitLoad.solve(arch, forces_only=effect.quantity not in DISPLACEMENTS)
    line = _line(arch, unit, effect, section)
    noise = unit.noise(line)[0]

    t = _positions(arch, unit, line)
    right = t > section
    left_of_it, right_of_it = unit.values(line, np.array([section, section]), np.array([[False, True]]))[0]
    if unit.part.holds(np.array(section)) and abs(right_of_it - left_of_it) > noise:
        index = np.count_nonzero(~right)
        t, right = np.insert(t, index, section), np.insert(right, index, True)
    value, places = without_noise(unit.values(line, t, right[None])[0], noise), coordinates(structure, t)

    where = None if at is None else location_of(structure, section)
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
    messages = messages_of(warnings, notes)
    return InfluenceLine(
        LineRecord(structure, messages, effect, where, places["x"], places["s"], value, unit.error)
    )


def _pushed_ties(unit: UnitLoad, t: Array) -> list[int]:
    lines = unit.ties()
    if not len(lines.patch):
        return []
    least = unit.values(lines, t, np.zeros((1, len(t)), bool)).min(axis=1)
    return np.flatnonzero(least < -unit.noise(lines)).tolist()


def _effect(structure: Structure, of: object, at: Where | None) -> Effect:
    """Return the effect that a user's arguments name."""
    effects = [Effect(name) for name in AT_SECTIONS]
    effects += [Effect(name, support.id) for support in structure.all_supports for name in REACTIONS]
    effects += [Effect("force", bar.id) for bar in structure.bars]
    by_name = {str(effect).casefold(): effect for effect in effects} | SYNONYMS
    effect = by_name.get("".join(of.casefold().split())) if isinstance(of, str) else None
    if effect is None:
        raise InputError(f"of: {quote(of)} is unknown.{suggest(str(of), map(str, effects))}")
    if effect.element and at is not None:
        raise InputError(f"at: {'' if effect.element.is_bar else 'the reaction '}{effect} takes no position.")
    if effect.element is None and at is None:
        raise InputError(f"at: this is missing. {effect} needs a position (--at), such as crown.")
    return effect


def _line(arch: ScaledArch, unit: UnitLoad, effect: Effect, section: float) -> Lines:
    """Return a list of one line."""
    structure = arch.structure
    if effect.element is None:
        t = np.array([section])
        right = structure.inward(t, np.ones(1, bool))
        return unit.at_sections(t, right, weights(arch.scaling, (effect.quantity,), t))[0]
    if effect.element.is_bar:
        return unit.ties()[[[bar.id for bar in structure.bars].index(effect.element)]]
    support = [support.id for support in structure.all_supports].index(effect.element)
    return unit.reactions()[support, [REACTIONS.index(effect.quantity)]]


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
