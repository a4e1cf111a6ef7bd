"""Arnoldi's method on linear maps whose eigenvalues are known."""

import numpy as np
import pytest

from arch_fenicsx import AccuracyError
from arch_fenicsx.studies.eigen.krylov import Wanted, _schur_vectors, above, attempt, search

VALUES = np.append(1 / np.arange(1, 200) ** 2, -5)


def diagonal(vectors):
    return VALUES * vectors


def test_the_largest_by_real_part_and_by_size():
    assert search(diagonal, 200, 12, 1e-12).values[:12] == pytest.approx(VALUES[:12], rel=1e-10)


def test_a_bound_is_told_from_an_eigenvalue_close_to_it():
    assert above(diagonal, 200, 1 - 1e-6) == pytest.approx(1)
    assert above(diagonal, 200, 1 + 1e-6) is None
    assert above(np.zeros_like, 200, 1e-9) is None


def test_a_bound_is_told_from_a_dense_spectrum_beside_it():
    values = np.linspace(-300, 0.9, 3000)
    assert above(lambda vectors: values * vectors, 3000, 2) is None
    values[1234] = 2.001
    assert above(lambda vectors: values * vectors, 3000, 2) == pytest.approx(2.001, abs=1e-4)


def test_no_product_is_computed_twice():
    seen = []
    search(lambda vectors: seen.append(vectors.tobytes()) or diagonal(vectors), 200, 30, 1e-12)
    assert len(seen) <= 82  # the spaces have 30, 42, 58 and 81 vectors


def test_an_error_in_the_operator_comes_through():
    with pytest.raises(ZeroDivisionError):
        search(lambda _: 1 / 0, 200, 1, 1e-8)


def test_products_that_are_not_finite_give_no_answer():
    with pytest.raises(AccuracyError):
        above(lambda vectors: np.nan * vectors, 200, 1)


def test_too_small_a_space_finds_nothing():
    found = attempt(lambda vectors: np.linspace(0, 1, 3000) * vectors, 3000, Wanted(1, 1e-10), 0, 20)
    assert found.values.shape == (0,) and found.basis.shape == (0, 3000)


@pytest.mark.parametrize("values", [[3], [3, 2, -1], [3, 2, 0] * 50, [3] * 50])
def test_a_space_that_is_mapped_into_itself(values):
    found = search(lambda vectors: values * vectors, len(values), 10, 1e-12)
    assert set(found.values.round(12)) == set(values)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("coupling", [0, 1])
def test_the_invariant_subspace_of_a_map_that_is_not_normal(coupling, seed):
    """A complex pair, then two eigenvalues whose eigenvectors a coupling makes nearly parallel."""
    form = np.diag(np.append([2, 2, 1.5, 1.499], VALUES[:76]))
    form[0, 1], form[1, 0], form[2, 3], form[1, 4] = 1, -1, coupling, 3
    rotation = np.linalg.qr(np.random.default_rng(seed).standard_normal((80, 80)))[0]
    matrix = rotation @ form @ rotation.T
    values, basis = search(lambda vectors: vectors @ matrix.T, 80, 4, 1e-12, seed)
    assert values[:4] == pytest.approx([2 + 1j, 2 - 1j, 1.5, 1.499], rel=1e-9)
    assert basis @ basis.T == pytest.approx(np.eye(len(values)), abs=1e-13)
    assert np.linalg.norm(basis @ rotation[:, :4], axis=0) == pytest.approx(1, rel=1e-12)


def test_the_invariant_subspace_of_a_jordan_block():
    matrix = np.diag(np.append([2, 2, 2], VALUES[:77])) + np.diag([1, 1] + [0] * 77, 1)
    basis = search(lambda vectors: vectors @ matrix.T, 80, 3, 1e-12).basis
    assert np.abs(np.eye(80)[:3] - basis[:, :3].T @ basis).max() < 1e-12


def test_schur_vectors_keep_a_complex_pair_whole():
    rotation = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4)))[0]
    triangular = np.array([[3, 1, 1, 1], [0, 2, 1, 1], [0, -1, 2, 1], [0, 0, 0, 1]])
    span = _schur_vectors(rotation @ triangular @ rotation.T, 2)
    assert span @ span.T == pytest.approx(rotation[:, :3] @ rotation[:, :3].T, abs=1e-12)
