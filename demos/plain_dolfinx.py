"""The paper's method in ordinary DOLFINx, on one page: its clamped arch under f_u = cos x and f_w = sin x.

Only the forms come from the project. Start here to try what `solve` refuses, such as another basis.
"""

from pathlib import Path

from mpi4py import MPI  # isort: skip

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import assemble_matrix
from matplotlib.figure import Figure
from petsc4py import PETSc
from scipy.sparse import csr_array, lil_array

from arch_fenicsx.forms import Coefficients, graph_norm
from arch_fenicsx.forms.arch import Load
from arch_fenicsx.forms.ultraweak import bilinear_form, broken_element, linear_form, trial_element

ELEMENTS, DEGREE, ENRICHMENT, TAU = 16, 1, 4, 1e-5
arch = Coefficients(epsilon=0.1, mu=1.0, lam=3.0, bending=1.0, delta=1.0)

# The mesh; the broken test space; and the trial space of DG fields and continuous, nodal traces
domain = mesh.create_unit_interval(MPI.COMM_SELF, ELEMENTS)
tests = fem.functionspace(domain, broken_element(DEGREE + ENRICHMENT))
trials = fem.functionspace(domain, trial_element(DEGREE))

# The test norm's Gram matrix G, the matrix B of b(u, v), and the load L(v)
x, dx = ufl.SpatialCoordinate(domain)[0], ufl.dx(degree=2 * (DEGREE + ENRICHMENT) + 2)
u, v, dv = ufl.TrialFunction(trials), ufl.TestFunction(tests), ufl.TrialFunction(tests)


def assembled(form):
    matrix = assemble_matrix(fem.form(form))
    matrix.assemble()
    return csr_array(matrix.getValuesCSR()[::-1], matrix.getSize())


def cholesky(matrix):
    """Return a function that solves with a positive definite matrix, by a direct KSP."""
    ksp = PETSc.KSP().create(domain.comm)
    csr = (matrix.indptr.astype(PETSc.IntType), matrix.indices.astype(PETSc.IntType), matrix.data)
    ksp.setOperators(PETSc.Mat().createAIJ(matrix.shape, csr=csr, comm=domain.comm))
    ksp.setType("preonly")
    ksp.getPC().setType("cholesky")
    ksp.setErrorIfNotConverged(True)

    def solve(right):
        unknown, known = ksp.getOperators()[0].createVecs()
        known.array = right
        ksp.solve(known, unknown)
        return unknown.array.copy()

    return solve


G = assembled(ufl.inner(graph_norm(dv, arch, TAU), graph_norm(v, arch, TAU)) * dx)
B = assembled(bilinear_form(u, v, arch, dx))
L = fem.assemble_vector(fem.form(linear_form(v, Load(f_u=ufl.cos(x), f_w=ufl.sin(x)), dx))).array

# Local solves. With G = CCᵀ, each cell minimises |C⁻¹(L − Bu)|, and that gives its fields from its traces.
condensed, right, recoveries = lil_array(B.shape), np.zeros(len(L)), []
for cell in range(ELEMENTS):
    own_tests = (6 * tests.dofmap.cell_dofs(cell)[:, None] + np.arange(6)).ravel()
    fields, traces = (trials.sub(part).dofmap.cell_dofs(cell) for part in (0, 1))
    C = np.linalg.cholesky(G[own_tests][:, own_tests].toarray())
    on_fields = np.linalg.solve(C, B[own_tests][:, fields].toarray())
    known = np.linalg.solve(C, np.column_stack([B[own_tests][:, traces].toarray(), L[own_tests]]))
    recovery = np.linalg.lstsq(on_fields, known)[0]
    left_over = known - on_fields @ recovery
    condensed[np.ix_(own_tests, traces)], right[own_tests] = left_over[:, :-1], left_over[:, -1]
    recoveries.append((fields, traces, recovery))

# The global solve for the traces. Clamped ends hold those of u, w and θ.
ends = mesh.locate_entities_boundary(domain, 0, lambda x: np.full(x.shape[1], True))
held = [fem.locate_dofs_topological(trials.sub(1).sub(motion), 0, ends) for motion in range(3)]
free = np.setdiff1d(trials.sub(1).dofmap.list, held)
S, solution = condensed.tocsc()[:, free], fem.Function(trials)
solve_traces = cholesky((S.T @ S).tocsr())
for _ in range(2):  # the second pass removes the round-off of the normal equations
    solution.x.array[free] += solve_traces(S.T @ (right - S @ solution.x.array[free]))
for fields, traces, recovery in recoveries:
    solution.x.array[fields] = recovery[:, -1] - recovery[:, :-1] @ solution.x.array[traces]

# The error indicator is the residual in the dual of the test norm.
residual = L - B @ solution.x.array
indicator = np.sqrt(residual @ cholesky(G)(residual))
moment = solution.sub(1).sub(5).collapse()
nodes = moment.function_space.tabulate_dof_coordinates()[:, 0]
print(f"m(0) = {moment.x.array[nodes.argmin()]:.10f}, and the indicator is {indicator:.4e}")

figure = Figure(layout="constrained")
figure.subplots(subplot_kw={"xlabel": "x", "ylabel": "the trace of m"}).plot(nodes, moment.x.array, "o")
Path("results").mkdir(exist_ok=True)
figure.savefig("results/plain-dolfinx.png")
