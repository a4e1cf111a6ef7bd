"""What engineers type, against the main spelling, and the warnings about slips."""

from pathlib import Path

import numpy as np
import pytest
from helpers import EXAMPLES, example, model, tables

from arch_fenicsx import InputError, Model, analyse, read_model
from arch_fenicsx.model.model import structure_of
from arch_fenicsx.model.reading.synonyms import main_key
from arch_fenicsx.model.reading.units import measure
from arch_fenicsx.results.positions import find

INCH, FOOT, KIP = 0.0254, 0.3048, 4448.2216152605


def line(direction="y", value=-3, **keys):
    return {"load": {"type": "distributed", "direction": direction, "value": value, "per": "length"} | keys}


def point(at, **keys):
    return {"type": "point", "at": at, "fy": -10} | keys


def both(support):
    return {"supports": {"left": support, "right": {"type": support}}}


def bridge(**changes):
    return structure_of(Model(**example("road-bridge") | {"combinations": {}} | changes))


@pytest.mark.parametrize(
    ("typed", "main"),
    [
        (both("Fixed"), both("clamped")),
        (both("hinged"), both("pinned")),
        (both("pin"), both("pinned")),
        (both("ｐｉｎｎｅｄ"), both("pinned")),
        (
            {"arch": {"shape": "parabola", "span": 20, "rise": 4}},
            {"arch": {"shape": "parabolic", "span": 20, "rise": 4}},
        ),
        ({"arch": {"span": 20, "radius": 14.5}}, {}),
        ({"arch": {"span": 20, "radius": 10}}, {"arch": {"span": 20, "rise": 10}}),
        (
            {"section": {"shape": "pipe", "diameter": 1, "wall": 0.1}},
            {"section": {"shape": "tube", "diameter": 1, "wall": 0.1}},
        ),
        ({"section": {"shape": "rectangle", "b": 0.8, "h": 0.5}}, {}),
        ({"section": {"A": 0.4, "I": 0.1 / 12, "shear area": 1 / 3}}, {}),
        (line("vertical", per="projected"), line(per="projection")),
        (line("horizontal"), line("x")),
        (line("radial"), line("normal")),
        (line("down", [3, 1]), line("y", [-3, -1])),
        (line("down", 1.5, width=2), line()),
        ({"load": point(6, name="crane")}, {}),
        ({"load": point([6, "midspan", "3L/4"])}, {"load": [point(6), point(10), point(15)]}),
    ],
)
def test_another_spelling_gives_the_same_result(typed, main):
    found, expected = (analyse(model(**changes))["default"].stations for changes in (typed, main))
    for name in ("N", "M", "uy"):
        values = [station[name] for station in expected]
        assert [station[name] for station in found] == pytest.approx(values, abs=1e-10 * np.abs(values).max())


def test_a_key_has_one_main_spelling_in_its_table():
    assert [main_key("section", key) for key in ("H", "Shear_Area", "depth")] == [
        "depth",
        "shear-area",
        "depth",
    ]
    assert main_key("arch", "h") == "h"


def test_a_name_is_a_label_unless_a_combination_uses_it():
    loads = [point(3, name="Snow"), point(4, name="crane"), point(5, name="snow", case="wind")]
    found = structure_of(model(load=loads, combinations={"uls": {"snow": 1.5, "wind": 1, "default": 1}}))
    assert {name: len(case.points) for name, case in found.cases.items()} == {
        "Snow": 1,
        "default": 1,
        "wind": 1,
    }


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("Midspan", 10),
        ("L/4", 5),
        ("25%", 5),
        (" 12.5 % ", 2.5),
        ("2L/5", 8),
        ("0.3 l", 6),
        ("L", 20),
        ("0%", 0),
    ],
)
def test_a_share_of_the_span(text, x):
    found = structure_of(model(arch={"span": 20, "rise": 4, "level": 3}))
    assert found.axis.at(np.array(find(found, text))).x == pytest.approx(x)


