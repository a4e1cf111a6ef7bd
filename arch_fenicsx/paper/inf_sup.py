"""`inf_sup`: the discrete stability and continuity constants of the DPG method."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..dpg.factored import Discrete
from ..dpg.memory import COARSER, Footprint
from ..dpg.meshes import Mesh
from ..errors import AccuracyError, InputError, warn
from ..numerics.piecewise import Array
from .arguments import GivenMesh, check_arguments, framed, given_mesh, given_nodes
from .element_matrices import ElementMatrices
from .matrices import MAX_ELEMENTS
from .methods import DEFAULT, DPG
from .posing import Framed
from .problem import Problem
from .singular_values import Quotient, greatest, least
from .solution import Solution, solution_of
from .systems.system import System

# A relative error above the first gets a warning. Above the second, no digit can be trusted.
NOTABLE_ERROR = 1e-4
HOPELESS_ERROR = 0.1
# The measured memory, in numbers for each entry of an element's saddle point matrix
NUMBERS_PER_ENTRY = 8


@dataclass(frozen=True, eq=False)
class InfSup:
    """The extremes of ‖Bu‖, in the dual of the discrete test space, over ‖u‖ in the paper's norm of U.

    Attributes:
        constant: The least, which is the inf-sup constant.
        continuity: The greatest.
        mode: The u that attains the least, with ‖u‖ = 1.
    """

    constant: float
    continuity: float
    mode: Solution


def inf_sup(problem: Problem | System, method: DPG = DEFAULT, *, mesh: GivenMesh) -> InfSup:
    """The DPG method's inf-sup constant on a mesh, in the paper's norm of U with its trace norm ‖·‖_γ.

    Args:
        problem: The arch, or a `System`, whose norm of U is in its own x and fields. Loads are ignored.
            Supports, joints and a system's equations count by their linear part where the fields are 0.
        method: `DPG()`, whose test norm and enrichment set the dual norm.
        mesh: As for `solve`, with up to 1,000 elements.

    Returns:
        The `constant`, the `continuity` constant, and the `mode` that attains the first. A warning says where
        round-off may leave either with fewer than four digits.

    Raises:
        InputError: An argument is wrong or past its limit.
        MechanismError: The supports and joints leave the arch free to move, or a system is singular.
        AccuracyError: The constant is 0 to within round-off.
    """
    check_arguments(problem, method)
    if not isinstance(method, DPG):
        raise InputError(f"method must be DPG() for inf_sup: {type(method).__name__}() has no test norm.")
    posed = framed(problem, method)
    given_nodes(posed, mesh, MAX_ELEMENTS)
    given = given_mesh(posed, method, mesh)
    _check_size(posed, method, given)

    elements = ElementMatrices(posed, method, given)
    rows, columns, values, shape = elements.basis
    to_elements = sparse.csr_array((values, (rows, columns)), shape)[elements.dofmap.ravel()]
    quotient = Quotient(elements.gram, elements.bilinear, elements.paper_gram(), to_elements)
    try:
        constant, mode = least(quotient)
        continuity = greatest(quotient)
    except np.linalg.LinAlgError:
        raise _vanishing(given) from None
    if not constant.error < HOPELESS_ERROR:
        raise _vanishing(given)
    for name, found in (("inf-sup constant", constant), ("continuity constant", continuity)):
        if found.error >= HOPELESS_ERROR:
            warn(f"The {name} may be far too low: the test norm is singular to round-off. Try a larger tau.")
        elif found.error > NOTABLE_ERROR:
            warn(f"Round-off may give the {name} a relative error of {found.error:.0e}.")
    return InfSup(constant.value, continuity.value, _solution(elements, to_elements @ mode, mesh))


def _check_size(posed: Framed, method: DPG, mesh: Mesh) -> None:
    assert method.enrichment is not None
    tests = mesh.degree + 1 + method.enrichment
    unknowns = mesh.degree + 3
    entries = (posed.frame.theory.count * (tests + unknowns)) ** 2
    Footprint(NUMBERS_PER_ENTRY * entries).check(mesh.size, f"At degree {mesh.degree}, inf_sup", COARSER)


def _vanishing(mesh: Mesh) -> AccuracyError:
    return AccuracyError(
        f"On {mesh.size:,} element(s) the inf-sup constant cannot be told from 0, within round-off. The mesh "
        "is too coarse for this enrichment or has a tiny element, or the problem is too near a singular one."
    )


def _solution(elements: ElementMatrices, unknowns: Array, mesh: GivenMesh) -> Solution:
    """Return the elements' unknowns as a solution whose largest unknown is positive."""
    unknowns = unknowns * np.sign(unknowns[np.abs(unknowns).argmax()])
    no_slots = np.empty((1, 0, elements.count))
    discrete = Discrete(elements.mesh, unknowns.reshape(elements.mesh.size, 1, -1), no_slots)
    return solution_of(discrete, mesh, scale=elements.posed.scale)
