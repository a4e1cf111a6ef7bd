"""One load case as a nonlinear problem."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...dpg.meshes import Mesh, first_mesh
from ...dpg.reading.functions import evaluate
from ...dpg.traces.conditions import Conditions
from ...fields import FIELDS, by_field
from ...forms import nonlinear as forms
from ...forms.arch import Load
from ...forms.in_plane import LIFT_OFF, REISSNER
from ...forms.joints import Bar, cable, tie
from ...forms.supports import End
from ...model.frame.loading import pressure
from ...model.frame.scaled_arch import ScaledArch
from ...model.frame.scaling import covers, ground_stiffness
from ...model.loads import LoadCase
from ...numerics.piecewise import Array, Piecewise
from ...results.bows import FIRST_MODE, Bow
from ...studies.equilibrium import COARSEST, RATE
from ...studies.nonlinear.state import Nonlinear, Term

U = FIELDS.index("u")
W = FIELDS.index("w")
# Below this share of the largest displacement, the sign of w is round-off.
TOUCHING = 1e-12


@dataclass(frozen=True, eq=False)
class Imperfection:
    """A buckling mode or a sine wave of size 1, and its size with a sign, in the model's units."""

    fields: Piecewise  # scaled
    tangent: Callable[[Array], Array]  # the slope and the stretch at t
    size: float
    bow: Bow = FIRST_MODE
    # The mode's buckling factor and its number
    factor: float = math.inf
    number: int = 1
    bends: bool = True  # or else it moves the arch in rigid pieces
    misses_arch: bool = False  # whether it lies in other members, and no other shape bows the arch
    # Where it is not smooth, if it is the mode of other loads than those that it is solved with
    breakpoints: Array = field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True, eq=False)
