"""`influence`: one quantity under a unit downward force, as that force moves along the arch."""

import numpy as np

from ..errors import InputError, quote, suggest
from ..fields import MOTIONS
from ..model.axis import Side
from ..model.elements import ElementId
from ..model.frame.scaled_arch import ScaledArch
from ..model.model import Model, structure_of
from ..model.parts import Part
from ..model.structure import Structure
from ..numerics.piecewise import Array, Piecewise, gauss, spread
from ..numerics.points import SHORTEST, merged
from ..results.positions import Where, coordinates, find, location_of, part_named, without_noise
from ..results.public.influence import InfluenceLine
from ..results.quantities import REACTIONS, quantities_of, weights
from ..results.records import LineEffect, LineRecord
from .messages import bars, inputs, masonry, theory
from .messages.order import announce, ordered
from .traffic.lines import Lines
from .traffic.unit_load import UnitLoad

# A line is given at so many even steps, besides its corners and its peaks.
POINTS = 201
# Two places of the force that are this near, as a share of the arc, are one.
SAME_PLACE = 1e-9
# An error lists the effects if there are no more than this.
EFFECTS_LISTED = 24
# H is the thrust.
SYNONYMS = {"h": LineEffect("fx", ElementId("left"))}


def influence(model: Model, of: str, at: Where | None = None, on: str = "arch") -> InfluenceLine:
    """Return one quantity under a unit downward force that moves. The model's own loads are ignored.

    So are its settlements.

    Args:
        model: A `Model`.
        of: A quantity in the plane, such as "M", "uy" or "stress_outer"; a reaction, such as "left.fx" or
            "support[1].fy"; or the force in a bar, such as "tie[1]" or "hanger[3]".
        at: The section's position, for a quantity.
        on: The member that the section lies on: "arch", "deck", or such as "column[2]".

    Returns:
        The influence line.

    Raises:
        InputError: An argument is wrong, or the model's effects do not add up.
        MechanismError: The structure is free to move.
        AccuracyError: The model's tolerance cannot be reached.
    """
    structure = structure_of(model)
    member = part_named(structure, on)
    effect = _effect(structure, member, of, at)
    _check_adds_up(structure)
    arch = ScaledArch(structure)
    section = 1.0 if at is None else find(structure, at, member)
    unit = UnitLoad.solve(arch, forces_only=not _weighs_a_motion(arch, effect, section))
    line = _line(arch, unit, effect, section)
    t, value = _values(unit, line, _positions(arch, unit, line), section)

    messages = [
        *inputs.from_the_model(structure.warnings),
        *masonry.only_elastic(structure, "influence line"),
        *theory.deep_section(structure),
        *bars.compressed_by_the_unit_force(structure, _compressed_bars(unit, t)),
        *theory.round_off(unit.error, arch.tolerance),
    ]
    if model.analysis.order == 2:
        messages.append(theory.INFLUENCE_IS_LINEAR)
    places = coordinates(structure, t)
    record = LineRecord(
        structure=structure,
        messages=ordered(messages),
        effect=effect,
        section=None if at is None else location_of(structure, section),
        x=places["x"],
        s=places["s"],
        value=value,
        error_estimate=unit.error,
    )
    announce(record.messages)
    return InfluenceLine(record)


def _effect(structure: Structure, member: Part, of: object, at: Where | None) -> LineEffect:
    """Return the effect that a user's arguments name."""
    effects = [LineEffect(name) for name in quantities_of(structure, member)]
    effects += [LineEffect(name, support.id) for support in structure.all_supports for name in REACTIONS]
    effects += [LineEffect("force", bar.id) for bar in structure.bars]
    by_name = {str(effect).casefold(): effect for effect in effects} | SYNONYMS
    effect = by_name.get("".join(of.casefold().split())) if isinstance(of, str) else None
    if effect is None:
        advice = suggest(str(of), map(str, effects), few=EFFECTS_LISTED)
        raise InputError(f"of: {quote(of)} is unknown.{advice}")
    if effect.element and at is not None:
        what = str(effect) if effect.element.is_bar else f"the reaction {effect}"
        raise InputError(f"at: {what} takes no position.")
    if effect.element is None and at is None:
        raise InputError(f"at: this is missing. {effect} needs a position (--at), such as crown.")
    return effect


