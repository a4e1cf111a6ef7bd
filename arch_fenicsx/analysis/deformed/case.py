"""One load case as a nonlinear problem."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...forms import nonlinear as forms
from ...forms.arch import Load
from ...model.loads import LoadCase
from ...piecewise import Array, Piecewise
from ...scaled.functions import evaluate
from ...scaled.names import FIELDS, by_field
from ...solver.meshes import Mesh, first_mesh
from ...solver.nonlinear.newton import Nonlinear
from ..loading import pressure
from ..scaled_arch import ScaledArch
from ..scaling import covers, ground_stiffness
from .ties import NonlinearTies

W = FIELDS.index("w")
# A first mesh is made for shapes that turn at this rate, as a first buckling mode does.
RATE = 6.0
# It is made for this tolerance at the least, since it decides on stability and contact.
COARSEST = 1e-6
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
        ties = None
        if arch.joints.tension_only.any() or (self.large and arch.structure.ties):
            ties = NonlinearTies(arch, self.case, self.large, self.offset)
        return Nonlinear(
            arch.statics,
            arch.loading([replace(self.case, prestress={}) if ties else self.case]),
            forms.reissner if self.large else forms.lift_off,
            self._data,
            ties,
            self.edges if arch.one_sided else None,
        )

    @property
    def imperfection_size(self) -> float | None:
        return float(self.imperfection.size) if self.imperfection else None

    def first_mesh(self) -> Mesh:
        breakpoints = self.problem.loading.breakpoints
        tolerance = min(self.arch.tolerance, COARSEST)
        return first_mesh(self.arch.system, breakpoints, tolerance, rate=RATE if self.large else 1)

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

    def _data(self, t: Array) -> tuple[forms.Setting, forms.Setting]:
        return self._setting(t), forms.Setting(pressure=pressure(self.arch.scaling, self.case, t))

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
        arch, sign = self.arch.system.equations.arch(t), np.sign(w)
        moved = by_field(np.zeros(6))._replace(w=sign)
        loads = evaluate(
            forms.lift_off, t.shape, fields=moved, load=Load(), arch=arch, setting=self._setting(t)
        )
        released = Load(*np.moveaxis(loads[..., 0], -1, 0)).f_w * sign
        return 1 - np.divide(released, arch.bedding, out=np.zeros(t.shape), where=released != 0)

    def section_forces(self, t: Array, fields: Array) -> Array:
        """The scaled fields (6, *t.shape), with n and q in the turned section's axes."""
        if not self.large:
            return fields
        given = by_field(fields, axis=0)
        section = by_field(
            evaluate(forms.in_section, t.shape, fields=given, setting=self._setting(t))[..., 0]
        )
        return np.array(given._replace(n=section.n, q=section.q))

    def offset(self, t: Array) -> Array:
        """The imperfection x + iy, in the model's units."""
        if self.imperfection is None:
            return np.zeros(t.shape, complex)
        mode = by_field(self.imperfection.fields(t), axis=0)
        size = self.imperfection.size * self.arch.scaling.length
        return size * (mode.u + 1j * mode.w) * np.exp(1j * self.arch.structure.axis.at(t).slope)
