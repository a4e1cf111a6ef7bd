"""What `save` and `plot` make of a verdict."""

import copy
import html
import json
import re

import pytest

from arch_fenicsx import AccuracyError, InputError, Model, check, plot, save
from arch_fenicsx.output.verdict import verdict_display
from arch_fenicsx.output.verdict.fitting import PAPER
from arch_fenicsx.output.verdict.report import fitted_contents
from arch_fenicsx.output.verdict_summary import summary_lines

UNIFORM = {"type": "distributed", "direction": "down", "per": "projection"}
BEAM = {
    "arch": {"span": "10 m", "rise": "0 m"},
    "section": {"shape": "rectangle", "width": "300 mm", "depth": "600 mm"},
    "material": {"E": "30 GPa", "nu": 0.2},
    "supports": {"left": "pinned", "right": "roller"},
    "load": UNIFORM | {"case": "dead", "value": "8 kN/m"},
    "traffic": {"axles": [["0 m", "40 kN"]], "lane": "4 kN/m"},
    "combinations": {"uls": {"dead": [1, 1.25], "traffic": 1.5}},
    "strength": {"compression": "25 MPa", "shear": "2 MPa"},
    "lateral": {"held": True},
}
ARCH = {
    "arch": {"shape": "parabolic", "span": 20, "rise": 4},
    "section": {"shape": "rectangle", "width": 0.3, "depth": 0.35},
    "material": {"E": 1.2e7, "nu": 0.2},
    "supports": {"left": "pinned", "right": "pinned"},
    "load": [UNIFORM | {"value": 6}, UNIFORM | {"value": 2, "to": 9}],
    "strength": {"compression": 2e4, "shear": 2e3, "radial": 400},
    "lateral": {"held": True},
}
BOWED = {"order": 2, "imperfection": 0.05}


