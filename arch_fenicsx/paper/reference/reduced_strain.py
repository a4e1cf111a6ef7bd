"""Assemble the reduced-strain forms with `dolfinx.fem.petsc`, add the supports, and solve.

DOLFINx is imported only once a system is made.
"""

from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import basix.ufl
import numpy as np
import ufl
from scipy.sparse import csr_array
from ufl.corealg.traversal import unique_pre_traversal

from ...dpg.compiling.jit import CompiledForm, compile_forms
from ...dpg.compiling.kernels import Placeholders
from ...dpg.frame import packed
from ...dpg.mechanisms import unit_rows
from ...errors import InputError
from ...fields import COEFFICIENTS, COUNT, DEFAULTS, FORCES
from ...forms import reduced_strain
from ...forms.arch import Coefficients
from ...forms.in_plane import IN_PLANE
from ...numerics.piecewise import Array, Piecewise, spread
from ...numerics.points import nearest
from ...start_up import load_dolfinx
from ..native import elements_of, interval_mesh
from ..posing import Posed, condition_matrices
from .agreement import check_agreement
from .direct import solve_directly

if TYPE_CHECKING:
    from dolfinx import fem
    from petsc4py import PETSc

# Each element has so many more Gauss points than the degree, for loads that vary.
EXTRA_POINTS = 5


class _Forms(NamedTuple):
    degree: int  # of the displacements
    symbols: Placeholders
    solution: ufl.Coefficient
    bilinear: CompiledForm
    linear: CompiledForm
    fields: CompiledForm  # the six fields of `solution`, tested with each element's Legendre polynomials


@cache
def _forms(element: ufl.AbstractFiniteElement) -> _Forms:
    """Compile the method's forms for this element."""
    degree = element.sub_elements[0].embedded_superdegree
    symbols = Placeholders(IN_PLANE, degree + EXTRA_POINTS)
    space = symbols.space(element)
    trial = ufl.TrialFunction(space)
    test = ufl.TestFunction(space)
    ds = ufl.Measure("ds", symbols.domain)

    solution = ufl.Coefficient(space)
    motions, stresses, _ = ufl.split(solution)
    moment = reduced_strain.bending_moment(solution, symbols.coefficients)
    fields = ufl.as_vector([*motions, *stresses, moment])
    legendre = basix.ufl.element(
        "DG", "interval", degree, lagrange_variant=basix.LagrangeVariant.legendre, shape=(COUNT,)
    )

    forms = [
        reduced_strain.bilinear_form(trial, test, symbols.coefficients, symbols.dx, ds),
        reduced_strain.linear_form(test, symbols.load, symbols.dx),
        ufl.inner(fields, ufl.TestFunction(symbols.space(legendre))) * symbols.dx,
    ]
    return _Forms(degree, symbols, solution, *compile_forms(forms, "the reduced-strain forms"))


def _used(*forms: CompiledForm) -> set[ufl.core.expr.Expr]:
    """Return every part of the forms' integrands."""
    integrals = [integral for form in forms for integral in form.ufl_form.integrals()]
    return {part for integral in integrals for part in unique_pre_traversal(integral.integrand())}


