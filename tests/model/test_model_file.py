"""Model files as people write them."""

from pathlib import Path

import pytest
from helpers import EXAMPLES, ROOT, model, tables
from hypothesis import given, settings
from hypothesis import strategies as st

from arch_fenicsx import ArchError, InputError, Model, analyse, read_model
from arch_fenicsx.model import schema
from arch_fenicsx.model.reading.units import measure
from arch_fenicsx.model.reading.values import Table

TEXT = (
    (EXAMPLES / "footbridge.toml")
    .read_text()
    .replace("Footbridge", "Brücke")
    .replace("33 GPa", "33000 N/mm²")
)


def results(data):
    Path("model.toml").write_bytes(data)
    return [result.to_dict() for result in analyse(read_model("model.toml")).values()]


def shouted(text):
    """Capitals everywhere but in the values with units."""
    parts = text.split('"')
    return '"'.join(
        part if i % 2 and part[0] in "-0123456789" else part.upper() for i, part in enumerate(parts)
    )


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.replace("\n", "\r").encode(),
        shouted(TEXT).encode(),
        TEXT.replace('= "', '=\xa0"  ').replace('"\n', ' " \n').replace("span", '" span"').encode(),
        TEXT.replace('"-', '"−').encode(),
    ],
    ids=range(10),
)
def test_the_way_a_file_is_saved_does_not_matter(data):
    assert results(data) == results(TEXT.encode())


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("7m", "length", 7),
        ("1.200 mm", "length", 0.0012),
        ("−2.5 ft", "length", -0.762),
        ("3 Inches", "length", 0.0762),
        ("25 kN/m3", "weight per volume", 25e3),
        ("25 kN / m**3", "weight per volume", 25e3),
        ("25 kN·m⁻³", "weight per volume", 25e3),
        ("2.5 t/m³", "density", 2500),
        ("150 lb/ft^3", "density", 150 * 0.45359237 / 0.3048**3),
        ("30 N/mm²", "stress", 30e6),
        ("30 Mpa", "stress", 30e6),
        ("2 ksi", "stress", 2 * 4448.2216152605 / 0.0254**2),
        ("4 kip/ft", "force per length", 4 * 4448.2216152605 / 0.3048),
        ("4 KN/m", "force per length", 4e3),
        ("3 kNm", "moment", 3e3),
        ("3 Nm", "moment", 3),
        ("3 Nmm", "moment", 3e-3),
        ("3 MN.m", "moment", 3e6),
        ("3 kN m", "moment", 3e3),
        ("5 kNm/rad", "rotational stiffness", 5e3),
        ("5 kNm", "rotational stiffness", 5e3),
        ("12 cm4", "second moment of area", 12e-8),
        ("1e-5/°C", "thermal expansion coefficient", 1e-5),
        ("1e-5 1/K", "thermal expansion coefficient", 1e-5),
        ("1e−5 K^-1", "thermal expansion coefficient", 1e-5),
        ("12 µm/(m K)", "thermal expansion coefficient", 12e-6),
        ("20 degC", "temperature change", 20),
        ("36 °F", "temperature change", 20),
        ("30°", "angle", 30),
        ("100 gon", "angle", 90),
    ],
)
def test_units_as_typed(text, kind, value):
    assert measure(text, kind) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    "text",
    [
        *(
            "0,6 m",
            "1,200 mm",
            "1 200 mm",
            "1\u202f200 mm",
            "1'200 mm",
            "1.200.000 mm",
            "1_200 mm",
            "1½ in",
            "10³ mm",
        ),
        *(
            "5 m 6 cm",
            "9**9**9 m",
            "2*3 m",
            "1/2 m",
            "1 m + 1 m",
            "5 m/2",
            "m",
            "",
            "nan m",
            "1e999 m",
        ),
        *("5 kN", "5 MM", "5 furlong", "5 ms", "5 m/m*m"),
    ],
)
def test_a_doubtful_length_is_refused(text):
    with pytest.raises(InputError, match=r"^arch\.span: "):
        model(arch={"span": text, "rise": 1})


