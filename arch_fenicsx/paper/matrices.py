"""`matrices`: a method's matrices as NumPy arrays, for studies of the method."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..dpg.loops.sparse import eliminate
from ..dpg.memory import COARSER, check_numbers
from ..errors import InputError
from ..fields import COUNT
from ..numerics.piecewise import Array
from .arguments import GivenMesh, check_arguments, framed, given_mesh, given_nodes
from .element_matrices import ElementMatrices, Entries
from .methods import DEFAULT, DPG, Exact, ReducedStrainFEM
from .posing import Posed, condition_matrices
from .problem import Problem
from .reference.reduced_strain import ReducedStrainSystem
from .systems.system import System

# The condensed matrix is dense. On this many elements it takes 290 MB.
MAX_ELEMENTS = 1000
DENSE_COPIES = 2


@dataclass(frozen=True, eq=False)
class Matrices:
    """A method's matrices. The FEM has only `nodes` and `condensed`, and None for the rest.

    The tests are the test functions by Legendre degree, (δu, δw, δθ, δn, δq, δm) for each. An element's
    unknowns are its fields in the same way, and then the traces at its left and at its right node. A
    `System` has both in the order of its `fields`, and all in its own x and units.

    Attributes:
        nodes: Those of the mesh.
        gram: (elements, tests, tests): the test norm's.
        bilinear: (elements, tests, unknowns): B.
        condensed: The symmetric matrix on the traces that the supports and joints leave free: first theirs,
            and then the other nodes' in order. The FEM's is on the nodal u, w and θ, at any degree.
        load: (elements, tests): L(v). A point load inside the arch is δu, δw or δθ on the element after it.
        trial_gram: (elements, unknowns, unknowns): the fields' L2 product, and the Euclidean product of the
            traces, of which each element has half.
        dofmap: (elements, unknowns): the global number of each unknown. The traces come first, node by node,
            and then the fields. Supports are not applied, and a joint has traces of its own on either side.
        paper_gram: Like `trial_gram`, with the paper's norm ‖·‖_γ for the traces.
    """

    nodes: Array
    gram: Array | None
    bilinear: Array | None
    condensed: Array
    load: Array | None = None
    trial_gram: Array | None = None
    dofmap: Array | None = None
    paper_gram: Array | None = None
    _basis: Entries | None = field(default=None, repr=False)

    @cached_property
    def basis(self) -> Array | None:
        """Columns that span the unknowns which the supports and joints allow, in the numbers of `dofmap`.

        The first are the free traces, as in `condensed`, and the rest are the fields. The array is large, so
        it is made only when it is asked for, and is refused if it would not fit the memory.
        """
        if self._basis is None:
            return None
        rows, columns = self._basis.shape
        check_numbers(rows * columns, f"basis, of {rows:,} unknowns,", COARSER)
        return self._basis.dense()


def matrices(
    problem: Problem | System, method: DPG | ReducedStrainFEM = DEFAULT, *, mesh: GivenMesh
) -> Matrices:
    """A method's matrices as NumPy arrays, for studies of the method.

    Args:
        problem: The arch and its loads, or a linear `System`, which takes only DPG.
        method: `DPG()` or `ReducedStrainFEM()`.
        mesh: As for `solve`, with up to 1,000 elements.

    Returns:
        `gram`, `bilinear`, `load`, `trial_gram`, `paper_gram` and `dofmap` by element, the `condensed`
        matrix, the `basis` of the allowed unknowns, and the `nodes`.

    Raises:
        InputError: An argument is wrong, or a support, a joint or an equation is nonlinear.
        MechanismError: The supports and joints leave the arch free to move, or a system is singular.
    """
    check_arguments(problem, method)
    if isinstance(method, Exact):
        raise InputError("method must be DPG() or ReducedStrainFEM(): Exact() has no matrices.")
    posed = framed(problem, method)
    posed.check_affine("matrices")
    nodes = given_nodes(posed, mesh, MAX_ELEMENTS)
    _check_size(method, len(nodes) - 1, posed.frame.theory.count)
    if isinstance(method, ReducedStrainFEM):
        assert isinstance(posed, Posed)
        return Matrices(nodes, None, None, _stiffness(posed, nodes, method.degree))
    elements = ElementMatrices(posed, method, given_mesh(posed, method, mesh))
    return Matrices(
        nodes=posed.scale.nodes_from_unit(nodes),
        gram=elements.gram,
        bilinear=elements.bilinear,
        condensed=elements.condensed(),
        load=elements.load(),
        trial_gram=elements.trial_gram(),
        dofmap=elements.dofmap,
        paper_gram=elements.paper_gram(),
        _basis=elements.basis,
    )


def _check_size(method: DPG | ReducedStrainFEM, elements: int, count: int) -> None:
    """Refuse matrices that would pass the limit on memory, as breakpoints and point loads add elements."""
    numbers = DENSE_COPIES * (count * elements) ** 2
    if isinstance(method, DPG):
        assert method.enrichment is not None
        terms = (1 if method.degree is None else method.degree) + 1
        tests = count * (terms + method.enrichment)
        unknowns = count * (terms + 2)
        numbers += elements * (tests**2 + tests * unknowns + 2 * unknowns**2)
    check_numbers(numbers, f"matrices, on {elements:,} elements,", COARSER)


def _stiffness(posed: Posed, nodes: Array, degree: int) -> Array:
    """Return the FEM's matrix on the free nodal u, w and θ. All its other unknowns are eliminated."""
    system = ReducedStrainSystem(posed, nodes, degree)
    matrix = system.matrix()
    if not matrix.diagonal()[system.stresses].all():
        raise InputError("The FEM has a stiffness matrix only if epsilon and mu are above 0.")
    motions = system.motions.ravel()
    columns = np.concatenate([system.ends, system.motions[1:-1].ravel()])
    place = np.zeros(matrix.shape[0], int)
    place[columns] = np.arange(len(columns))
    forces = matrix[motions][:, columns].toarray()
    for element, interior in enumerate(system.interior):
        nodal = system.motions[element : element + 2].ravel()
        own = np.concatenate([nodal, interior])
        block = matrix[own][:, own].toarray()
        lowered = np.linalg.solve(block[COUNT:, COUNT:], block[COUNT:, :COUNT])
        rows = element * COUNT // 2 + np.arange(COUNT)
        forces[np.ix_(rows, place[nodal])] -= block[:COUNT, COUNT:] @ lowered

    # Solve the supports for forces wherever they can be. One that is left is a reaction, and does no work.
    is_motion = np.isin(system.ends, motions)
    ends, rows = len(system.ends), np.array([COUNT])
    solved = np.hstack([condition_matrices(posed.problem)[0][:, :-1], np.eye(COUNT)])
    pivots = eliminate(solved, rows, 2 * rows, np.where(is_motion[:COUNT], 1e-200, 1.0))
    basis = np.eye(len(columns))
    basis[pivots, :ends] -= solved[:, :ends]
    free = np.flatnonzero(basis.diagonal() * np.isin(columns, motions))
    moved = basis[np.ix_(place[motions], free)]
    return moved.T @ forces @ basis[:, free]
