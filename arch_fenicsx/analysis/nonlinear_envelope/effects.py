"""All that an envelope reports, as one list of effects that are each to be made greatest."""

from collections.abc import Sequence

import numpy as np

from ...model.combinations import Choice
from ...piecewise import Array
from ...results.curves import SIDES
from ...results.quantities import MOTIONS, REACTIONS, quantities_of, weights
from ..traffic.lines import Lines
from ..traffic.sections import ranged_quantities, with_faces
from ..traffic.superpositions import has_a_say
from .states import Placed, States
from .tangent import TangentLines

# The section's forces are differentiated by a step of this many radians, or of this share of a force.
STEP = 1e-6
# A force or a displacement below this share of the largest one is round-off, and no guide to the traffic.
NEGLIGIBLE = 1e-6


class Effects:
    """The reactions, the ties, and each quantity and face at each section: first negated, then as it is.

    `group` numbers each effect's reaction, bar, or member's quantity, against whose peak it is judged.
    """

    def __init__(self, states: States, t: Array, right: Array) -> None:
        arch = self._arch = states.arch
        self.t, self.right = t, arch.structure.inward(t, right)
        self.quantities, faces = ranged_quantities(quantities_of(arch.structure)), arch.structure.checks.count
        sides = [
            with_faces(arch.structure, t, side, weights(arch.scaling, self.quantities, t, side))
            for side in SIDES
        ]
        self._weights = np.where(self.right[:, None, None], sides[1], sides[0])
        # What each combination's lateral forces add to the faces: (combinations, sections, faces)
        self._lateral = np.zeros((len(states.combinations.choices), len(t), faces))
        if lateral := states.lateral:
            added = [lateral(t, side).swapaxes(1, 2) for side in SIDES]
            self._lateral = np.where(self.right[:, None], added[1], added[0])
        structure = arch.structure
        self.reactions = len(structure.all_supports) * len(REACTIONS)
        self.joints = self.reactions + len(structure.bars)
        # The sections of each member, in order along it
        order = np.argsort(t, kind="stable")
        self.members = [order[part.holds(t[order])] for part in structure.parts]
        # A member's faces are one group, after its quantities.
        kinds = np.minimum(np.arange(len(self.quantities) + faces), len(self.quantities))
        at_sections = (arch.frame.member_at(t)[:, None] * (len(self.quantities) + 1) + kinds).ravel()
        self.group = np.append(np.arange(self.joints), self.joints + at_sections).repeat(2)
        self.sign = np.tile([-1.0, 1.0], len(self.group) // 2)
        # The effects' numbers, by section, quantity and sign
        self.at_sections = np.arange(2 * self.joints, len(self.group)).reshape(len(t), -1, 2)
        self.faces = self.at_sections[:, len(self.quantities) :, 1]
        # Inside the element on each section's own side
        self._beside = np.nextafter(t, np.where(self.right, np.inf, 0.0))

    def values(self, placed: Placed) -> Array:
        """Each effect in that state, as if the ground also pulled: that tells how near a section is to it."""
        fields = placed.deformed.section_forces(self._beside, self._fields(placed))
        response, at_sections = placed.response, np.einsum("kqf,fk->kq", self._weights, fields)
        at_sections[:, len(self.quantities) :] += self._lateral[placed.family.combination]
        values = np.concatenate([response.reactions.ravel(), response.ties.ravel(), at_sections.ravel()])
        return values.repeat(2) * self.sign

    def counts(self, choices: Sequence[Choice], only_checks: bool) -> Array:
        """Whether each combination has a say in each effect."""
        is_motion, asked = np.zeros((2, len(self.group)), bool)
        is_motion[
            self.at_sections[:, : len(self.quantities)][:, [name in MOTIONS for name in self.quantities]]
        ] = True
        asked[: 2 * self.joints] = asked[self.at_sections[:, : len(self.quantities)]] = not only_checks
        asked[2 * self.reactions : 2 * self.joints] |= self._arch.structure.checks.capacities.repeat(2) > 0
        asked[self.faces] = self._weights[:, len(self.quantities) :].any(axis=-1)
        return asked & has_a_say(choices, is_motion)

    def shares(self, placed: Placed) -> Array:
        """What counts of each of those `values` (2, effects): where it is negative, and where positive."""
        shares = np.ones((2, len(self.group)))
        if "ground" in self.quantities:
            ground, outward = self.at_sections[:, self.quantities.index("ground")], np.ones(len(self.t))
            pushed_in, pushed_out = (placed.deformed.contact(self._beside, w) for w in (outward, -outward))
            shares[:, ground[:, 0]] = pushed_out, pushed_in
            shares[:, ground[:, 1]] = pushed_in, pushed_out
        return shares

    def lines(self, placed: Placed, tangent: TangentLines) -> Lines:
        """The list of their influence lines in that state, whose tangent that is."""
        fields, section_forces = self._fields(placed), placed.deformed.section_forces
        steps = STEP * np.maximum(np.abs(fields).max(axis=1), 1)
        turning = [
            (section_forces(self._beside, fields + step) - section_forces(self._beside, fields - step)) / 2
            for step in np.diag(steps)[..., None]
        ]
        on_fields = np.einsum("kqf,gfk->kqg", self._weights, turning) / steps
        at_sections = tangent.at_sections(self.t, self.right, on_fields)
        lines = Lines.listed(tangent.reactions(), tangent.ties(self._chords(placed)), at_sections)
        return lines[np.arange(len(self.group)) // 2].times(self.sign)

    def peaks(self, values: Array) -> Array:
        """For each effect, the largest size of any of these values in its group."""
        peaks = np.zeros(self.joints + (len(self.quantities) + 1) * len(self.members))
        np.maximum.at(peaks, self.group, np.abs(values))
        names = [
            *REACTIONS * (self.reactions // len(REACTIONS)),
            *["tie"] * (self.joints - self.reactions),
            *(*self.quantities, "faces") * len(self.members),
        ]
        length = self._arch.structure.axis.length
        forces = dict.fromkeys(("fx", "fy", "tie", "N", "V"), 1) | dict.fromkeys(("moment", "M"), length)
        for units in (forces, {"ux": 1, "uy": 1}):
            unit = np.array([units.get(name, 0) for name in names])
            peaks = np.maximum(peaks, NEGLIGIBLE * unit * (peaks[unit > 0] / unit[unit > 0]).max())
        return peaks[self.group]

    def overall(self, values: Array) -> Array:
        """For each effect, the greatest of these values with its group and its sign."""
        kind = 2 * self.group + (self.sign > 0)
        greatest = np.full(kind.max() + 1, -np.inf)
        np.maximum.at(greatest, kind, values)
        return greatest[kind]

    def _fields(self, placed: Placed) -> Array:
        fields = placed.solution.continuous()[0]
        return np.where(self.right, fields(self.t), fields(self.t, "left"))

    def _chords(self, placed: Placed) -> Array | None:
        """Those of the ties, if they turn."""
        joints, response = self._arch.joints, placed.response
        if not (placed.deformed.large and self._arch.structure.bars):
            return None
        ux, uy = (
            response.curves[0, response.quantities.index(name)](joints.tie_ends) for name in ("ux", "uy")
        )
        return joints.chords + np.diff(ux + 1j * uy + placed.deformed.offset(joints.tie_ends))[:, 0]
