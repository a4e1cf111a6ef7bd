"""A report prints no number with a program's exponent, and no list of points as running text."""

import base64
import io
import re

import numpy as np
import pytest
from PIL import Image

from arch_fenicsx import Model, analyse, save
from arch_fenicsx.model.model import structure_of
from arch_fenicsx.output.description.lists import list_tables
from arch_fenicsx.output.rounding import engineering, with_powers_of_ten

X = np.linspace(0, 20, 30).round(3).tolist()
SURVEYED = {
    "arch": {"shape": "spline", "points": [[f"{x} m", f"{x * (20 - x) / 25:.6f} m"] for x in X]},
    "section": {"shape": "rectangle", "width": "300 mm", "depth": [["left", "900 mm"], ["right", "700 mm"]]},
    "material": {"E": "30 GPa", "nu": 0.2, "alpha": "1e-5 / K"},
    "supports": {"left": "pinned", "right": "pinned"},
    "load": {"type": "point", "at": "5 m", "fy": "-10 kN"},
}


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (7.0151e9, "7.0151 × 10⁹"),
        (3.5e10, "35 × 10⁹"),
        (999_999.9, "1 × 10⁶"),
        (1234.56, "1234.6"),
        (0, "0"),
    ],
)
def test_a_constant_is_written_as_in_a_catalogue(value, text):
    assert engineering(value).replace("\xa0", " ") == text


def test_only_numbers_lose_their_exponent():
    text = with_powers_of_ten("Bridge 12E4, case2e-1: -2.47e-06 and 1e+12.")
    assert text.replace("\xa0", " ") == "Bridge 12E4, case2e-1: -2.47 × 10⁻⁶ and 1 × 10¹²."


def test_a_report_has_powers_of_ten_and_its_points_in_a_table(tmp_path):
    save(analyse(Model(**SURVEYED)), tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for picture in re.findall(r'base64,([^"]*)', page):
        Image.open(io.BytesIO(base64.b64decode(picture, validate=True))).verify()
    text = re.sub(r'src="[^"]*"', "", page).replace("\xa0", " ")
    assert not re.search(r"\de[+-]\d", text)
    assert "18.225 × 10⁹" in text  # 300 × 900³ / 12
    assert "[[" not in text
    assert all(f"<td>{x} m</td>" in text for x in X)


def test_a_long_list_keeps_both_its_ends_and_says_what_it_leaves_out():
    points, depths = list_tables(structure_of(Model(**SURVEYED)).model, 5)
    assert [column.head for column in points.columns] == ["no.", "1", "8", "15", "23", "30"]
    assert points.rows[0] == ["x", *(f"{X[index]} m" for index in (0, 7, 14, 22, 29))]
    assert "5 of 30" in points.notes[0]
    assert depths.rows == [["at", "left", "right"], ["depth", "900 mm", "700 mm"]]
