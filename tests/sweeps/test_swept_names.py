"""Sweeps over the factors of cases and combinations, whatever they are called."""

import json
import shutil
import sys
from pathlib import Path

import pytest
from helpers import REFERENCE, python

from arch_fenicsx import InputError
from arch_fenicsx.sweeps.model_file import sweep_model

ARCH = (REFERENCE / "swept-names" / "wrong" / "model.toml").read_text().split("load = ")[0]


def run():
    return sweep_model(Path("model.toml"), Path("table.csv"), False)


def swept(cases, combinations, entries):
    """By statics, the cases give left.fx = 1, 10, 100, ... Each combination has the first case once."""
    loads = "".join(
        f'{{ type = "point", at = "crown", fx = {-2 * 10**place}, case = {json.dumps(case)} }},'
        for place, case in enumerate(cases)
    )
    factors = "".join(f"{json.dumps(name)} = {{ {json.dumps(cases[0])} = 1 }}\n" for name in combinations)
    Path("model.toml").write_text(f"{ARCH}load = [{loads}]\n[combinations]\n{factors}[sweep]\n{entries}")
    return run()


def thrusts(rows, case):
    return pytest.approx([row["left.fx"] for row in rows if row["case"] == case])


@pytest.mark.parametrize(
    ("other", "name"),
    [
        ("wind x", "wind -x"),
        ("wind -x", "wind x"),
        ("wind_x", "wind-x"),
        ("T", "T-"),
        ("deadload", "dead load"),
        ("snow", "snow 1.5"),
        ("1", "2"),
        ("lane.1", "lane[1]"),
        *(("dead", word) for word in ("rotation", "angle", "density", "start slope", "case", "to")),
    ],
)
def test_the_named_case_is_varied_and_its_factor_is_plain(other, name):
    key = f"combinations.uls.{name}"
    rows = swept([other, name], ["uls"], f'"{key}" = {{ from = 2, to = 3, count = 2 }}')
    assert thrusts(rows, "uls") == [21, 31]
    assert [row[key] for row in rows if row["case"] == "uls"] == [2, 3]


@pytest.mark.parametrize(("other", "name"), [("uls a", "uls-a"), ("6", "6.10 b"), ("2", "1")])
def test_the_named_combination_is_varied(other, name):
    rows = swept(["dead"], [other, name], f'"Combinations.{name.upper()}.Dead" = [5]')
    assert thrusts(rows, name) == [5] and thrusts(rows, other) == [1]


def test_names_that_are_alike_are_swept_together():
    entries = 'combinations.uls."wind x" = [2]\ncombinations.uls."wind -x" = [3]'
    assert thrusts(swept(["wind x", "wind -x"], ["uls"], entries), "uls") == [32]


def test_a_whole_combination_is_swept():
    assert thrusts(swept(["a", "b"], ["6.10"], '"combinations.6.10" = [{ a = 2, b = 3 }]'), "6.10") == [32]


def test_quotes_settle_where_a_key_splits():
    rows = swept(["c", "b.c"], ["a", "a.b"], 'combinations."a.b".c = [5]\ncombinations.a."b.c" = [7]')
    assert thrusts(rows, "a.b") == [5] and thrusts(rows, "a") == [71]


@pytest.mark.parametrize(
    ("cases", "entries", "message"),
    [
        (["wind x"], '"combinations.a.wind -x" = [2]', "no load case. Did you mean 'wind x'"),
        (["T"], '"combinations.a.T-" = [2]', "no load case"),
        (["wind x", "wind -x"], '"combinations.a.wind_x" = [2]', "more than one way"),
        (["c", "b.c"], '"combinations.a.b.c" = [2]', 'combinations."a.b"."c"'),
        (["c"], '"combinations.z.c" = [2]', "no such combination"),
        (["c"], '"combinations.a.c" = [2]\n"combinations.A.C" = [3]', "twice"),
    ],
)
def test_an_unclear_name_is_refused(cases, entries, message):
    with pytest.raises(InputError, match=message):
        swept(cases, ["a", "a.b"], entries)


def test_saved_work_on_a_name_that_is_alike_is_not_reused():
    swept(["wind -x", "wind-x"], ["uls"], '"combinations.uls.wind -x" = [2]')
    with pytest.raises(InputError, match="another choice of names"):
        swept(["wind -x", "wind-x"], ["uls"], '"combinations.uls.wind-x" = [2]')


def test_rows_saved_with_the_wrong_case_varied_are_done_again_once(capsys):
    shutil.copytree(REFERENCE / "swept-names" / "wrong", ".", dirs_exist_ok=True)
    assert thrusts(run(), "uls") == [15, 30]
    assert "reusing" not in capsys.readouterr().err
    assert thrusts(run(), "uls") == [15, 30]
    assert "reusing 2 of 2" in capsys.readouterr().err


def test_rows_saved_with_the_right_cases_varied_are_reused(capsys):
    shutil.copytree(REFERENCE / "swept-names" / "right", ".", dirs_exist_ok=True)
    rows = run()
    assert "reusing 2 of 2" in capsys.readouterr().err
    assert thrusts(rows, "uls") == [4315, 4330] and rows[0]["combinations.uls.rotation"] == 4


@pytest.mark.skipif(sys.version_info[:2] != (3, 12), reason="a function is known by its bytecode")
def test_a_released_sweep_over_models_resumes_unless_they_have_changed():
    shutil.copytree(REFERENCE / "sweep-of-models", ".", dirs_exist_ok=True)
    assert "its results too" in python("script.py", LOAD="12.001").stderr
    resumed = python("script.py")
    assert "reusing 2 of 3" in resumed.stderr
    assert resumed.stdout.split() == ["20.000000", "15.000000", "12.000000"]  # PL / 4f
