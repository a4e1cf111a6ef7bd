"""The columns of buckling, frequencies and ties, and the keys of the tables beside [[load]]."""

import math
import shutil
from pathlib import Path

import pandas as pd
import pytest
from helpers import REFERENCE

from arch_fenicsx import InputError
from arch_fenicsx.sweeps.model_file import sweep_model

COLUMN = """
arch = { span = 2, rise = 0 }
section = { A = 1, I = 1 }
material = { E = 1, density = 1 }
supports = { left = "pinned", right = "roller" }
load = [{ type = "point", at = "right", fx = -1 }]
analysis = { theory = "bending-only", buckling = 1, frequencies = 1 }
"""
TIED = """
arch = { shape = "arcs", arcs = [["10 m", "120 deg"]], hinges = ["crown"] }
section = { shape = "rectangle", b = "1 m", h = "0.5 m" }
material = { E = "30 GPa", nu = 0.2 }
supports = { left = "pinned", right = "roller" }
load = [{ type = "point", at = "crown", fy = "-10 kN" }]
tie = { A = "0.1 m2" }
"""


def swept(model, entries):
    Path("model.toml").write_text(f"{model}[sweep]\n{entries}")
    sweep_model(Path("model.toml"), Path("table.csv"), True)
    return pd.read_csv("table.csv")


def test_factors_and_frequencies_keep_their_place_when_their_count_changes():
    table = swept(COLUMN, '"load[1].fx" = [1, -1]\n"analysis.buckling" = { from = 0, to = 2, count = 3 }')
    last = ["buckling[1]", "buckling[2]", "buckling_note", "frequency[1]", "error_estimate", "warnings"]
    assert list(table.columns[-6:]) == last and set(table.status) == {"ok"}
    euler, nan = math.pi**2 / 4, math.nan
    assert list(table["buckling[1]"]) == pytest.approx([nan] * 4 + [euler] * 2, nan_ok=True)
    assert list(table["buckling[2]"]) == pytest.approx([nan] * 5 + [4 * euler], nan_ok=True)
    assert list(table["frequency[1]"]) == pytest.approx([math.pi / 8] * 6)
    assert "buckling factor of 'default' is 2.47" in table.warnings[3]


def test_a_load_that_cannot_be_carried_is_a_failed_row():
    table = swept(COLUMN.replace("frequencies = 1", "order = 2"), '"load[1].fx" = [-3, -1]')
    assert list(table.status) == ["failed", "ok"] and "bifurcation at the factor 0.8225" in table.message[0]


def test_ties_synonyms_and_the_angles_of_arcs():
    entries = '"arch.arcs[1][2]" = ["90 deg", "2 rad"]\n"tie[1].area" = ["1 m2"]\n"section.depth" = ["1 m"]'
    table = swept(TIED, entries)
    assert list(table["arch.arcs[1][2]"]) == pytest.approx([90, math.degrees(2)])
    assert list(table["tie[1]"]) == pytest.approx([5e3 / math.tan(angle / 4) for angle in (math.pi / 2, 2)])
    with pytest.raises(InputError, match="given twice"):
        swept(TIED, '"section.H" = ["1 m"]\n"section.depth" = ["1 m"]')
    with pytest.raises(InputError, match="there is no such key"):
        swept(TIED, '"bedding[1].normal" = ["1 MPa"]')


def test_rows_of_the_first_release_say_that_they_lack_the_buckling_check():
    shutil.copytree(REFERENCE / "sweep-format-1", ".", dirs_exist_ok=True)
    for _ in range(2):  # the second time, the new row is a saved one too
        sweep_model(Path("model.toml"), Path("table.csv"), False)
        table = pd.read_csv("table.csv").query("status == 'ok'").fillna("")
        assert sorted("did not check buckling" in text for text in table.warnings) == [False, True]
        assert list(table.columns[-2:]) == ["error_estimate", "warnings"]
