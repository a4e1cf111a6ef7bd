"""A study that would pass the limit on memory is refused before it takes that memory."""

import re
import tracemalloc

import numpy as np
import pytest
from helpers import model
from two_fields import solved
from ufl import min_value

from arch_fenicsx import (
    DPG,
    AccuracyError,
    Exact,
    InputError,
    Problem,
    ReducedStrainFEM,
    analyse,
    buckling,
    load_path,
    matrices,
    solve,
    vibration,
)
from arch_fenicsx.dpg import memory
from arch_fenicsx.dpg.memory import VARIABLE
from arch_fenicsx.studies import path
from arch_fenicsx.studies.footprints import Live

ARCH = Problem(0.01, 3, 2, "cc", f_w=-1)
CUT = Problem(0.01, 3, 2, "cc", f_w=-1, breakpoints=np.linspace(0, 1, 100_000))
GAP = Problem(0.01, 0, 0, ("c", lambda end: [end.n, end.m, min_value(end.w + 0.05, end.q)]), f_w=-1)


def traced_peak(work):
    """In GB"""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e9
    finally:
        tracemalloc.stop()


@pytest.fixture(autouse=True)
def default_limit(monkeypatch):
    monkeypatch.delenv(VARIABLE, raising=False)


TOO_LARGE = {
    "a path": lambda: load_path(ARCH, mesh=400_000),
    "a path on its own mesh": lambda: load_path(CUT),
    "vibration": lambda: vibration(ARCH, mesh=300_000),
    "many modes": lambda: vibration(ARCH, mesh=20_000, count=100),
    "vibration on its own mesh": lambda: vibration(CUT),
    "buckling": lambda: buckling(ARCH, mesh=300_000),
    "a solve": lambda: solve(ARCH, DPG(degree=10), mesh=1_000_000),
    "order 2": lambda: solve(ARCH, mesh=100_000, order=2),
    "a gap": lambda: solve(GAP, mesh=100_000),
    "a first mesh": lambda: solve(CUT),
    "a vast first mesh": lambda: solved({"us": 1e9, "su": -1e9}, {}),
    "Exact": lambda: solve(CUT, Exact()),
    "the FEM": lambda: solve(ARCH, ReducedStrainFEM(degree=2), mesh=1_000_000),
    "matrices": lambda: matrices(CUT, mesh=1),
}


@pytest.mark.parametrize("study", TOO_LARGE)
def test_too_large_a_study_is_refused_before_it_allocates(study):
    def refused():
        with pytest.raises(InputError, match=r"within 1\.5 GB of memory"):
            TOO_LARGE[study]()

    assert traced_peak(refused) < 0.15


@pytest.mark.parametrize(
    "study",
    [
        lambda n: solve(ARCH, mesh=n),
        lambda n: vibration(ARCH, mesh=n, count=10),
        lambda n: buckling(ARCH, mesh=n),
    ],
    ids=["solve", "vibration", "buckling"],
)
def test_a_study_at_the_stated_limit_takes_about_that_memory(study, monkeypatch):
    monkeypatch.setenv(VARIABLE, "0.17")  # which leaves 0.02 beside the libraries
    with pytest.raises(InputError) as refusal:
        study(1_000_000)
    most = int(re.search(r"a mesh of ([\d,]+)", str(refusal.value))[1].replace(",", ""))
    assert 0.013 < traced_peak(lambda: study(most)) < 0.027


@pytest.mark.parametrize("method", [DPG(), ReducedStrainFEM(), Exact()], ids=repr)
def test_a_linear_solve_on_a_given_mesh_keeps_its_count_of_elements_unless_a_limit_is_set(
    method, monkeypatch
):
    exact = solve(ARCH, Exact()).evaluate("w", 0.5)
    monkeypatch.setattr(memory, "DEFAULT_GB", 0.151)
    assert solve(ARCH, method, mesh=1000).evaluate("w", 0.5) == pytest.approx(exact, rel=1e-3)
    monkeypatch.setenv(VARIABLE, "0.151")
    with pytest.raises(InputError, match=r"within 0\.151 GB"):
        solve(ARCH, method, mesh=1000)


def test_a_model_has_the_same_limit(monkeypatch):
    monkeypatch.setenv(VARIABLE, "0.2")
    loads = [{"type": "point", "at": 0.1 * (i + 1), "fy": -1, "case": f"axle {i}"} for i in range(150)]
    with pytest.raises(InputError, match=r"within 0\.2 GB of memory"):
        analyse(model(load=loads))


def test_refinement_stops_at_the_limit(monkeypatch):
    monkeypatch.setenv(VARIABLE, "0.2")
    with pytest.raises(AccuracyError, match=r"size limit of [\d,]+ elements"):
        solve(ARCH, DPG(degree=1), tolerance=1e-12)


def test_a_path_whose_states_fill_the_memory_ends_with_a_warning(monkeypatch):
    def fills(problem, mesh, live, *_, **__):
        if live.jacobians == path.PATH.jacobians and 3 < live.states < path.PATH.states:
            checked(problem, mesh, Live(1, states=1e9), "a path")

    checked = path.Nonlinear.check_size
    monkeypatch.setattr(path.Nonlinear, "check_size", fills)
    with pytest.warns(UserWarning, match=r"would pass the limit of 1\.5 GB"):
        found = load_path(ARCH)
    assert found.critical is None and found.factor[-1] > 0


def test_a_straight_beam_with_a_gap_has_a_narrow_band():
    solve(GAP, mesh=2)
    assert traced_peak(lambda: solve(GAP, mesh=200)) < 0.05


@pytest.mark.parametrize("text", ["lots", "0", "nan", "inf"])
def test_a_wrong_limit_is_named(text, monkeypatch):
    monkeypatch.setenv(VARIABLE, text)
    with pytest.raises(InputError, match=f"{VARIABLE} must be a number of GB"):
        solve(ARCH)
