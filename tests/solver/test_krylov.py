"""SLEPc on a linear map: the same answer every time, and nothing left behind."""

import signal
import weakref

import numpy as np
import pytest
from columns import column, factors
from helpers import ROOT, python

from arch_fenicsx.solver.eigen import krylov
from arch_fenicsx.solver.eigen.krylov import above, search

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


def test_ctrl_c_on_entering_a_callback(monkeypatch):
    handler, mult = signal.signal(signal.SIGINT, signal.default_int_handler), krylov._Callbacks.mult
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(krylov._Callbacks, "mult", lambda *given: signal.raise_signal(2) or mult(*given))
        search(diagonal, 200, 1, 1e-8)
    assert signal.signal(signal.SIGINT, handler) is signal.default_int_handler
    assert search(diagonal, 200, 1, 1e-8).values[0] == pytest.approx(1)


def test_petsc_lets_go_of_the_operator():
    """It would be held by a matrix or a solver that had not been destroyed."""

    def operator(vectors):
        return diagonal(vectors)

    search(operator, 200, 3, 1e-8)
    alive = weakref.ref(operator)
    del operator
    assert alive() is None


def test_every_run_gives_the_same_numbers_whatever_the_users_options():
    options = (
        "-eps_type power -eps_nev 2 -eps_tol 0.1 -eps_view -st_type sinvert -bv_type vecs -random_seed 3"
    )
    script = "from columns import *; print(factors(column(shear=50, buckling=4)).tolist())"
    run = python("-c", script, PETSC_OPTIONS=options, PYTHONPATH=f"{ROOT}:{ROOT / 'tests'}")
    assert run.stdout == f"{factors(column(shear=50, buckling=4)).tolist()}\n", run.stderr
