"""`matrices`: a method's matrices as NumPy arrays, for studies of the method."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..piecewise import Array
from ..scaled.posing import Posed, pose
from ..scaled.problem import Problem
from .meshes import Mesh
from .methods import DEFAULT, DPG, Exact, ReducedStrainFEM
from .reduced_strain import ReducedStrainSystem
from .solve import check_arguments, given_mesh, given_nodes
from .sparse import eliminate
from .statics import Statics, forms_for

# The condensed matrix is dense. On this many elements it takes 290 MB.
MAX_ELEMENTS = 1000


@dataclass(frozen=True, eq=False)
class Matrices:
    """`gram` is (elements, tests, tests) and `bilinear` (elements, tests, unknowns). The FEM has neither.

    Rows are the test functions by Legendre degree, (δu, δw, δθ, δn, δq, δm) for each. Columns are the fields
    in the same way, then the six traces at the left and at the right node. `condensed` is the symmetric
    matrix on the traces that the supports leave free: first those of the ends, then node by node.
    """

    nodes: Array
    gram: Array | None
    bilinear: Array | None
    condensed: Array


def matrices(
    problem: Problem,
    method: DPG | ReducedStrainFEM = DEFAULT,
    *,
    mesh: int | ArrayLike,
) -> Matrices:
    """The matrices of a method on a mesh of up to 1,000 elements, which is given as for `solve`."""
    check_arguments(problem, method)
    if isinstance(method, Exact):
        raise InputError("method must be DPG() or ReducedStrainFEM(): Exact() has no matrices.")
    posed = pose(problem)
    nodes = given_nodes(posed, mesh, MAX_ELEMENTS)
    if isinstance(method, ReducedStrainFEM):
        return Matrices(nodes, None, None, _stiffness(posed, nodes))
    return _dpg_matrices(posed, method, given_mesh(posed, method, mesh))


def _dpg_matrices(posed: Posed, method: DPG, mesh: Mesh) -> Matrices:
    factored = Statics(posed.system, forms_for(method, mesh.degree)).factor(mesh)
    elements, layout = factored.elements, factored.layout
    elements.factor_all()
    starts, columns, weights = layout.basis
    condensed, used = np.zeros((layout.unknowns, layout.unknowns)), np.zeros(layout.unknowns, bool)
    for kind, slots in zip(elements.kinds, layout.sides, strict=True):
        rows = (6 * slots[:, None] + np.arange(6)).ravel()
        entries = np.concatenate([np.arange(starts[row], starts[row + 1]) for row in rows])
        block = weights[entries, None] * elements.blocks[kind].repeat(starts[rows + 1] - starts[rows], axis=0)
        np.add.at(condensed, np.ix_(columns[entries], columns[entries]), block @ block.T)
        used[columns[entries]] = True
    forms = elements.forms
    gram, bilinear = (elements.tabulate(kernel, slice(None))[:, 0] for kernel in (forms.gram, forms.bilinear))
    return Matrices(mesh.nodes, gram, bilinear, condensed[np.ix_(used, used)])


def _stiffness(posed: Posed, nodes: Array) -> Array:
    """The FEM's matrix on the free u, w and θ, with n, q and the supports' forces eliminated."""
    system = ReducedStrainSystem(posed, nodes)
    matrix = system.matrix()
    motions, stresses = system.motions.ravel(), system.stresses.ravel()
    compliance = matrix.diagonal()[stresses]
    if not compliance.all():
        raise InputError("The FEM has a stiffness matrix only if epsilon and mu are above 0.")
    columns = np.concatenate([system.ends, system.motions[1:-1].ravel()])
    straining = matrix[motions][:, stresses].toarray() / compliance
    forces = matrix[motions][:, columns].toarray() - straining @ matrix[stresses][:, columns].toarray()

    # Solve the supports for forces wherever they can be. One that is left is a reaction, and does no work.
    is_motion = np.isin(system.ends, motions)
    solved = posed.system.conditions[0].matrix.copy()
    pivots = eliminate(solved, 12, np.where(is_motion[:6], 1e-200, 1.0))
    basis = np.eye(len(columns))
    basis[pivots, :12] -= solved
    free = np.flatnonzero(basis.diagonal() * np.isin(columns, motions))
    moved = basis[np.ix_([columns.tolist().index(dof) for dof in motions], free)]
    return moved.T @ forces @ basis[:, free]
