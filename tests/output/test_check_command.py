"""`arch-fenicsx check`, and `sweep --check`."""

import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from helpers import REFERENCE
from typer.testing import CliRunner

from arch_fenicsx import InputError, Verdict, check, read_model
from arch_fenicsx.cli import app
from arch_fenicsx.output.findings.verdict import ITEM_TITLES, VALUE_NAMES
from arch_fenicsx.output.terminal import show
from arch_fenicsx.results.verdict import is_open
from arch_fenicsx.sweeps.model_file import sweep_model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

BEAM = """
arch = { span = 10, rise = 0 }
section = { shape = "rectangle", width = 0.3, depth = 0.5 }
material = { E = 3e7, nu = 0.2, unit_weight = 25 }
supports = { left = "pinned", right = "roller" }
traffic = { axles = [[0, 60]] }
strength = { compression = 2e4, shear = 2e3 }
lateral = { held = true }
"""


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def test_the_exit_status_is_the_verdict():
    Path("beam.toml").write_text(BEAM)
    files = {0: "beam.toml", 3: REFERENCE / "faults/cases-alone.toml", 4: REFERENCE / "faults/unbraced.toml"}
    for (status, file), word in zip(files.items(), ("pass", "fail", "open"), strict=True):
        summary = run("check", file)
        assert summary.exit_code == status
        assert summary.stdout.startswith(f"Verdict: {word.upper()}")
    printed = run("check", "beam.toml", "--json")
    assert json.loads(printed.stdout) == check(read_model("beam.toml")).to_dict()


def test_a_summary_with_much_to_say_fits_one_screen(capsys):
    title = "A long title " * 12
    Path("beam.toml").write_text(f'{BEAM}title = "{title}"')
    record = check(read_model("beam.toml")).record
    reasons = [is_open("A reason that is long. " * 8, "key")] * 6
    items = {name: replace(record.items["strength"], name=name, reasons=reasons) for name in VALUE_NAMES}
    show(Verdict(replace(record, items=items, not_checked=["much else"] * 99)))
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 40
    assert max(map(len, lines)) <= 80
    assert {*map(ITEM_TITLES.get, items), "Rating", "Not checked"} <= {line.split(":")[0] for line in lines}


def test_a_sweep_sizes_a_beam_under_its_traffic():
    Path("beam.toml").write_text(BEAM + '[sweep]\n"section.depth" = [0.3, 0.5, -1]')
    assert run("sweep", "beam.toml", "--out", "sizes.csv", "--check").exit_code == 0
    table = pd.read_csv("sizes.csv")
    assert list(table) == [
        *("section.depth", "status", "message", "verdict", "strength", "buckling"),
        *("rating", "weight", "reasons", "warnings"),
    ]
    assert table["status"].tolist() == ["ok", "ok", "failed"]
    sized = table[:2]
    utilisations = 60 * 10 / 4 / (0.3 * sized["section.depth"] ** 2 / 6) / 2e4
    assert sized["verdict"].tolist() == ["fail", "pass"]
    assert sized["strength"].tolist() == pytest.approx(utilisations.tolist())
    assert sized["rating"].tolist() == pytest.approx((1 / utilisations).tolist())
    assert sized["weight"].tolist() == pytest.approx((25 * 0.3 * 10 * sized["section.depth"]).tolist())


@pytest.mark.parametrize("checks", [False, True])
def test_the_two_kinds_of_sweep_do_not_resume_each_other(checks):
    Path("beam.toml").write_text(BEAM + '[sweep]\n"section.depth" = [0.5]')
    rows = sweep_model(Path("beam.toml"), Path("sizes.csv"), False, checks)
    assert sweep_model(Path("beam.toml"), Path("sizes.csv"), False, checks) == rows
    with pytest.raises(InputError, match="--check"):
        sweep_model(Path("beam.toml"), Path("sizes.csv"), False, not checks)
