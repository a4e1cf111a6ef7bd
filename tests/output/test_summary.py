"""The summary in a terminal: its words, its width and its digits."""

import re

import pytest
from helpers import example, model
from rich.cells import cell_len

from arch_fenicsx import Model, analyse, envelope, influence
from arch_fenicsx.output.rounding import Rounding
from arch_fenicsx.output.terminal import show


@pytest.fixture
def summary(capsys):
    def text(result):
        show(result)
        return capsys.readouterr().out

    return text


@pytest.mark.parametrize(
    ("support", "words"),
    [
        ("pinned", "pinned: holds x and y; leaves rotation free."),
        ("free", "free: leaves x, y and rotation free."),
        (
            "sliding",
            "sliding: holds movement across the axis and rotation; leaves movement along the axis free.",
        ),
        ({"type": "roller", "kx": 5}, "roller: holds y; has a spring against x; leaves rotation free."),
        ({"type": "clamped", "ky": 0}, "clamped: holds x and rotation; leaves y free."),
        (
            {"type": "roller", "angle": 30},
            "roller: holds movement at 120° to x; leaves movement at 30° to x and",
        ),
    ],
)
def test_it_says_what_a_support_holds(summary, support, words):
    text = summary(analyse(model(supports={"left": "clamped", "right": support})))
    assert f"Right support, {words}" in " ".join(text.split())


@pytest.mark.parametrize("name", ["a name of many words " * 9, "橋" * 100], ids=["words", "wide"])
def test_it_fits_80_columns(summary, name, few_sections):
    arch = model(
        title=name * 4,
        load=[{"type": "point", "at": {"arc": 1 / 3}, "fy": -1.23456e12, "case": name}],
        combinations={name[1:]: {name: 1.35, "traffic": 1.5}},
        traffic={"axles": [[0.37 * i, 1e11] for i in range(12)], "lane": 1e9},
        output={"at": [{"arc": 1 / 3}]},
    )
    found = envelope(arch)
    for result in (found.results, influence(arch, "V", "crown"), found):
        text = summary(result)
        assert max(map(cell_len, text.splitlines())) <= 80
    assert f"{found.extremes['M']['max']['value']:.5g}" in text.split()


def test_a_quantity_has_the_digits_of_its_largest_value(summary):
    text = summary(analyse(Model(**example("footbridge"))))
    assert re.search(r"ux \[mm\] +0 +0\.002 +1\.9429 ", text)  # the least is -4.9e-07
    assert re.search(r"8 m +8 +-278\.63 +-0\.147 +1\.775\n", text)
    assert not re.search(r"\de-|-0\s", re.sub("Error estimate.*", "", text))


@pytest.mark.parametrize(
    ("largest", "value", "text"),
    [
        (12.345678, -0.0004, "0"),
        (12.345678, 0.12345, "0.123"),
        (1234567.8, 1200.4, "1200"),
        (0.00123456, 0.00000126, "0.0000013"),
        (1.23456e-7, 1.23456e-9, "1.23e-09"),
        (1.23456e-7, -1e-13, "0"),
        (1.23456e12, 1.23456e10, "1.23e+10"),
        (0, 0, "0"),
    ],
)
def test_rounding(largest, value, text):
    assert Rounding(largest)(value) == text


def test_it_says_where_the_traffic_stands(summary):
    found = envelope(model(traffic={"axles": [[0, 10], [2, 10]]}))
    extremes = found.record.in_plane.arch.extremes
    greatest = extremes["M"].max
    traffic = greatest.cause.traffic._replace(axles=(-0.5, 1.5), lane=((0, 8.12345), (15, 20)))
    extremes["M"] = extremes["M"]._replace(
        max=greatest._replace(cause=greatest.cause._replace(traffic=traffic))
    )
    text = summary(found)
    assert re.search(r"M max +off, 1\.5 +0 to 8\.123, 15 to 20\n", text)
    assert "traffic" not in summary(envelope(model()))