def test_a_load_per_area_and_a_bare_zero_among_units():
    (load,) = bridge(**line("down", ["2 kPa", 0], width="400 cm", **{"from": 0})).model.load
    assert (load.direction, load.value, repr(load.value[0])) == ("y", (-8000, 0), "-2 kPa × 400 cm")


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("65'-6\"", "length", 65.5 * FOOT),
        ("-65' 6\"", "length", -65.5 * FOOT),
        ("65’-6”", "length", 65.5 * FOOT),
        ("65′ 6″", "length", 65.5 * FOOT),
        ("2' - 6 1/2\"", "length", 30.5 * INCH),
        ("65'", "length", 65 * FOOT),
        ('18"', "length", 18 * INCH),
        ("5 1/8 in", "length", 5.125 * INCH),
        ("3/8 in", "length", 0.375 * INCH),
        ('3/8"', "length", 0.375 * INCH),
        ("16 ft 6 in", "length", 16.5 * FOOT),
        ("-2 ft. 1/2 in.", "length", -24.5 * INCH),
        ("-5-1/8 in.", "length", -5.125 * INCH),
        ("3 in.", "length", 3 * INCH),
        ("3 in.^4", "second moment of area", 3 * INCH**4),
        ("3 in.2", "area", 3 * INCH**2),
        ("3 lb/in.", "force per length", 3e-3 * KIP / INCH),
        ("3 k", "force", 3 * KIP),
        ("3 k/ft", "force per length", 3 * KIP / FOOT),
        ("3 k-ft", "moment", 3 * KIP * FOOT),
        ("3 ft.-k", "moment", 3 * KIP * FOOT),
        ("3 in.lb", "moment", 3e-3 * KIP * INCH),
        ("2.5 MG/m3", "density", 2500),
        ("2.5 MG/M3", "density", 2500),
        ("50 mN/m", "force per length", 0.05),
    ],
)
def test_more_units_as_typed(text, kind, value):
    assert measure(text, kind) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    "text", ["65'-", "65'6", "5'-13\"", "5 9/8 in", "5 1/0 in", "5 1/8 m", "5 1/8", "'", "5 k"]
)
def test_more_doubtful_lengths(text):
    with pytest.raises(InputError):
        measure(text, "length")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"section": {"shape": "rectangle", "b": 1, "width": 1, "h": 1}}, "section.width: .*twice"),
        ({"load": point([3, 21])}, r"load\[1\].at\[2\]: 21 is off the arch"),
        ({"load": point([3, "crwon"])}, r"load\[1\].at\[2\]: .*'crown'"),
        ({"load": point([])}, r"load\[1\].at: .*empty"),
        ({"load": [point([1] * 3000)] * 2}, "load: .*limit is 5,000"),
        ({"load": point("125%")}, r"load\[1\].at: .*off the arch"),
        ({"load": point("L/0")}, r"load\[1\].at: .*off the arch"),
        ({"load": point("L/4"), "arch": {"radius": 2, "angle": 360}}, r"load\[1\].at: .*has none"),
        (line(value="2 kN/m2"), r"load\[1\].value: .*needs the width"),
        (line(value="2 kN/m", width="2 m"), r"load\[1\].value: .*Only a load per area"),
        (line(value="2 kN/m2", width="2 kN"), r"load\[1\].width: [^\n]*$"),
        (line(width="2 m"), "has no unit"),
        ({"combinations": {"6": {"10a": {"default": 1}}}}, "combinations.6.10a: .*needs quotes"),
    ],
)
def test_a_fault_in_another_spelling_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        model(**changes)


def traffic(*distances):
    return {"traffic": {"axles": [[distance, "100 kN"] for distance in distances]}}


def spring(stiffness):
    return {"supports": {"left": "pinned", "right": {"type": "pinned", "kx": stiffness}}}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (spring("50 mN/m"), "supports.right.kx: '50 mN/m' is read as millinewtons"),
        (spring("50 dN/m"), "decinewtons"),
        (spring("50 k/m"), "kips"),
        ({"material": {"E": "30 GPa", "nu": 0, "alpha": 0, "density": "2.5 mg/m3"}}, "milligrams"),
        (traffic(0, "1.2 m", "120 cm"), "axles 2 and 3 are at the same distance"),
        (traffic(0, "3.6 m", "1.2 m"), "axle 3, at 1.2 m, is ahead"),
        (line("down", "-3 kN/m"), "acts upward"),
        ({"material": {"E": "30000 GPa", "nu": 0, "alpha": 0, "density": "2.5 t/m3"}}, "diamond"),
        ({"material": {"E": "30 GPa", "nu": 0, "alpha": 0, "density": "25 kg/m3"}}, "too light"),
        ({"combinations": {"uls": {"dead": 1}}}, "'cold' is in no combination"),
    ],
)
def test_a_likely_slip_gets_one_warning(changes, words):
    structure = bridge(**changes)
    (warning,) = structure.warnings + structure.case_warnings
    assert words in warning


