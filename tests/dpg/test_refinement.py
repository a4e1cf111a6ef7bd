"""The steps of `refine`, on numbers that need no solver."""

from dataclasses import replace

import numpy as np
import pytest

from arch_fenicsx import AccuracyError
from arch_fenicsx.dpg.factored import UndeterminedError
from arch_fenicsx.dpg.memory import Footprint
from arch_fenicsx.dpg.meshes import Mesh, degree_for
from arch_fenicsx.dpg.refinement import Estimate, improve, needs, reason_to_stop, refine

FOUR = Mesh(np.linspace(0, 1, 5), 4)


def little(mesh, compared):
    return Footprint(per_element=100)


def estimate(error, size=1.0, noise=1e-14, local=(0, 0, 0, 0), **more):
    arrays = (np.array([[value]], float) for value in (error, size, noise))
    return Estimate(["it"], *arrays, lambda: np.array([[local]], float), **more)


def test_an_estimate_meets_a_relative_tolerance():
    assert estimate(1e-6, size=200).meets(1e-8) and not estimate(1e-6, size=50).meets(1e-8)
    assert estimate(1e-6, size=200).relative() == pytest.approx([5e-9])
    assert estimate(1e-12, unseen=np.array([[1e-7]])).relative() == pytest.approx([1e-7])


def test_round_off_is_accepted_once_it_no_longer_falls():
    small = estimate(8e-15, size=1e-9)
    assert not small.meets(1e-8) and not replace(small, earlier=np.array([[1e-12]])).meets(1e-8)
    assert replace(small, earlier=np.array([[9e-15]])).meets(1e-8)
    nothing = estimate(8e-15, size=5e-15)
    assert nothing.meets(1e-8) and nothing.relative() == [0]


def test_only_the_elements_that_cause_the_error_are_cut():
    need = needs(estimate(1e-6, local=[0, 1e-6, 1e-12, 0]), 1e-8)
    assert list(need > 1) == [False, True, False, False]
    assert improve(FOUR, need, 10).nodes == pytest.approx([0, 0.25, 0.3125, 0.375, 0.4375, 0.5, 0.75, 1])


def test_the_degree_rises_if_most_elements_miss_and_it_may():
    assert (improve(FOUR, np.full(4, 900.0), 10).degree, improve(FOUR, np.full(4, 900.0), 10).size) == (7, 4)
    assert (improve(FOUR, np.full(4, 20.0), 4).degree, improve(FOUR, np.full(4, 20.0), 4).size) == (4, 8)
    assert improve(FOUR, np.zeros(4), 10).size == 8
    assert degree_for(0.01, 1e-8) < degree_for(1, 1e-4) < degree_for(1, 1e-8)


def test_when_to_stop():
    last, errors = estimate(1e-3), [np.array([[error]]) for error in (1, 0.1, 0.01, 2e-3, 1e-3)]
    assert not reason_to_stop(FOUR, np.ones(4), last, errors, 1e-8, 10**5)
    assert "no longer helps" in reason_to_stop(FOUR, np.ones(4), last, errors[-1:] * 5, 1e-8, 10**5)
    assert "size limit" in reason_to_stop(
        Mesh(np.linspace(0, 1, 10**5), 4), np.ones(4), last, errors, 1e-8, 10**5
    )


def integral(mesh):
    """The midpoint rule for the root of x, by element."""
    if mesh.size < 8:
        raise UndeterminedError
    return mesh.lengths * np.sqrt(mesh.nodes[:-1] + mesh.lengths / 2)


def change(coarse, fine):
    return estimate(
        2 * abs(fine.sum() - coarse.sum()), fine.sum(), local=2 * abs(fine[::2] + fine[1::2] - coarse)
    )


def test_the_loop_converges_anything_that_can_be_compared():
    found, _ = refine(integral, change, Mesh(FOUR.nodes, 1), 1e-6, top_degree=1, memory=little)
    assert found.sum() == pytest.approx(2 / 3, rel=1e-6)
    with pytest.raises(AccuracyError, match=r"error of it is 1\.0e-03 .* no longer helps"):
        refine(
            lambda mesh: mesh,
            lambda coarse, _: estimate(1e-3, local=np.zeros(coarse.size)),
            FOUR,
            1e-8,
            memory=little,
        )


def test_a_result_that_bounds_its_own_error_is_computed_once():
    sizes = []
    refine(
        lambda mesh: sizes.append(mesh.size), None, FOUR, 1e-8, bound=lambda _: estimate(1e-9), memory=little
    )
    assert sizes == [8]