class DeformedCase:
    """A load case on a structure that may be imperfect, with all that makes it nonlinear."""

    arch: ScaledArch
    case: LoadCase
    # Whether equilibrium is in the deformed shape. If not, only the ground and slack ties are nonlinear.
    large: bool
    imperfection: Imperfection | None = None

    @cached_property
    def problem(self) -> Nonlinear:
        arch = self.arch
        terms: tuple[Term, ...] = ()
        if self.large:
            terms = (Term(REISSNER.terms, self._setting, self._rising),)
        elif arch.one_sided:
            terms = (Term(LIFT_OFF, self._setting, self._rising),)
        # A nonlinear tie's prestress is part of its law, and no constant term.
        linear_prestress = {
            bar: force
            for bar, force in self.case.prestress.items()
            if not (self.large or arch.joints.tension_only[bar])
        }
        loading = arch.loading([replace(self.case, prestress=linear_prestress)])
        if self.imperfection and len(self.imperfection.breakpoints):
            breakpoints = np.append(loading.breakpoints, self.imperfection.breakpoints)
            loading = replace(loading, breakpoints=breakpoints)
        edges = self.edges if arch.one_sided else None
        return Nonlinear(arch.statics, loading, terms, self._conditions(), edges)

    def _conditions(self) -> Conditions | None:
        """Return the conditions at the joints if any tie rotates or goes slack, or else None.

        An imperfection moves the ties' ends without stressing them.
        """
        joints = self.arch.joints
        if not (joints.tension_only.any() or (self.large and len(joints.chords))):
            return None
        tie_law = forms.rotating_tie if self.large else tie
        cable_law = forms.rotating_cable if self.large else cable
        laws = [cable_law if is_cable else tie_law for is_cable in joints.tension_only.tolist()]
        (prestress,) = joints.prestress([self.case])
        rising = [Bar(prestress=force) for force in prestress]
        chords = joints.chords + np.diff(self.offset(joints.tie_ends))[:, 0]
        return Conditions(End, joints.with_ties(rising, chords=chords, laws=laws))

    @property
    def imperfection_size(self) -> float | None:
        return float(self.imperfection.size) if self.imperfection else None

    @property
    def bow(self) -> Bow:
        return self.imperfection.bow if self.imperfection else FIRST_MODE

    @property
    def rate(self) -> float:
        """The least rate of oscillation that a first mesh should resolve."""
        if not self.large:
            return 1.0
        return max(RATE, math.pi * (self.bow.waves or 0))

    def first_mesh(self) -> Mesh:
        breakpoints = self.problem.loading.breakpoints
        tolerance = min(self.arch.tolerance, COARSEST)
        return first_mesh(self.arch.frame, breakpoints, tolerance, rate=self.rate)

    def _setting(self, t: Array) -> forms.Setting:
        """Return what the nonlinear forms take that does not change with the load."""
        setting = forms.Setting()
        if self.imperfection:
            slope, stretch = self.imperfection.size * self.imperfection.tangent(t)
            setting = setting._replace(slope=slope, stretch=stretch)
        if self.arch.one_sided:
            setting = setting._replace(
                outer=self._one_sided_ground(t, 1), inner=self._one_sided_ground(t, -1)
            )
        return setting

    def _one_sided_ground(self, t: Array, side: int) -> Array:
        """Return the scaled stiffness of the ground that only pushes on the outer (1) or inner (−1) face."""
        beds = [bed for bed in self.arch.one_sided if bed.side == side]
        return ground_stiffness(beds, t) / self.arch.scaling.bedding

    def _rising(self, t: Array) -> forms.Setting:
        """Return what they take that rises with the load."""
        return forms.Setting(pressure=pressure(self.arch.scaling, self.case, t))

    def edges(self, fields: Piecewise, noise: Array) -> Array:
        """Return the t at which the arch meets or leaves ground that only pushes."""
        largest = np.abs(fields.coefficients[[U, W]]).max()
        roots = fields[W].roots(max(TOUCHING * largest, noise[W]))
        return roots[np.any([covers(bed, roots) for bed in self.arch.one_sided], axis=0)]

    def contact(self, t: Array, w: Array) -> Array:
        """Return the share of the ground's stiffness that acts, at these normal displacements.

        Where w is 0, ground on one face carries no pressure and holds nothing.
        """
        if not w.all():
            outward = self.contact(t, np.where(w == 0, 1, w))
            inward = self.contact(t, np.where(w == 0, -1, w))
            return np.minimum(outward, inward)
        coefficients = self.arch.frame.equations.coefficients(t)
        sign = np.sign(w)
        moved = End(*np.zeros(len(FIELDS)))._replace(w=sign)
        released = (
            Load(*evaluate(forms.lift_off, t, moved, Load(), coefficients, self._setting(t))).f_w * sign
        )
        return 1 - np.divide(released, coefficients.bedding, out=np.zeros(t.shape), where=released != 0)

    def section_forces(self, t: Array, fields: Array) -> Array:
        """Return the scaled fields (fields, *t.shape), with n and q in the rotated section's axes."""
        if not self.large:
            return fields
        given = by_field(fields, axis=0)
        section = End(*evaluate(forms.in_section, t, given, self._setting(t)))
        return np.array(given._replace(n=section.n, q=section.q))

    def offset(self, t: Array) -> Array:
        """Return the imperfection x + iy, in the model's units."""
        if self.imperfection is None:
            return np.zeros(t.shape, complex)
        mode = by_field(self.imperfection.fields(t), axis=0)
        size = self.imperfection.size * self.arch.scaling.length
        return size * (mode.u + 1j * mode.w) * np.exp(1j * self.arch.structure.at(t).slope)

    def couple_at_gaps(self, slots: Array) -> float:
        """Return the moment of the forces across the gaps that a wave opens in the arch's links.

        The wave moves the arch alone, so a column or the deck acts on it from a little way off.
        """
        links = self.arch.structure.links
        if not (self.bow.waves and links):
            return 0.0
        gaps = self.offset(np.array([link.first for link in links]))
        (forces,) = self.arch.joints.link_forces(self.arch.frame.wiring, slots)
        return float((gaps.conj() * forces).imag.sum())
