"""The measured inf-sup constant, the matrices that it comes from, and the paper's C_stab beside it."""

import warnings

import mpmath
import numpy as np
import pytest
from helpers import FIELDS
from scipy import linalg

from arch_fenicsx import (
    DPG,
    AccuracyError,
    InputError,
    MechanismError,
    Problem,
    ReducedStrainFEM,
    inf_sup,
    matrices,
    stability_constant,
)
from arch_fenicsx.forms.joints import hinge

STANDARD = DPG(degree=1, test_norm="standard")
GRAPH = DPG(degree=1, test_norm="graph")
BALANCED = DPG(degree=1)


def spring(end):
    return [end.u, end.w, end.m - 5 * end.theta]


def tied(left, right):
    return [left.u, left.w, left.m, right.w, right.m, right.n + 40 * (right.u - left.u) + left.theta]


def dense_quotients(found):
    """All the singular values, from the greatest down, by dense factorisations of the matrices."""
    dual = []
    norm = []
    for gram, b, paper, dofs in zip(found.gram, found.bilinear, found.paper_gram, found.dofmap, strict=True):
        dual.append(np.linalg.solve(np.linalg.cholesky(gram), b) @ found.basis[dofs])
        norm.append(np.linalg.cholesky(paper).T @ found.basis[dofs])
    return linalg.svdvals(np.vstack(dual) @ np.linalg.inv(np.linalg.qr(np.vstack(norm), mode="r")))


@pytest.mark.parametrize(
    ("supports", "lam", "inverse", "continuity", "printed", "corrected"),
    [
        ("cd", 0.02, 69_700, 1.70, 1, 2502),
        ("cd", 0.1, 2862, 1.70, 1, 102),
        ("cd", 3, 74.68, 3.45, 22.08, 22.08),
        ("cc", 3, 1093, 3.46, 22.1, 22.1),
        ("cf", 6, 25.43, 6.24, 1, 1),
    ],
)
def test_the_reference_values(supports, lam, inverse, continuity, printed, corrected):
    problem = Problem(1e-4, 1, lam, supports)
    found = inf_sup(problem, STANDARD, mesh=16)
    assert 1 / found.constant == pytest.approx(inverse, rel=5e-4)
    assert found.continuity == pytest.approx(continuity, abs=0.005)
    assert stability_constant(problem) == pytest.approx(printed, rel=1e-3)
    assert stability_constant(problem, corrected=True) == pytest.approx(corrected, rel=1e-3)


def test_the_printed_constant_warns_only_where_it_is_far_too_low():
    with pytest.warns(UserWarning, match="no bound.*corrected=True.*102"):
        assert stability_constant(Problem(1e-4, 1, 0.1, "dc")) == 1
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        stability_constant(Problem(1e-4, 1, 3, "cd"))
        stability_constant(Problem(1e-4, 1, 0.1, "sd"))
        assert stability_constant(Problem(0.5, 1, 0.1, "cd"), corrected=True) == 4


@pytest.mark.parametrize(
    ("problem", "method"),
    [
        (Problem(1e-3, 1, 3, "cc"), BALANCED),
        (Problem(1e-3, 0, 0.5, "cc", joints={0.4: hinge}), STANDARD),
        (Problem(0.1, 1, 1, tied), GRAPH),
        (Problem(0.1, 1, lambda x: 2 * x, (spring, "f"), bedding=50), GRAPH),
        (Problem(0, 0, 2, "pp"), DPG(degree=1, enrichment=1, test_norm="standard")),
    ],
)
def test_it_agrees_with_a_dense_computation(problem, method):
    nodes = [0, 0.01, 0.25, 0.4, 0.7, 1]
    found = inf_sup(problem, method, mesh=nodes)
    expected = dense_quotients(matrices(problem, method, mesh=nodes))
    assert found.constant == pytest.approx(expected[-1], rel=1e-6)
    assert found.continuity == pytest.approx(expected[0], rel=1e-5)


def test_a_tiny_constant_keeps_its_digits():
    problem = Problem(1e-7, 1, 1e-6, "cd")
    found = matrices(problem, STANDARD, mesh=1)
    basis = found.basis[found.dofmap[0]]
    with mpmath.workdps(50):
        b = mpmath.matrix(found.bilinear[0] @ basis)
        norm = mpmath.cholesky(mpmath.matrix(basis.T @ found.paper_gram[0] @ basis)) ** -1
        gram = mpmath.matrix(found.gram[0] + found.gram[0].T) / 2
        normal = b.T * gram**-1 * b
        expected = float(mpmath.sqrt(min(mpmath.eigsy(norm * normal * norm.T, eigvals_only=True))))
    assert expected < 1e-7
    assert inf_sup(problem, STANDARD, mesh=1).constant == pytest.approx(expected, rel=1e-8, abs=0)


