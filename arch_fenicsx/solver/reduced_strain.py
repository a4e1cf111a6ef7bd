"""Assemble the reduced-strain form with DOLFINx, border it with the supports, and solve it."""

from functools import cache

import numpy as np
import ufl
from dolfinx import fem
from scipy.sparse import csr_array
from ufl.corealg.traversal import unique_pre_traversal

from ..errors import InputError
from ..forms import reduced_strain
from ..piecewise import Array, Piecewise, spread
from ..scaled.conditions import unit_rows
from ..scaled.names import COEFFICIENTS, DEFAULTS, FORCES, MOTIONS
from ..scaled.posing import Posed
from .jit import compile_forms
from .kernels import Symbols
from .linear import solve_sparse
from .meshes import interval_mesh


@cache
def _forms() -> tuple[Symbols, ufl.Coefficient, list[fem.forms.CompiledForm]]:
    """The two sides of the method, and the integral of the bending moment over each element."""
    symbols = Symbols(6)
    space = symbols.space(reduced_strain.trial_element())
    trial, test, ds = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.Measure("ds", symbols.domain)
    solution = ufl.Coefficient(space)
    _, (on_element, _), _ = ufl.split(test)
    forms = [
        reduced_strain.bilinear_form(trial, test, symbols.arch, symbols.dx, ds),
        reduced_strain.linear_form(test, symbols.load, symbols.dx),
        reduced_strain.bending_moment(solution, symbols.arch) * on_element * symbols.dx,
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
        self._mesh, elements = interval_mesh(nodes)
        self._mesh.topology.create_connectivity(0, 1)
        self._space = fem.functionspace(self._mesh, reduced_strain.trial_element())
        symbols, equations, x = self._symbols, posed.system.equations, spread(nodes, self._symbols.points)
        self._constants = {symbols.arch.delta: fem.Constant(self._mesh, equations.delta)}
        self._solution = fem.Function(self._space)
        self._data = {solution: self._solution}
        coefficients, load = equations.coefficients(x), posed.loading.spread(x)[:, 0]
        self._check_served(coefficients, load)
        for symbol, values in ((symbols.coefficients, coefficients), (symbols.loads, load)):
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
        arch = self._symbols.arch._asdict()
        given = [
            *(("coefficient", name, arch[name], DEFAULTS.get(name)) for name in COEFFICIENTS),
            *(("load", name, symbol, 0) for name, symbol in self._symbols.load._asdict().items()),
        ]
        columns = [*np.moveaxis(coefficients, -1, 0), *np.moveaxis(load, -1, 0)]
        for (kind, name, symbol, default), values in zip(given, columns, strict=True):
            # A term is off at 0, and a factor at 1. Any other default changes the equations.
            if symbol not in _used() and (default not in (0, 1) or (values != default).any()):
                raise InputError(f"ReducedStrainFEM() has no term for the {kind} {name} in its forms.")

    def _form(self, compiled: fem.forms.CompiledForm) -> fem.Form:
        spaces = [self._space] * len(compiled.ufl_form.arguments())
        return fem.create_form(compiled, spaces, self._mesh, {}, self._data, self._constants)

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
    """The six fields, and (u, w, θ) at the nodes."""
    system = ReducedStrainSystem(posed, nodes)
    matrix, right = system.matrix(), system.right()
    if (jumps := posed.loading.at_nodes(nodes)) is not None:
        right[system.motions] -= jumps[:, 0, FORCES]
    # The form leaves the rows of the end forces empty. At the ends they take the supports' conditions.
    offsets = np.zeros(6) if posed.loading.offsets is None else posed.loading.offsets[0]
    supports = unit_rows(np.column_stack([posed.system.conditions[0].matrix, offsets]))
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
    means, slopes = series = np.zeros((2, 6, len(nodes) - 1))
    means[MOTIONS], slopes[MOTIONS] = (nodal[:, 1:] + nodal[:, :-1]) / 2, np.diff(nodal) / 2
    means[FORCES] = *unknown[system.stresses].T, system.moments(unknown) / np.diff(nodes)
    return Piecewise(nodes, np.ascontiguousarray(np.moveaxis(series, 0, -1))), nodal
