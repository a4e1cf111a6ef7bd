"""A sweep that release 0.3.0 left half done."""

import shutil
from pathlib import Path

import pytest
from helpers import REFERENCE

from arch_fenicsx.sweeps.model_file import sweep_model


def test_it_resumes_and_says_what_has_been_corrected(capsys):
    shutil.copytree(REFERENCE / "sweep-of-0.3.0", ".", dirs_exist_ok=True)
    rows = sweep_model(Path("model.toml"), Path("table.csv"), False)
    said = capsys.readouterr().err
    assert "reusing 2 of 4" in said
    assert "strength and lateral buckling have been corrected" in said
    stresses = [60 * 10 / 4 / (0.3 * depth**2 / 6) for depth in (0.4, 0.4, 0.5, 0.5)]
    assert [row["utilisation"] for row in rows] == pytest.approx([stress / 2e4 for stress in stresses])