def test_the_mode_has_unit_norm_and_attains_the_constant():
    problem = Problem(1e-3, 1, 0.3, "cd")
    nodes = np.array([0, 0.3, 0.5, 1])
    found = inf_sup(problem, STANDARD, mesh=nodes)
    lengths = np.diff(nodes)
    traces = np.array([found.mode.traces[name] for name in FIELDS])
    left = traces[:, :-1]
    right = traces[:, 1:]
    trace_norm = np.sum(lengths / 3 * (left**2 + left * right + right**2) + (left - right) ** 2 / lengths)
    field_norms = np.array(list(found.mode.errors(dict.fromkeys(FIELDS, 0)).values()))
    assert trace_norm + field_norms @ field_norms == pytest.approx(1, rel=1e-10)
    assert not traces[:3, 0].any()

    first, middle = (
        np.array([found.mode.evaluate(name, x) for name in FIELDS])
        for x in (nodes[:-1], nodes[:-1] + lengths / 2)
    )
    unknowns = np.vstack([middle, (middle - first) / np.sqrt(3), left, right]).T
    elements = matrices(problem, STANDARD, mesh=nodes)
    residuals = elements.bilinear @ unknowns[..., None]
    square = np.sum(residuals * np.linalg.solve(elements.gram, residuals))
    assert np.sqrt(square) == pytest.approx(found.constant, rel=1e-8)


def test_supports_count_by_their_linear_part():
    def settled(end):
        return [end.u - 1, end.w + 2, end.m - 5 * end.theta - end.theta**3]

    found = inf_sup(Problem(0.1, 1, 1, (settled, "c"), f_w=3), STANDARD, mesh=3)
    expected = inf_sup(Problem(0.1, 1, 1, (spring, "c")), STANDARD, mesh=3)
    assert found.constant == pytest.approx(expected.constant, rel=1e-9)


def test_the_basis_meets_the_conditions_and_gives_the_condensed_matrix():
    found = matrices(Problem(0.1, 1, 1, (spring, "c"), joints={0.5: hinge}), STANDARD, mesh=4)
    basis = found.basis
    assert basis.shape == (6 * 6 + 4 * 12, 6 * 4 + 4 * 12)
    assert np.linalg.matrix_rank(basis) == basis.shape[1]
    assert basis[5] == pytest.approx(5 * basis[2])
    before = basis[found.dofmap[1, -6:]]
    after = basis[found.dofmap[2, -12:-6]]
    assert before[[0, 1, 3, 4]] == pytest.approx(after[[0, 1, 3, 4]])
    assert not before[5].any() and not after[5].any()

    parts = zip(found.gram, found.bilinear @ basis[found.dofmap], strict=True)
    normal = sum(b.T @ np.linalg.solve(gram, b) for gram, b in parts)
    assert np.linalg.inv(normal)[:24, :24] @ found.condensed == pytest.approx(np.eye(24), abs=1e-8)


def test_round_off_is_said():
    with pytest.warns(UserWarning, match="inf-sup constant a relative error"):
        inf_sup(Problem(0.1, 1, 3, "cc"), BALANCED, mesh=[0, 1e-14, 1])
    with pytest.raises(AccuracyError, match="cannot be told from 0"):
        inf_sup(Problem(0, 0, 3, "cc"), DPG(degree=1, enrichment=1, test_norm="standard"), mesh=1)


def test_what_it_cannot_take_is_refused(monkeypatch):
    monkeypatch.setenv("ARCH_FENICSX_MEMORY", "0.2")
    arch = Problem(0.1, 1, 1, "cc")
    with pytest.raises(InputError, match="no test norm"):
        inf_sup(arch, ReducedStrainFEM(), mesh=4)
    with pytest.raises(InputError, match="1,000"):
        inf_sup(arch, mesh=1001)
    with pytest.raises(InputError, match="inf_sup is limited to a mesh of"):
        inf_sup(arch, STANDARD, mesh=1000)
    with pytest.raises(InputError, match="basis, of 2,706 unknowns"):
        _ = matrices(arch, STANDARD, mesh=150).basis
    with pytest.raises(MechanismError):
        inf_sup(Problem(0.1, 1, 1, "ff"), mesh=4)
    with pytest.raises(InputError, match="corrected"):
        stability_constant(arch, corrected="no")