class ReducedStrainSystem:
    """The forms on one mesh, and where each node's and element's unknowns are."""

    def __init__(self, posed: Posed, nodes: Array, degree: int) -> None:
        if posed.problem.joints:
            raise InputError(
                "joints: ReducedStrainFEM() has continuous displacements, and takes none. Use DPG()."
            )
        self._fem = load_dolfinx().fem
        element = reduced_strain.trial_element(degree)
        self._forms = _forms(element)
        self._nodes = nodes
        self._mesh = interval_mesh(nodes)
        self._mesh.topology.create_connectivity(0, 1)
        # The cells in their order along the arch
        self._cells = np.argsort(elements_of(self._mesh))
        self._space = self._fem.functionspace(self._mesh, element)
        self._solution = self._fem.Function(self._space)
        self._data = {self._forms.solution: self._solution} | self._given_data(posed)

        motions, stresses, forces = (self._space.sub(i).dofmap.list[self._cells] for i in range(3))
        self.motions = _by_node(motions)
        self.forces = _by_node(forces)
        self.stresses = stresses
        # The unknowns that belong to one element alone
        self.interior = np.hstack([stresses, motions[:, COUNT:]])
        # The unknowns that are the traces of the two ends
        self.ends = np.concatenate([self.motions[0], self.forces[0], self.motions[-1], self.forces[-1]])

    def _given_data(self, posed: Posed) -> dict[ufl.Coefficient, "fem.Function"]:
        """Return the coefficients and the load, as functions that hold their values at the Gauss points."""
        assert posed.loading.spread is not None
        symbols = self._forms.symbols
        equations = posed.frame.equations
        x = spread(self._nodes, symbols.points)
        coefficients = packed(Coefficients, equations.coefficients(x)._asdict(), x.shape)
        load = posed.loading.spread(x)[:, 0]
        self._check_served(coefficients, load)
        check_agreement(equations, x, load)
        data = {}
        for symbol, values in zip(symbols.vectors.values(), (coefficients, load), strict=True):
            space = self._fem.functionspace(self._mesh, symbol.ufl_element())
            data[symbol] = self._fem.Function(space)
            data[symbol].x.array.reshape(-1, values.shape[-1])[space.dofmap.list[self._cells]] = values
        return data

    def _check_served(self, coefficients: Array, load: Array) -> None:
        """Refuse a value that the forms would ignore."""
        forms = self._forms
        used = _used(forms.bilinear, forms.linear, forms.fields)
        arch = forms.symbols.coefficients._asdict()
        given = [
            *(("coefficient", name, arch[name], DEFAULTS.get(name)) for name in COEFFICIENTS),
            *(("load", name, symbol, 0) for name, symbol in forms.symbols.load._asdict().items()),
        ]
        columns = [
            *(coefficients[..., Coefficients._fields.index(name)] for name in COEFFICIENTS),
            *np.moveaxis(load, -1, 0),
        ]
        for (kind, name, symbol, default), values in zip(given, columns, strict=True):
            # A term is off at 0, and a factor at 1. Any other default changes the equations.
            if symbol not in used and (default not in (0, 1) or (values != default).any()):
                raise InputError(f"ReducedStrainFEM() has no term for the {kind} {name} in its forms.")

    def _form(self, compiled: CompiledForm, *spaces: "fem.FunctionSpace") -> "fem.Form":
        """Give a compiled form its spaces, this mesh and this data."""
        form = self._fem.forms.CompiledForm(*compiled, code=(None, None), dtype=np.float64)
        return self._fem.create_form(form, list(spaces), self._mesh, {}, self._data, {})

    def assemble(self) -> "PETSc.Mat":
        """Return the matrix of the bilinear form, still open for more entries. The forces' rows are empty."""
        from petsc4py import PETSc

        form = self._form(self._forms.bilinear, self._space, self._space)
        matrix = self._fem.petsc.create_matrix(form)
        # Most entries of a mixed element's block are 0. Without them the factors are much smaller.
        matrix.setOption(PETSc.Mat.Option.IGNORE_ZERO_ENTRIES, True)
        # A support may couple the two ends, which share no cell.
        matrix.setOption(PETSc.Mat.Option.NEW_NONZERO_ALLOCATION_ERR, False)
        self._fem.petsc.assemble_matrix(matrix, form)
        return matrix

    def matrix(self) -> csr_array:
        """Return the matrix of the bilinear form as a SciPy array."""
        matrix = self.assemble()
        matrix.assemble()
        starts, columns, values = matrix.getValuesCSR()
        return csr_array((values, columns, starts), matrix.getSize())

    def right(self) -> Array:
        """Return the vector of the linear form."""
        return self._fem.petsc.assemble_vector(self._form(self._forms.linear, self._space)).array_r.copy()

    def fields(self, unknown: Array) -> Piecewise:
        """Return the six fields of a solution. The forces have one degree less than the displacements."""
        self._solution.x.array[:] = unknown
        (test,) = self._forms.fields.ufl_form.arguments()
        space = self._fem.functionspace(self._mesh, test.ufl_element())
        integrals = self._fem.assemble_vector(self._form(self._forms.fields, space)).array
        series = integrals.reshape(-1, COUNT)[space.dofmap.list[self._cells]].transpose(2, 0, 1)
        # Basix's Legendre polynomials have unit norm on [0, 1], and Piecewise's are 1 at the right end.
        series *= np.sqrt(2 * np.arange(self._forms.degree + 1) + 1) / np.diff(self._nodes)[:, None]
        series[FORCES, :, -1] = 0
        return Piecewise(self._nodes, np.ascontiguousarray(series))


def _by_node(dofs: Array) -> Array:
    """Return the three unknowns of each node from those of each cell, where the vertices' come first."""
    return np.vstack([dofs[:, :3], dofs[-1:, 3:6]])


def _supported(system: ReducedStrainSystem, conditions: Array) -> "PETSc.Mat":
    """Return the system's matrix, with these conditions on the ends' traces in the rows of the end forces."""
    matrix = system.assemble()
    matrix.setValues(system.forces[[0, -1]].ravel(), system.ends, conditions, addv=True)
    # The forces at the inner nodes stand in no form, and are set to 0.
    idle = system.forces[1:-1].reshape(-1, 1)
    matrix.setValuesRCV(idle, idle, np.ones(idle.shape), addv=True)
    matrix.assemble()
    return matrix


def solve_reduced_strain(posed: Posed, nodes: Array, degree: int) -> tuple[Piecewise, Array]:
    """Return the fields, and (u, w, θ) at the nodes."""
    system = ReducedStrainSystem(posed, nodes, degree)
    supports = unit_rows(condition_matrices(posed.problem)[0])
    right = system.right()
    right[system.forces[[0, -1]].ravel()] = -supports[:, -1]
    if jumps := posed.loading.jumps:
        np.subtract.at(right, system.motions[nearest(nodes, jumps.x)], jumps.size[:, FORCES])

    unknown = solve_directly(_supported(system, supports[:, :-1]), right)
    if unknown is None:
        raise InputError(
            f"mesh does not determine a solution: on {len(nodes) - 1} element(s) the reduced-strain "
            "system is singular to round-off. It needs a few elements, none of them tiny, "
            "and in its own form any term that holds the arch."
        )
    return system.fields(unknown), unknown[system.motions].T
