"""`matrices`: a method's matrices as NumPy arrays, for studies of the method."""

from dataclasses import dataclass

import numpy as np

from ..dpg.loops.sparse import eliminate
from ..dpg.memory import COARSER, check_numbers
from ..dpg.meshes import Mesh
from ..errors import InputError
from ..piecewise import Array
from .arguments import GivenMesh, check_arguments, given_mesh, given_nodes, statics_for
from .methods import DEFAULT, DPG, Exact, ReducedStrainFEM
from .names import COUNT
from .posing import Posed, condition_matrices, pose
from .problem import Problem
from .reference.reduced_strain import ReducedStrainSystem

# The condensed matrix is dense. On this many elements it takes 290 MB.
MAX_ELEMENTS = 1000
DENSE_COPIES = 2


@dataclass(frozen=True, eq=False)
class Matrices:
    """A method's matrices. The FEM has only `nodes` and `condensed`, and None for the rest.

    The tests are the test functions by Legendre degree, (δu, δw, δθ, δn, δq, δm) for each. An element's
    unknowns are its fields in the same way, and then the traces at its left and at its right node.

    Attributes:
        nodes: Those of the mesh.
        gram: (elements, tests, tests): the test norm's.
        bilinear: (elements, tests, unknowns): B.
        condensed: The symmetric matrix on the traces that the supports and joints leave free: first theirs,
            and then the other nodes' in order.
        load: (elements, tests): L(v). A point load inside the arch is δu, δw or δθ on the element after it.
        trial_gram: (elements, unknowns, unknowns): the fields' L2 product, and the Euclidean product of the
            traces, of which each element has half.
        dofmap: (elements, unknowns): the global number of each unknown. The traces come first, node by node,
            and then the fields. Supports are not applied, and a joint has traces of its own on either side.
    """

    nodes: Array
    gram: Array | None
    bilinear: Array | None
    condensed: Array
    load: Array | None = None
    trial_gram: Array | None = None
    dofmap: Array | None = None


def matrices(problem: Problem, method: DPG | ReducedStrainFEM = DEFAULT, *, mesh: GivenMesh) -> Matrices:
    """A method's matrices as NumPy arrays, for studies of the method.

    Args:
        problem: The arch and its loads.
        method: `DPG()` or `ReducedStrainFEM()`.
        mesh: As for `solve`, with up to 1,000 elements.

    Returns:
        `gram`, `bilinear`, `load`, `trial_gram` and `dofmap` by element, the `condensed` matrix, and the
        `nodes`.

    Raises:
        InputError: An argument is wrong, or a support or a joint is nonlinear.
        MechanismError: The supports and joints leave the arch free to move.
    """
    check_arguments(problem, method)
    if isinstance(method, Exact):
        raise InputError("method must be DPG() or ReducedStrainFEM(): Exact() has no matrices.")
    posed = pose(problem)
    posed.check_affine("matrices")
    nodes = given_nodes(posed, mesh, MAX_ELEMENTS)
    _check_size(method, len(nodes) - 1)
    if isinstance(method, ReducedStrainFEM):
        return Matrices(nodes, None, None, _stiffness(posed, nodes))
    return _dpg_matrices(posed, method, given_mesh(posed, method, mesh))


def _check_size(method: DPG | ReducedStrainFEM, elements: int) -> None:
    """Refuse matrices that would pass the limit on memory, as breakpoints and point loads add elements."""
    numbers = DENSE_COPIES * (COUNT * elements) ** 2
    if isinstance(method, DPG):
        assert method.enrichment is not None
        terms = (1 if method.degree is None else method.degree) + 1
        tests = COUNT * (terms + method.enrichment)
        unknowns = COUNT * (terms + 2)
        numbers += elements * (tests**2 + tests * unknowns + unknowns**2)
    check_numbers(numbers, f"matrices, on {elements:,} elements,", COARSER)


def _dpg_matrices(posed: Posed, method: DPG, mesh: Mesh) -> Matrices:
    factored = statics_for(posed, method, mesh).factor(mesh)
    elements, layout = factored.elements, factored.layout
    elements.factor_all()
    starts, columns, weights = layout.basis
    condensed, used = np.zeros((len(starts) - 1,) * 2), np.zeros(len(starts) - 1, bool)
    for kind, slots in zip(elements.kinds, layout.sides, strict=True):
        rows = (COUNT * slots[:, None] + np.arange(COUNT)).ravel()
        entries = np.concatenate([np.arange(starts[row], starts[row + 1]) for row in rows])
        block = weights[entries, None] * elements.blocks[kind].repeat(starts[rows + 1] - starts[rows], axis=0)
        np.add.at(condensed, np.ix_(columns[entries], columns[entries]), block @ block.T)
        used[columns[entries]] = True
    forms = elements.forms
    gram, bilinear = (elements.tabulate(kernel, slice(None))[:, 0] for kernel in (forms.gram, forms.bilinear))
    assert posed.loading.spread
    spread = posed.loading.spread(elements.x).reshape(mesh.size, 1, -1)
    load = elements.tabulate(forms.load, slice(None), {"load": spread})[:, 0]
    if (jumps := posed.loading.on_elements(mesh.nodes)) is not None:
        load -= np.einsum("etu,eu->et", bilinear[..., -2 * COUNT :], jumps[:, 0])
    # The Legendre polynomials have unit norm on [0, 1].
    sizes = np.hstack(
        [np.outer(mesh.lengths, np.ones(elements.fields)), np.full((mesh.size, 2 * COUNT), 0.5)]
    )
    trial_gram = sizes[:, None] * np.eye(forms.unknowns)
    return Matrices(
        mesh.nodes,
        gram,
        bilinear,
        condensed[np.ix_(used, used)],
        load,
        trial_gram,
        _dofmap(layout.sides, elements.fields),
    )


def _dofmap(sides: Array, fields: int) -> Array:
    """From the slots at the ends of each element, and its count of fields' unknowns."""
    nodes = np.cumsum(np.diff(sides.ravel(), prepend=sides[0, 0]) != 0)
    traces = (COUNT * nodes[:, None] + np.arange(COUNT)).reshape(len(sides), -1)
    return np.hstack([traces.max() + 1 + np.arange(len(sides) * fields).reshape(len(sides), -1), traces])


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
    ends, rows = len(system.ends), np.array([COUNT])
    solved = np.hstack([condition_matrices(posed.problem)[0][:, :-1], np.eye(COUNT)])
    pivots = eliminate(solved, rows, 2 * rows, np.where(is_motion[:COUNT], 1e-200, 1.0))
    basis = np.eye(len(columns))
    basis[pivots, :ends] -= solved[:, :ends]
    free = np.flatnonzero(basis.diagonal() * np.isin(columns, motions))
    moved = basis[np.ix_([columns.tolist().index(dof) for dof in motions], free)]
    return moved.T @ forces @ basis[:, free]
