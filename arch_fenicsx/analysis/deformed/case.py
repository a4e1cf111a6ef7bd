"""One load case as a nonlinear problem."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...dpg.meshes import Mesh, first_mesh
from ...dpg.reading.functions import evaluate
from ...dpg.traces.conditions import Conditions
from ...forms import nonlinear as forms
from ...forms.arch import Load
from ...forms.in_plane import LIFT_OFF, REISSNER
from ...forms.joints import Bar, cable, tie
from ...forms.supports import End
from ...model.frame.loading import pressure
from ...model.frame.scaled_arch import ScaledArch
from ...model.frame.scaling import covers, ground_stiffness
from ...model.loads import LoadCase
from ...paper.names import FIELDS, by_field
from ...paper.paths import COARSEST, RATE
from ...piecewise import Array, Piecewise
from ...studies.nonlinear.state import Nonlinear, Term

W = FIELDS.index("w")
# Below this share of the largest displacement, the sign of w is round-off.
TOUCHING = 1e-12


@dataclass(frozen=True, eq=False)
class Imperfection:
    """A buckling mode whose largest displacement is 1, and its size with a sign, in the model's units."""

    fields: Piecewise
    tangent: Piecewise
    size: float
    number: int  # of the mode, from 1
    bends: bool  # or else it moves the arch in rigid pieces
    moves_arch: bool  # or else it lies in other members, and leaves the arch nearly perfect


@dataclass(frozen=True, eq=False)
class DeformedCase:
    arch: ScaledArch
    case: LoadCase
    # Whether equilibrium is in the deformed shape. If not, only the ground and slack ties are nonlinear.
    large: bool
    imperfection: Imperfection | None = None

    @cached_property
    def problem(self) -> Nonlinear:
        arch = self.arch
        cables = arch.joints.tension_only
        terms: tuple[Term, ...] = ()
        if self.large or arch.one_sided:
            terms = (Term(REISSNER.terms if self.large else LIFT_OFF, self._setting, self._rising),)
        # A nonlinear tie's prestress is part of its law, and no constant term.
        linear = {i: force for i, force in self.case.prestress.items() if not (self.large or cables[i])}
        loading = arch.loading([replace(self.case, prestress=linear)])
        return Nonlinear(
            arch.statics, loading, terms, self._conditions(), self.edges if arch.one_sided else None
        )

    def _conditions(self) -> Conditions | None:
        """Those with ties that rotate or go slack.

        An imperfection moves their ends without stressing them.
        """
        joints = self.arch.joints
        if not (joints.tension_only.any() or (self.large and len(joints.chords))):
            return None
        laws = (forms.rotating_tie, forms.rotating_cable) if self.large else (tie, cable)
        rising = [Bar(prestress=force) for force in joints.prestress([self.case])[0]]
        chords = joints.chords + np.diff(self.offset(joints.tie_ends))[:, 0]
        return Conditions(
            End,
            joints.with_ties(
                rising, chords=chords, laws=[laws[only] for only in joints.tension_only.tolist()]
            ),
        )

    @property
    def imperfection_size(self) -> float | None:
        return float(self.imperfection.size) if self.imperfection else None

    def first_mesh(self) -> Mesh:
        breakpoints = self.problem.loading.breakpoints
        tolerance = min(self.arch.tolerance, COARSEST)
        return first_mesh(self.arch.frame, breakpoints, tolerance, rate=RATE if self.large else 1)

    def _setting(self, t: Array) -> forms.Setting:
        setting = forms.Setting()
        if self.imperfection:
            slope, stretch = self.imperfection.size * self.imperfection.tangent(t)
            setting = setting._replace(slope=slope, stretch=stretch)
        if self.arch.one_sided:
            outer, inner = (
                ground_stiffness([bed for bed in self.arch.one_sided if bed.side == side], t)
                / self.arch.scaling.bedding
                for side in (1, -1)
            )
            setting = setting._replace(outer=outer, inner=inner)
        return setting

    def _rising(self, t: Array) -> forms.Setting:
        return forms.Setting(pressure=pressure(self.arch.scaling, self.case, t))

    def edges(self, fields: Piecewise, noise: Array) -> Array:
        """Where the arch meets or leaves ground that only pushes."""
        roots = fields[W].roots(max(TOUCHING * np.abs(fields.coefficients[:2]).max(), noise[W]))
        return roots[np.any([covers(bed, roots) for bed in self.arch.one_sided], axis=0)]

    def contact(self, t: Array, w: Array) -> Array:
        """The share of the ground's stiffness that acts, at these normal displacements.

        Where w is 0, ground on one face carries no pressure and holds nothing.
        """
        if not w.all():
            outward, inward = (self.contact(t, np.where(w == 0, way, w)) for way in (1, -1))
            return np.minimum(outward, inward)
        arch, sign = self.arch.frame.equations.coefficients(t), np.sign(w)
        moved = End(*np.zeros(len(FIELDS)))._replace(w=sign)
        released = Load(*evaluate(forms.lift_off, t, moved, Load(), arch, self._setting(t))).f_w * sign
        return 1 - np.divide(released, arch.bedding, out=np.zeros(t.shape), where=released != 0)

    def section_forces(self, t: Array, fields: Array) -> Array:
        """The scaled fields (fields, *t.shape), with n and q in the rotated section's axes."""
        if not self.large:
            return fields
        given = by_field(fields, axis=0)
        section = End(*evaluate(forms.in_section, t, given, self._setting(t)))
        return np.array(given._replace(n=section.n, q=section.q))

    def offset(self, t: Array) -> Array:
        """The imperfection x + iy, in the model's units."""
        if self.imperfection is None:
            return np.zeros(t.shape, complex)
        mode = by_field(self.imperfection.fields(t), axis=0)
        size = self.imperfection.size * self.arch.scaling.length
        return size * (mode.u + 1j * mode.w) * np.exp(1j * self.arch.structure.at(t).slope)