def test_what_is_meant_gets_no_warning():
    for file in EXAMPLES.glob("*.toml"):
        assert structure_of(read_model(file)).warnings == []
    small = tables(
        arch={"span": "20 mm", "rise": "4 mm"},
        section={"shape": "circle", "diameter": "0.1 mm"},
        material={"E": "200 GPa", "nu": 0.3, "density": "7.8 mg/mm3"},
        load=point("crown", fy="-5 mN"),
    )
    assert structure_of(Model(**small)).warnings == []
    assert bridge(**spring("50 k/in")).warnings == []


def saved(title, encoding, comment=""):
    text = (EXAMPLES / "footbridge.toml").read_text().replace("Footbridge", title)
    Path("model.toml").write_bytes(f"# {comment}\n{text}".encode(encoding))
    return "model.toml"


@pytest.mark.parametrize(
    ("title", "encoding", "message"),
    [
        ("歩道橋の性能", "cp932", "Shift-JIS"),  # its last byte is a backslash
        ("アーチ", "cp932", "Shift-JIS"),
        ("歩道橋", "cp932", "Shift-JIS"),
        ("表", "cp932", "another encoding"),
        ("人行桥", "gbk", "encoding UTF-8"),
        ("Мост", "cp1251", "encoding UTF-8"),
    ],
)
def test_another_code_page_is_named_as_the_cause(title, encoding, message):
    with pytest.raises(InputError, match=message):
        read_model(saved(title, encoding))


def test_a_stray_byte_does_not_garble_a_name():
    file = Path(saved("Brücke", "utf-8"))
    file.write_bytes(file.read_bytes() + b"# 20 \xb0C")
    with pytest.raises(InputError, match="mixture of UTF-8"):
        read_model(file)


def test_a_code_page_that_does_no_harm_is_read():
    assert read_model(saved("Arch", "cp932", comment="歩道橋")).title == "Arch"
    for title in ("“l’élément” créé", "Größenänderung – Äänekoski", "Jääkäri 30 °C"):
        assert read_model(saved(title, "cp1252")).title == title


def test_an_inch_mark_that_ends_the_string_gets_advice():
    Path("model.toml").write_text('[arch]\nspan = "65\'-6""\n')
    with pytest.raises(InputError, match="backslash"):
        read_model("model.toml")


def buried(points, level=9):
    arch = {"shape": "polygon", "points": points, "closed": points[-1] == [0, 0]}
    supports = {"left": "clamped"} | ({} if arch["closed"] else {"right": "pinned"})
    fill = {"type": "fill", "level": level, "unit_weight": 20, "uplift": False}
    return structure_of(model(arch=arch, supports=supports, load=[fill], output={"at": "left"}))


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([[0, 0], [0, 3], [4, 3], [4, 0], [0, 0]], "anticlockwise"),
        ([[0, 0], [4, 0], [4, -3], [0, -3], [0, 0]], "anticlockwise"),
        ([[0, 0], [5, 3], [10, 0]], "from right to left"),
        ([[0, 0], [5, -3], [10, 0]], "from right to left"),
    ],
)
def test_a_mirrored_axis_has_its_fill_on_the_wrong_face(points, words):
    assert buried(points).warnings == []
    (warning,) = buried([[-x, y] for x, y in points]).warnings
    assert words in warning


def test_a_fill_below_the_arch_gets_a_warning():
    (warning,) = buried([[0, 0], [5, 3], [10, 0]], level=0).warnings
    assert "no effect" in warning
    assert buried([[0, 0], [5, -3], [10, 0]], level=0).warnings == []


@pytest.mark.parametrize("text", ["point=2", "{ point = 2 }"])
def test_a_point_as_an_argument(text):
    assert find(buried([[0, 0], [3, 4], [18, 4]]), text) == pytest.approx(5 / 20)
