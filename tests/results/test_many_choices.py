"""A combination with very many choices."""

import tracemalloc

import numpy as np
import pytest
from helpers import model

from arch_fenicsx.analysis.choices import Chooser
from arch_fenicsx.model.model import structure_of


def test_the_memory_of_choosing_grows_with_the_cases_and_not_with_their_square():
    cases = [f"p{i}" for i in range(199)]
    loads = [{"type": "point", "at": 0.1 * (i + 1), "fy": -1, "case": case} for i, case in enumerate(cases)]
    structure = structure_of(model(load=loads, combinations={"uls": {case: [0, 1.5] for case in cases}}))
    chooser = Chooser(structure, structure.combinations["uls"])
    heights = np.random.default_rng(0).normal(size=(len(cases), 1000))
    tracemalloc.start()
    _, factors = chooser.best(heights)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 10 * heights.nbytes
    assert (factors == 1.5 * (heights.T > 0)).all()
    assert chooser.gain(heights) == pytest.approx(1.5 * heights.clip(0).sum(axis=0))
