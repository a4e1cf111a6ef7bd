"""All that an envelope reports, as one list of effects that are each to be made greatest."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...fields import COUNT
from ...model.combinations import Choice
from ...numerics.piecewise import Array
from ...results.curves import SIDES
from ...results.quantities import MOTIONS, REACTIONS, UTILISATION, quantities_of, weights
from ..traffic.lines import Lines
from ..traffic.sections import ranged_quantities, with_faces
from ..traffic.superpositions import has_a_say
from .states import Placed, States
from .tangent import SummedLines, TangentLines

# The section's forces are differentiated by a step of this many radians, or of this share of a force.
STEP = 1e-6
# A force or a displacement below this share of the largest one is round-off, and no guide to the traffic.
NEGLIGIBLE = 1e-6
# Each value gives two effects: negated for its least, and as it is for its greatest.
LEAST = 0
GREATEST = 1


class ReportedShares(NamedTuple):
    """The share of each effect's value that is reported. It is below 1 where the ground does not pull."""

    if_negative: Array
    if_positive: Array


class SearchedEffects:
    """The reactions, the bars' forces, and then each quantity and face at each section.

    The attributes `reactions`, `bars`, `at_sections`, `of_quantities` and `faces` hold numbers of effects.
    """

    def __init__(self, states: States, t: Array, right: Array) -> None:
        self._arch = states.arch
        structure = self._arch.structure
        self.t = t
        self.right = structure.inward(t, right)
        # A t inside the element on each section's own side
        self._beside = np.nextafter(t, np.where(self.right, np.inf, 0.0))
        # The sections of each member, in order along it
        order = np.argsort(t, kind="stable")
        self.members = [order[part.holds(t[order])] for part in structure.parts]
        self.quantities = ranged_quantities(quantities_of(structure))
        self._weights = self._weights_on_fields()
        self._lateral = self._lateral_parts(states)
        names = [choice.combination.name for choice in states.combinations.choices]
        # The factors (combinations, sections) on the strengths
        self._strengths = structure.checks.factors(names, t)

        # An effect is judged against the peak of its group: a reaction, a bar, or a member's quantity.
        self._group = self._groups()
        self.count = len(self._group)
        self._sign = np.tile([-1.0, 1.0], self.count // 2)
        reactions = 2 * len(structure.all_supports) * len(REACTIONS)
        joints = reactions + 2 * len(structure.bars)
        self.reactions = np.arange(reactions)
        self.bars = np.arange(reactions, joints)
        self.at_sections = np.arange(joints, self.count).reshape(len(t), -1, 2)  # (sections, columns, ends)
        self.of_quantities = self.at_sections[:, : len(self.quantities)]
        self.faces = self.at_sections[:, len(self.quantities) :, GREATEST]
        # The value at which each effect has the utilisation 1, or 0 if it is no check
        self.capacities = np.zeros(self.count)
        of_bars = structure.checks.bar_weights.ravel()
        self.capacities[self.bars] = np.divide(1, of_bars, out=np.zeros(len(of_bars)), where=of_bars > 0)
        self.capacities[self.faces] = 1

    def _weights_on_fields(self) -> Array:
        """Return the weights (sections, quantities and then faces, fields)."""
        arch = self._arch
        before, after = (
            with_faces(arch.structure, self.t, side, weights(arch.scaling, self.quantities, self.t, side))
            for side in SIDES
        )
        return np.where(self.right[:, None, None], after, before)

    def _lateral_parts(self, states: States) -> Array:
        """Return what the lateral forces add to the faces: (combinations, sections, faces)."""
        if states.lateral is None:
            return np.zeros(
                (len(states.combinations.choices), len(self.t), self._arch.structure.checks.count)
            )
        before, after = (states.lateral(self.t, side).swapaxes(1, 2) for side in SIDES)
        return np.where(self.right[:, None], after, before)

    def _groups(self) -> Array:
        """Return the number of each effect's group. A member's faces are one group, after its quantities."""
        structure = self._arch.structure
        at_joints = len(structure.all_supports) * len(REACTIONS) + len(structure.bars)
        quantities = len(self.quantities)
        within_member = np.minimum(np.arange(quantities + structure.checks.count), quantities)
        at_sections = self._arch.frame.member_at(self.t)[:, None] * (quantities + 1) + within_member
        return np.append(np.arange(at_joints), at_joints + at_sections.ravel()).repeat(2)

    def _group_names(self) -> list[str]:
        structure = self._arch.structure
        return [
            *REACTIONS * len(structure.all_supports),
            *["force"] * len(structure.bars),
            *(*self.quantities, UTILISATION) * len(self.members),
        ]

    def values(self, placed: Placed) -> Array:
        """Return each effect in a state, as if the ground also pulled. That tells how near contact is."""
        fields = placed.deformed.section_forces(self._beside, self._fields(placed))
        at_sections = np.einsum("kqf,fk->kq", self._weights, fields)
        at_sections[:, len(self.quantities) :] += self._lateral[placed.family.combination]
        at_sections[:, len(self.quantities) :] /= self._strengths[placed.family.combination, :, None]
        response = placed.response
        values = np.concatenate([response.reactions.ravel(), response.ties.ravel(), at_sections.ravel()])
        return values.repeat(2) * self._sign

    def counts(self, choices: Sequence[Choice], only_checks: bool) -> Array:
        """Return whether each combination has a say in each effect."""
        is_motion = np.zeros(self.count, bool)
        is_motion[self.of_quantities[:, [name in MOTIONS for name in self.quantities]]] = True
        is_asked = np.zeros(self.count, bool)
        if not only_checks:
            for effects in (self.reactions, self.bars, self.of_quantities):
                is_asked[effects] = True
        is_asked[self.bars] |= self.capacities[self.bars] > 0
        is_asked[self.faces] = self._weights[:, len(self.quantities) :].any(axis=-1)
        return is_asked & has_a_say(choices, is_motion)

    def reported_shares(self, placed: Placed) -> ReportedShares:
        """Return what counts of each of the `values`. That is the same for every state."""
        shares = ReportedShares(np.ones(self.count), np.ones(self.count))
        if "ground" in self.quantities:
            ground = self.at_sections[:, self.quantities.index("ground")]
            outward = np.ones(len(self.t))
            moving_out = placed.deformed.contact(self._beside, outward)
            moving_in = placed.deformed.contact(self._beside, -outward)
            shares.if_negative[ground[:, LEAST]] = moving_in
            shares.if_positive[ground[:, LEAST]] = moving_out
            shares.if_negative[ground[:, GREATEST]] = moving_out
            shares.if_positive[ground[:, GREATEST]] = moving_in
        return shares

    def lines(self, placed: Placed, tangent: TangentLines) -> SummedLines:
        """Return the effects' influence lines in a state, from its tangent."""
        each_field = np.broadcast_to(np.eye(COUNT), (len(self.t), COUNT, COUNT))
        of_fields = tangent.at_sections(self.t, self.right, each_field)
        basic = Lines.listed(tangent.reactions(), tangent.ties(self._chords(placed)), of_fields)

        # The line of a reaction or of a bar is a basic one.
        joints = basic.count - of_fields.patch.size
        at_joints = np.arange(joints).repeat(COUNT).reshape(-1, COUNT)
        on_itself = np.tile(np.eye(1, COUNT), (joints, 1))
        at_sections = np.arange(joints, basic.count).reshape(-1, COUNT).repeat(self._weights.shape[1], axis=0)
        on_fields = self._tangent_weights(placed).reshape(-1, COUNT)
        numbers = np.vstack([at_joints, at_sections]).repeat(2, axis=0)
        weights = np.vstack([on_itself, on_fields]).repeat(2, axis=0)
        return SummedLines(basic, numbers, weights * self._sign[:, None])

    def _tangent_weights(self, placed: Placed) -> Array:
        """Return the weights on a small change of the fields, which also turns the section's axes."""
        fields = self._fields(placed)
        section_forces = placed.deformed.section_forces
        steps = STEP * np.maximum(np.abs(fields).max(axis=1), 1)
        differences = [
            (section_forces(self._beside, fields + step) - section_forces(self._beside, fields - step)) / 2
            for step in np.diag(steps)[..., None]
        ]
        on_changes: Array = np.einsum("kqf,gfk->kqg", self._weights, differences) / steps
        on_changes[:, len(self.quantities) :] /= self._strengths[placed.family.combination, :, None, None]
        return on_changes

    def peaks(self, values: Array) -> Array:
        """Return for each effect the largest size of these values in its group, or else a negligible one."""
        names = self._group_names()
        peaks = np.zeros(len(names))
        np.maximum.at(peaks, self._group, np.abs(values))
        length = self._arch.structure.axis.length
        of_forces = {"fx": 1, "fy": 1, "force": 1, "N": 1, "V": 1, "moment": length, "M": length}
        of_displacements = {"ux": 1, "uy": 1}
        for unit_of in (of_forces, of_displacements):
            units = np.array([unit_of.get(name, 0) for name in names])
            largest = (peaks[units > 0] / units[units > 0]).max()
            peaks = np.maximum(peaks, NEGLIGIBLE * units * largest)
        return peaks[self._group]

    def overall(self, values: Array) -> Array:
        """Return for each effect the greatest of these values with its group and its sign."""
        kind = 2 * self._group + (self._sign > 0)
        greatest = np.full(kind.max() + 1, -np.inf)
        np.maximum.at(greatest, kind, values)
        return greatest[kind]

    def _fields(self, placed: Placed) -> Array:
        fields = placed.solution.continuous()[0]
        return np.where(self.right, fields(self.t), fields(self.t, "left"))

    def _chords(self, placed: Placed) -> Array | None:
        """Return the chords of the bars, if they turn."""
        if not (placed.deformed.large and self._arch.structure.bars):
            return None
        response = placed.response
        ends = self._arch.joints.tie_ends
        ux, uy = (response.curves[0, response.quantities.index(name)](ends) for name in ("ux", "uy"))
        return self._arch.joints.chords + np.diff(ux + 1j * uy + placed.deformed.offset(ends))[:, 0]