def point(**keys):
    return {"load": [{"type": "self-weight"}, {"type": "point", "at": 5, "fy": 1} | keys]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"arch": {"spam": 20, "rise": 4}}, "arch.spam: .*Did you mean 'span'"),
        ({"loads": []}, "loads: .*Did you mean 'load'"),
        ({"arch": {"span": 20, "SPAN": 21, "rise": 4}}, "arch.span: .*twice"),
        ({"arch": {"span": 20}}, "arch.rise: this is missing"),
        ({"arch": {"span": 20, "rise": 4, "radius": 9}}, "arch.radius: .*not both"),
        (
            {"arch": {"span": 20, "rise": 4, "shape": "gothic"}},
            "arch.shape: 'gothic'.*circular, parabolic, catenary",
        ),
        ({"arch": {"span": -20, "rise": 4}}, "arch.span: -20 must be positive"),
        ({"arch": {"span": True, "rise": 4}}, "arch.span: True"),
        ({"arch": {"span": 20, "rise": 4, "hinges": ["left"]}}, r"arch.hinges\[1\]: .*pinned"),
        ({"arch": {"span": "20 m", "rise": 4}}, "arch.rise: 4 has no unit"),
        (
            {"section": {"shape": "rectangle", "width": 1, "depth": "5 kN"}},
            "section.depth: '5 kN'.*a force, not a length",
        ),
        ({"section": {"shape": "tube", "diameter": 1, "wall": 0.6}}, "section.wall"),
        ({"section": {"shape": "circle", "diameter": [[9, 1], [3, 1]]}}, r"section.diameter\[2\]"),
        ({"section": {"area": 1, "inertia": 1}}, "section.shear_area: this is missing"),
        ({"material": {"nu": 0.2}}, "material.E: this is missing"),
        ({"material": {"E": 1e7}}, "material.nu: this is missing"),
        (
            {"material": {"E": 1e7, "nu": 0.2, "density": 2500}} | point(),
            "analysis.gravity: .*material.density",
        ),
        ({"material": {"E": 1e7, "nu": 0.2}} | point(), "material.unit_weight"),
        ({"supports": {"left": "pined", "right": "free"}}, "supports.left: 'pined'.*'pinned'"),
        ({"supports": {"left": "pinned"}}, "supports.right: this is missing"),
        ({"supports": {"left": {"type": "pinned", "kx": -1}, "right": "pinned"}}, "supports.left.kx"),
        (point(at=21), r"load\[2\].at: 21 is off the arch"),
        (point(at={"arc": 1.2}), r"load\[2\].at.arc"),
        (point(at="crwon"), "Did you mean 'crown'"),
        (point(fy=float("nan")), r"load\[2\].fy"),
        (point(fw=1), r"load\[2\].fw"),
        (point(moment=1) | {"arch": {"span": 20, "rise": 4, "hinges": [5]}}, r"load\[2\].moment: .*hinge"),
        ({"load": [{"typ": "point"}]}, "Did you mean 'type'"),
        (
            {"load": [{"type": "distributed", "direction": "y", "value": 1}]},
            r"load\[1\].per: this is missing",
        ),
        ({"load": [{"type": "temperature", "uniform": 1, "from": 9, "to": 3}]}, r"load\[1\].from"),
        ({"load": [{"type": "temperature", "uniform": 1, "from": "x"}]}, r"load\[1\].from: 'x'"),
        ({"load": [{"type": "self-weight"}] * 5001}, "load: .*limit is 5,000"),
        ({"load": [{"type": "self-weight", "case": str(i)} for i in range(201)]}, "limit of 200"),
        (
            {"load": [{"type": "point", "at": i / 100, "fy": 1, "case": i % 200} for i in range(2000)]},
            "limit of 300,000",
        ),
        ({"combinations": {"uls": {"defualt": 1}}}, "combinations.uls.defualt: .*no load case.*'default'"),
        ({"combinations": {"uls": {"traffic": 1}}}, "combinations.uls.traffic: .*no load case"),
        ({"combinations": {"default": {"default": 1}}}, "combinations.default"),
        ({"traffic": {"axles": [[0, -100]]}}, r"traffic.axles\[1\]\[2\]"),
        ({"analysis": {"tolerance": 0}}, "analysis.tolerance"),
    ],
)
def test_a_fault_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        model(**changes)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"[arch]\nspan = 32 m\n", r"(?s)line 2.*span = 32 m"),
        (b"", "empty"),
        (b"#" * 2_000_001, "too large"),
        (b"a = " + b"[" * 100_000, "nested"),
        (b"a." * 100_000 + b"a = 1", "nested"),
        (b"\x81\x8d\xff", "not a text file"),
        (b"self = 1", "self: there is no such key"),
    ],
    ids=range(7),
)
def test_a_bad_file_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        results(data)


def _slots(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from _slots(value[key])


ANYTHING = st.recursive(
    st.one_of(
        st.floats(),
        st.integers(),
        st.booleans(),
        st.text(max_size=8),
        st.sampled_from(["crown", "1 m", "free"]),
    ),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["arc", "type", "x"]), inner, max_size=2)
    ),
    max_leaves=4,
)


@settings(max_examples=300)
@given(st.integers(0, 1000), ANYTHING)
def test_any_value_anywhere_is_solved_or_refused(slot, value):
    data = tables(
        combinations={"uls": {"default": 1.5}}, traffic={"axles": [[0, 9]]}, output={"at": [3]}, title=""
    )
    slots = list(_slots(data))
    parent, key = slots[slot % len(slots)]
    parent[key] = value
    try:
        outcome = analyse(Model(**data))
    except ArchError as error:
        assert len(str(error)) > 10
    else:
        assert all(result.equilibrium["relative"] < 1e-8 for result in outcome.values())


def test_every_key_is_documented():
    page = (ROOT / "docs" / "model-file.md").read_text(encoding="utf-8")
    classes = [item for item in vars(schema).values() if isinstance(item, type) and issubclass(item, Table)]
    keys = {name.rstrip("_") for table in classes for name in table.model_fields}
    assert not [key for key in keys if f"`{key}`" not in page and f"[{key}]" not in page]