def words_of(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    return " ".join(html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", page, flags=re.DOTALL)).split())


@pytest.fixture(scope="module")
def beam():
    return check(Model(**BEAM))


def test_a_beam_is_worked_as_by_hand_and_only_the_reports_files_are_written(beam, tmp_path):
    files = save(beam, tmp_path)
    # M = (1.25 × 8 + 1.5 × 4) × 10² / 8 + 1.5 × 40 × 10 / 4, and W = 300 × 600² / 6
    text = words_of(tmp_path)
    assert "Verdict: PASS" in text
    assert "The loads are 1.25 x dead + 1.5 x traffic" in text
    assert "|M| / (W·fc) 350 kNm / (18 × 10⁶ mm³ · 25 MPa) 19.444 MPa 0.7778" in text
    assert "The checks by hand, at x = 5 m on the arch" in text
    # 1.5 V / A, with V = 16 × 10 / 2 + 60, though bending governs
    assert "arch 0.5833 shear x = 0 m" in text
    assert all(sentence in text for sentence in beam.assumed)
    assert all(phrase in text.lower() for phrase in beam.not_checked)
    assert not re.search(r"\de[+-]\d", text)

    assert json.loads((tmp_path / "check.json").read_text()) == beam.to_dict()
    pictures = {file.name for file in files} - {"check.json", "report.html"}
    shown = re.findall(r'alt="Diagram: (\w+)"', (tmp_path / "report.html").read_text(encoding="utf-8"))
    assert pictures == {f"check.{name}.png" for name in shown}
    assert {"model", "loads", "thrust"} <= set(shown)


def test_the_state_is_drawn_with_its_factored_traffic_and_its_reactions(beam):
    figure = plot(beam, "loads")
    texts = [text.get_text() for text in [*figure.texts, *figure.axes[0].texts]]
    assert "traffic: axles 1 × 60 kN, lane load 6 kN/m" in texts
    assert texts.count("110 kN") == 2  # 16 × 10 / 2 + 60 / 2
    assert "350 kNm" in [text.get_text() for text in plot(beam).axes[0].texts]
    with pytest.raises(InputError, match="there is no 'hangers' here"):
        plot(beam, "hangers")


def test_a_copy_keeps_its_states(beam):
    copied = copy.deepcopy(beam)
    assert copied.record.items["strength"].state.forces["M"] == pytest.approx(350e3)


@pytest.mark.parametrize(
    ("changes", "forces"),
    [
        ({"analysis": BOWED, "lateral": {"imperfection": 0.03}, "brace": {"spacing": 5}}, {"M", "Mn"}),
        ({"load": {"type": "point", "at": 6, "fy": -20, "fz": 3}, "lateral": {}}, {"Vz", "Tsv"}),
        ({"supports": {"left": "pinned", "right": "roller"}, "tie": {"area": 5e-4, "strength": 1e5}}, {"N"}),
        # The shear is greatest just beside the support, where an axle on the support itself gives none.
        ({"traffic": {"axles": [[0, 30], [2, 10]]}, "strength": {"compression": 1e6, "shear": 500}}, {"V"}),
    ],
)
def test_the_sum_by_hand_gives_the_items_value(changes, forces):
    item = check(Model(**ARCH | changes)).record.items["strength"]
    governing = item.state.workings[0]
    assert governing.utilisation == pytest.approx(item.value, rel=1e-6)
    assert forces <= {addend.name for addend in governing.addends if addend.share > 1e-3}


def test_a_load_that_is_not_carried_has_its_reason_its_loads_and_its_mode(tmp_path):
    verdict = check(Model(**ARCH | {"analysis": BOWED, "load": UNIFORM | {"value": 200}}))
    files = {file.name for file in save(verdict, tmp_path)}
    text = words_of(tmp_path)
    assert "Verdict: FAIL" in text
    assert all(item["reason"] in text for item in verdict.items.values())
    assert {"check.buckling.png", "check.buckling_loads.png"} <= files
    assert "check.thrust.png" not in files


def test_a_state_that_cannot_be_solved_again_does_not_lose_the_report(monkeypatch, tmp_path):
    def give_up(*arguments):
        raise AccuracyError("It does not converge.")

    monkeypatch.setattr("arch_fenicsx.analysis.verdict.state.first_order", give_up)
    save(check(Model(**ARCH)), tmp_path)
    assert words_of(tmp_path).count("could not be solved again") == 2


def test_a_large_model_is_condensed_and_keeps_the_combination_that_governs():
    loads = [{"type": "point", "at": 1 + i % 9, "fy": -0.01, "case": f"goods {i % 3}"} for i in range(200)]
    combinations = {f"c{i}": {"goods 0": 1, "goods 1": 1, "goods 2": 1 + i / 100} for i in range(100)}
    beam = {"arch": {"span": 10, "rise": 0}, "supports": {"left": "pinned", "right": "roller"}}
    record = check(Model(**ARCH | beam | {"load": loads, "combinations": combinations})).record
    contents = fitted_contents(record, verdict_display(record))
    tables = {table.title: table for table in contents.model_tables}
    assert contents.height <= PAPER.room
    assert tables["Load cases"].rows[0] == ["goods 0", "67 × point"]
    assert tables["Combinations"].rows[0][0] == "c99"
    assert "of 100 rows" in tables["Combinations"].notes[0]


def test_the_loads_are_kept_before_long_combinations_and_a_cut_title_is_marked():
    cases = [f"goods in the bay number {i}" for i in range(8)]
    loads = [UNIFORM | {"from": 1 + i % 9, "value": 0.01, "case": cases[i % 8]} for i in range(45)]
    combinations = {f"c{i}": dict.fromkeys(cases, 1 + i / 100) for i in range(90)}
    beam = {"arch": {"span": 10, "rise": 0}, "supports": {"left": "pinned", "right": "roller"}}
    more = {"load": loads, "combinations": combinations, "title": "A long title " * 10}
    record = check(Model(**ARCH | beam | more)).record
    display = verdict_display(record)
    tables = {table.title: table for table in fitted_contents(record, display).model_tables}
    assert len(tables["Loads"].rows) == 45
    assert "of 90 rows" in tables["Combinations"].notes[0]
    title = summary_lines(record, display)[0].text
    assert title.endswith(" ...")
    assert len(title) <= 80


@pytest.fixture(scope="module")
def bridge():
    """Its stiff deck rests on columns, and has no axial force."""
    deck = {"level": 5, "section": {"shape": "rectangle", "width": 0.3, "depth": 0.6}}
    columns = {"at": [4, 8, 12, 16], "section": ARCH["section"], "top": "pinned", "bottom": "pinned"}
    ends = [{"on": "deck", "at": "left", "type": "pinned"}, {"on": "deck", "at": "right", "type": "roller"}]
    more = {
        "deck": deck,
        "column": columns,
        "support": ends,
        "load": UNIFORM | {"value": 6, "to": 10, "on": "deck", "case": "dead"},
        "combinations": {"uls": {"dead": 15}, "sls": {"dead": 1}},
        "analysis": {"service": ["sls"], "tolerance": 1e-4},
        "limits": {"deflection": "L/400"},
    }
    return check(Model(**ARCH | more))


def test_the_picture_labels_the_deflection_that_the_sum_uses(bridge):
    uy = bridge.record.items["deflection"].deflection.uy
    assert str(uy.location.member) == "deck"
    texts = [text.get_text() for text in plot(bridge, "service_deflection").axes[0].texts]
    (label,) = (text for text in texts if "uy" in text)
    assert float(label.removeprefix("uy = ")) == pytest.approx(uy.value, rel=1e-3)


def test_a_deck_without_compression_is_not_said_to_buckle(bridge):
    lines = summary_lines(bridge.record, verdict_display(bridge.record))
    assert "  The arch is compressed, and the mode bends the deck most, under uls." in [
        each.text for each in lines
    ]
