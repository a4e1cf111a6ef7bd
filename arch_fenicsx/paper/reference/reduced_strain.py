"""Assemble the reduced-strain form with DOLFINx, border it with the supports, and solve it."""

from functools import cache

import numpy as np
import ufl
from dolfinx import fem
from scipy.sparse import csr_array
from ufl.corealg.traversal import unique_pre_traversal

from ...dpg.compiling.jit import compile_forms
from ...dpg.compiling.kernels import Placeholders
from ...dpg.frame import packed
from ...dpg.loops.banded import solve_sparse
from ...dpg.mechanisms import unit_rows
from ...errors import InputError
from ...forms import reduced_strain
from ...forms.arch import Coefficients
from ...forms.in_plane import IN_PLANE
from ...piecewise import Array, Piecewise, spread
from ...points import nearest
from ..names import COEFFICIENTS, COUNT, DEFAULTS, FORCES, MOTIONS
from ..native import elements_of, interval_mesh
from ..posing import Posed, condition_matrices
from .agreement import check_agreement

# Gauss points on each element, for loads that vary
POINTS = 6


@cache
def _forms() -> tuple[Placeholders, ufl.Coefficient, list[fem.forms.CompiledForm]]:
    """The two sides of the method, and the integral of the bending moment over each element."""
    symbols = Placeholders(IN_PLANE, POINTS)
    space = symbols.space(reduced_strain.trial_element())
    trial, test, ds = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.Measure("ds", symbols.domain)
    solution = ufl.Coefficient(space)
    _, (on_element, _), _ = ufl.split(test)
    forms = [
        reduced_strain.bilinear_form(trial, test, symbols.coefficients, symbols.dx, ds),
        reduced_strain.linear_form(test, symbols.load, symbols.dx),
        reduced_strain.bending_moment(solution, symbols.coefficients) * on_element * symbols.dx,
    ]
    return symbols, solution, compile_forms(forms, "the reduced-strain forms")


@cache
def _used() -> set[ufl.core.expr.Expr]:
    """Every part of the forms' integrands."""
    integrals = [integral for compiled in _forms()[2] for integral in compiled.ufl_form.integrals()]
    return {part for integral in integrals for part in unique_pre_traversal(integral.integrand())}


class ReducedStrainSystem:
    """The forms on one mesh, and where each node's and element's unknowns are."""

    def __init__(self, posed: Posed, nodes: Array) -> None:
        assert posed.loading.spread is not None
        self._symbols, solution, (self._bilinear, self._linear, self._moment) = _forms()
        if posed.problem.joints:
            raise InputError(
                "joints: ReducedStrainFEM() has continuous displacements, and takes none. Use DPG()."
            )
        self._mesh = interval_mesh(nodes)
        elements = elements_of(self._mesh)
        self._mesh.topology.create_connectivity(0, 1)
        self._space = fem.functionspace(self._mesh, reduced_strain.trial_element())
        symbols, equations, x = self._symbols, posed.frame.equations, spread(nodes, self._symbols.points)
        self._solution = fem.Function(self._space)
        self._data = {solution: self._solution}
        coefficients = packed(Coefficients, equations.coefficients(x)._asdict(), x.shape)
        load = posed.loading.spread(x)[:, 0]
        self._check_served(coefficients, load)
        check_agreement(equations, x, load)
        for symbol, values in zip(symbols.vectors.values(), (coefficients, load), strict=True):
            function = self._data[symbol] = fem.Function(fem.functionspace(self._mesh, symbol.ufl_element()))
            function.x.array.reshape(-1, values.shape[-1])[function.function_space.dofmap.list] = values[
                elements
            ]

        cells = np.argsort(elements)
        linear, self.stresses, forces = (self._space.sub(i).dofmap.list[cells] for i in range(3))
        self.motions, self.forces = (np.vstack([dofs[:, :3], dofs[-1:, 3:]]) for dofs in (linear, forces))
        # The unknowns that are the traces of the two ends
        self.ends = np.concatenate([self.motions[0], self.forces[0], self.motions[-1], self.forces[-1]])

    def _check_served(self, coefficients: Array, load: Array) -> None:
        """Refuse a value that the forms would ignore."""
        arch = self._symbols.coefficients._asdict()
        given = [
            *(("coefficient", name, arch[name], DEFAULTS.get(name)) for name in COEFFICIENTS),
            *(("load", name, symbol, 0) for name, symbol in self._symbols.load._asdict().items()),
        ]
        columns = [
            *(coefficients[..., Coefficients._fields.index(name)] for name in COEFFICIENTS),
            *np.moveaxis(load, -1, 0),
        ]
        for (kind, name, symbol, default), values in zip(given, columns, strict=True):
            # A term is off at 0, and a factor at 1. Any other default changes the equations.
            if symbol not in _used() and (default not in (0, 1) or (values != default).any()):
                raise InputError(f"ReducedStrainFEM() has no term for the {kind} {name} in its forms.")

    def _form(self, compiled: fem.forms.CompiledForm) -> fem.Form:
        spaces = [self._space] * len(compiled.ufl_form.arguments())
        return fem.create_form(compiled, spaces, self._mesh, {}, self._data, {})

    def matrix(self) -> csr_array:
        matrix = csr_array(fem.assemble_matrix(self._form(self._bilinear)).to_scipy(), copy=True)
        matrix.eliminate_zeros()
        return matrix

    def right(self) -> Array:
        return fem.assemble_vector(self._form(self._linear)).array

    def moments(self, unknown: Array) -> Array:
        """The integral of m over each element."""
        self._solution.x.array[:] = unknown
        return fem.assemble_vector(self._form(self._moment)).array[self.stresses[:, 0]]


def solve_reduced_strain(posed: Posed, nodes: Array) -> tuple[Piecewise, Array]:
    """The fields, and (u, w, θ) at the nodes."""
    system = ReducedStrainSystem(posed, nodes)
    matrix, right = system.matrix(), system.right()
    if jumps := posed.loading.jumps:
        np.subtract.at(right, system.motions[nearest(nodes, jumps.x)], jumps.size[:, FORCES])
    # The form leaves the rows of the end forces empty. At the ends they take the supports' conditions.
    supports = unit_rows(condition_matrices(posed.problem)[0])
    rows, idle = system.forces[[0, -1]].ravel(), system.forces[1:-1].ravel()
    row, column = np.nonzero(supports[:, :-1])
    matrix += csr_array((supports[row, column], (rows[row], system.ends[column])), matrix.shape)
    matrix += csr_array((np.ones(len(idle)), (idle, idle)), matrix.shape)
    right[rows] = -supports[:, -1]

    unknown = solve_sparse(matrix, right)
    if unknown is None:
        raise InputError(
            f"mesh does not determine a solution: on {len(nodes) - 1} element(s) the reduced-strain "
            "system is singular to round-off. It needs a few elements, none of them tiny, "
            "and in its own form any term that holds the arch."
        )

    nodal = unknown[system.motions].T
    means, slopes = series = np.zeros((2, COUNT, len(nodes) - 1))
    means[MOTIONS], slopes[MOTIONS] = (nodal[:, 1:] + nodal[:, :-1]) / 2, np.diff(nodal) / 2
    means[FORCES] = *unknown[system.stresses].T, system.moments(unknown) / np.diff(nodes)
    return Piecewise(nodes, np.ascontiguousarray(np.moveaxis(series, 0, -1))), nodal
