"""The finder of many roots at once."""

import numpy as np
import pytest

from arch_fenicsx.numerics.roots import Brackets, regula_falsi


def roots_of(function, low, high):
    low, high = np.array(low), np.array(high)
    return regula_falsi(function, Brackets(low, high, function(low), function(high)), steps=6)


def test_it_finds_rising_and_falling_roots_together():
    assert roots_of(np.cos, [1.5, 4.7], [1.6, 4.8]) == pytest.approx([np.pi / 2, 3 * np.pi / 2], abs=1e-13)


def test_a_bracket_without_a_root_gives_a_point_inside_it():
    assert roots_of(lambda x: x - 5, [0.0], [1.0]) == pytest.approx([1])
    assert roots_of(np.ones_like, [2.0], [3.0]) == pytest.approx([2])