def _check_adds_up(structure: Structure) -> None:
    if any(bed.side for bed in structure.beds):
        raise InputError(
            "bedding: ground that only pushes has no influence lines, since the contact depends on the load "
            "and effects do not add up. Use envelope, or leave out side."
        )
    if any(bar.table.tension_only for bar in structure.bars):
        raise InputError(
            "tension_only: a tie or a hanger that goes slack has no influence lines, since effects do not "
            "add up. Use envelope, or leave out tension_only for the lines with all of them taut."
        )


def _is_right_of(structure: Structure, section: float) -> Array:
    """Tell, in an array of one, whether the section is just right of its t. At a member's end it is not."""
    return structure.inward(np.array([section]), np.ones(1, bool))


def _weights_at(arch: ScaledArch, effect: LineEffect, section: float) -> Array:
    side: Side = "right" if _is_right_of(arch.structure, section).all() else "left"
    return weights(arch.scaling, (effect.quantity,), np.array([section]), side)


def _weighs_a_motion(arch: ScaledArch, effect: LineEffect, section: float) -> bool:
    return effect.element is None and bool(_weights_at(arch, effect, section)[..., MOTIONS].any())


def _line(arch: ScaledArch, unit: UnitLoad, effect: LineEffect, section: float) -> Lines:
    """Return a list of one line."""
    structure = arch.structure
    if effect.element is None:
        right = _is_right_of(structure, section)
        return unit.at_sections(np.array([section]), right, _weights_at(arch, effect, section))[0]
    if effect.element.is_bar:
        bar = [bar.id for bar in structure.bars].index(effect.element)
        return unit.ties()[[bar]]
    support = [support.id for support in structure.all_supports].index(effect.element)
    return unit.reactions()[support, [REACTIONS.index(effect.quantity)]]


def _positions(arch: ScaledArch, unit: UnitLoad, line: Lines) -> Array:
    """Return the t of the force: at even steps, at every corner of the line, and at its extremes."""
    part = unit.part
    wiring = arch.frame.wiring
    section = line.section[part.holds(line.section)]
    joints = np.clip(wiring.points[wiring.point_members == unit.member], part.first, part.last)
    positions = merged(np.unique([*section, *joints]), _even_steps(arch.structure, unit), SAME_PLACE)

    nodes = merged(unit.source.nodes, section, SHORTEST)
    points, _ = gauss(unit.source.degree + 1)
    t = spread(nodes, points)
    values = unit.values(line, t.ravel(), t.reshape(1, -1) > line.section).reshape(t.shape)
    (noise,) = unit.noise(line)
    if np.abs(values).max() <= noise:
        return positions
    _, peaks = Piecewise.through(nodes, values).extremes(arch.structure.model.analysis.tolerance)
    return merged(positions, np.clip(peaks, part.first, part.last), SAME_PLACE)


def _even_steps(structure: Structure, unit: UnitLoad) -> Array:
    """Return the t at even steps of x, or of the arc if x does not tell the places apart."""
    axis = unit.axis
    even = np.linspace(unit.part.first, unit.part.last, POINTS)[1:-1]
    if unit.part is not structure.arch or axis.overhangs or axis.has_vertical_leg:
        return even
    span, _ = axis.end
    return axis.share(even * span)


def _values(unit: UnitLoad, line: Lines, t: Array, section: float) -> tuple[Array, Array]:
    """Return the t and the line's value at each. Where the line jumps at its section, that t stands twice."""
    (noise,) = unit.noise(line)
    is_past = t > section
    ((before, after),) = unit.values(line, np.array([section, section]), np.array([[False, True]]))
    if unit.part.holds(np.array(section)) and abs(after - before) > noise:
        index = np.count_nonzero(~is_past)
        t = np.insert(t, index, section)
        is_past = np.insert(is_past, index, True)
    (values,) = unit.values(line, t, is_past[None])
    return t, without_noise(values, noise)


def _compressed_bars(unit: UnitLoad, t: Array) -> list[int]:
    """Return the indices of the bars that the force compresses at any of these places."""
    lines = unit.ties()
    if not len(lines.patch):
        return []
    least = unit.values(lines, t, np.zeros((1, len(t)), bool)).min(axis=1)
    return np.flatnonzero(least < -unit.noise(lines)).tolist()
