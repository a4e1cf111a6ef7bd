"""Each warning and note has a code and a subject, by which a program can tell it without its text."""

import re
from pathlib import Path

import arch_fenicsx
from arch_fenicsx import Model, analyse, envelope
from arch_fenicsx.analysis.messages.order import ordered
from arch_fenicsx.model.elements import ElementId
from arch_fenicsx.results.messages import Code, Level, warning


def tied_arch(**tables):
    """A slender arch that is pressed by one case and lifted by the other, which compresses its tie."""
    return Model(
        arch={"radius": 10, "angle": 90},
        section={"shape": "rectangle", "width": 0.05, "depth": 0.1},
        material={"E": 2e8, "nu": 0.3},
        supports={"left": "pinned", "right": "roller"},
        tie=[{"area": 1e-3}],
        load=[
            {"type": "point", "at": "crown", "fy": -30, "case": "down"},
            {"type": "point", "at": "crown", "fy": 1, "case": "up"},
        ],
        **tables,
    )


def subjects(result, code):
    return [message.subject for message in result.record.messages if message.code is code]


def test_a_message_names_its_case_or_its_element():
    results = analyse(tied_arch())
    assert subjects(results, Code.LOW_BUCKLING_FACTOR) == [("down",)]
    assert subjects(results, Code.BARS_IN_COMPRESSION) == [(ElementId("tie", 1),)]
    warnings = [message.text for message in results.record.messages if message.level is Level.WARNING]
    assert warnings == results.warnings


def test_an_envelope_warns_once_of_a_tie_that_its_cases_and_its_ranges_compress():
    found = envelope(tied_arch(combinations={"lifted": {"up": 1.5}}))
    assert subjects(found, Code.BARS_IN_COMPRESSION) == [(ElementId("tie", 1),)]


def test_only_an_overload_comes_before_what_is_inherited():
    overload = warning(Code.OVERLOADED, "overload")
    round_off = warning(Code.ROUND_OFF, "round-off")
    snap_a = warning(Code.SNAPPING, "snap", "a")
    snap_b = warning(Code.SNAPPING, "snap", "b")
    no_loads = warning(Code.NO_LOADS, "no loads")
    found = [round_off, snap_b, overload, no_loads, snap_a]
    assert ordered(found) == [overload, snap_b, snap_a, round_off, no_loads]
    assert ordered(found, [Code.ROUND_OFF], [no_loads]) == [overload, no_loads, round_off, snap_b, snap_a]


def test_each_code_has_a_message():
    folder = Path(arch_fenicsx.__file__).parent / "analysis" / "messages"
    source = "".join(path.read_text() for path in folder.glob("*.py") if path.name != "order.py")
    assert set(re.findall(r"\bCode\.(\w+)", source)) == set(Code.__members__)
