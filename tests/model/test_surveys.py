"""Surveys: files as people save them, smoothing, and points on a face."""

import copy
import math
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from helpers import model, tables
from scipy.spatial import KDTree

from arch_fenicsx import InputError, Model, analyse, read_model, save
from arch_fenicsx.analysis.messages.theory import deep_section
from arch_fenicsx.model.axis import corners, smoothing
from arch_fenicsx.model.model import structure_of
from arch_fenicsx.model.sections.outer_face import OuterFace
from arch_fenicsx.output.description.overview import overview
from arch_fenicsx.sweeps.model_file import sweep_model

POINTS = [(0, 0), (1.25, 1.125), (3, 2.05), (5, 2.5), (7.5, 1.75), (10, 0.25)]
DEAD = [{"type": "self-weight"}]
FILE = """
arch = { shape = "spline", points = "survey.csv", unit = "m" }
section = { shape = "rectangle", width = "1 m", depth = "0.5 m" }
material = { E = "5 GPa", nu = 0.2, unit_weight = "20 kN/m^3" }
supports = { left = "clamped", right = "clamped" }
load = [{ type = "self-weight" }]
"""


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows(pattern="{x},{y}", points=POINTS):
    return "".join(pattern.format(n=n, x=x, y=y) + "\n" for n, (x, y) in enumerate(points, 101))


def from_file(text, **keys):
    Path("survey.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return model(arch={"shape": "spline", "points": "survey.csv", **keys}, load=DEAD)


def circle(count, half_angle=90, noise=0.0, seed=0, radius=5):
    rng = np.random.default_rng(seed)
    angles = np.radians(np.linspace(-half_angle, half_angle, count))
    return radius * np.column_stack([np.sin(angles), np.cos(angles)]) + rng.normal(0, noise, (count, 2))


def spline(points, section=None, **keys):
    changes = {"section": section} if section else {}
    return structure_of(model(arch={"shape": "spline", "points": points, **keys}, load=DEAD, **changes))


SITE = [(x + 512_000, y + 87) for x, y in POINTS]
PLAN = "".join(f"{900 + 0.8 * x},{700 - 0.6 * x},{y}\n" for x, y in POINTS)
SAME_POINTS = {
    "plain": rows(),
    "title and header": "Mill Lane bridge\nJob,12,2024\n\nx,y\n" + rows() + "\nEnd of survey\n",
    "unknown header": "Bridge 7\nAbstand;Wert\n" + rows("{x};{y}"),
    "point numbers": rows("{n},{x},{y},soffit"),
    "names and a row of units": "Pt,Level,Chainage\n,m,m\n" + rows("{n},{y},{x}"),
    "spaces after commas": "no, x, y\n" + rows("{n}, {x}, {y}"),
    "notes in quotes": rows('{x},{y},"ring 2, 3 m in\nfrom the face"'),
    "decimal commas": rows("{x};{y}").replace(".", ","),
    "quoted decimal commas": rows('"{x}"|"{y}"').replace(".", ",").replace("|", ","),
    "tabs, in UTF-16": ("x\ty\n" + rows("{x}\t{y}")).replace("\n", "\r\n").encode("utf-16"),
    "spaces and comments": "# x (m)  y (m)\n# 3 4\n" + rows("  {x:8.3f} {y:8.3f}"),
    "site coordinates": rows(points=SITE),
    "thousands": rows("{x:,.3f};{y}", SITE),
    "from the right": rows(points=POINTS[::-1]),
    "repeated points": rows(points=np.repeat(POINTS, 2, axis=0)),
    "a constant y": "x,y,z\n" + rows("{x},4,{y}"),
    "oblique in plan": "Easting,Northing,Height\n" + PLAN,
    "x and y in plan": "X,Y,Z\n" + PLAN,
    "units in one column": "E,N,Level\n" + PLAN.replace("\n", " m\n"),
    "units in all cells": rows("{x} m, {y}m"),
    "units between spaces": rows("{x} m  {y} m"),
    "padded with NULs": rows("{x},{y},soffit\0"),
    "dates and times": rows("{x},{y},12.03.2026,10:32"),
}


@pytest.mark.parametrize("text", SAME_POINTS.values(), ids=SAME_POINTS)
def test_a_file_gives_the_axis_of_its_points(text):
    structure = structure_of(from_file(text))
    x, y, _, _ = structure.axis.at(structure.axis.marks)
    assert np.column_stack([x, y]) == pytest.approx(np.array(POINTS), abs=1e-9)
    assert structure.warnings == []


@pytest.mark.parametrize("columns", [["x", "Soffit"], [1, 3]])
def test_columns_are_chosen_by_name_or_number(columns):
    axis = structure_of(from_file("x,road,soffit (m)\n" + rows("{x},{n},{y}"), columns=columns)).axis
    assert axis.end == pytest.approx((10, 0.25))


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("x,y\n" + rows().replace("2.05", "2.O5"), {}, "line 4: column 2 holds '2.O5'"),
        ("x,y\n" + rows().replace("0,0", "#DIV/0!,0"), {}, "line 2: column 1 holds '#DIV/0!'"),
        (rows().replace("0,0", "0,"), {}, "line 1: column 2 is empty"),
        (rows().replace("2.05", "2,05"), {}, "line 3: this has more numbers than the 2 columns"),
        (rows("{x};{y}").replace("2.05", "2,05"), {}, "line 3: '2,05' has a decimal comma"),
        ("0;0\n850;600\n1.700;0\n", {}, "line 3: '1.700' is ambiguous"),
        ("x,y,z\n" + rows("{x},{n},{y}"), {}, "arch.columns.* 1 'x', 2 'y', 3 'z'"),
        ("".join(f"{x},{x * (6 - x)},{x * (6 - x) + 1}\n" for x in range(7)), {}, "not clear which columns"),
        (rows("{x} mm {y} mm"), {"unit": "m"}, "line 1: '0 mm' is in mm, but arch.unit is 'm'"),
        (rows("{x} m,{y} ft"), {}, "line 1: '0 ft' is in ft, but '0 m' in line 1 is in m"),
        ("E,N,Level\n" + PLAN.replace("\n", " OD\n"), {}, "line 2: column 'Level' holds '0 OD'"),
        ("E,N,Level\n" + rows("{x},{n},"), {}, "line 2: column 'Level' is empty"),
        (PLAN.replace("\n", "*\n"), {}, r"line 1: column 3 holds '0\*'"),
        ("E,N,Level\n" + rows("{x},{n},7"), {}, "'N' is a coordinate in plan.*never changes"),
        ("E,N,Level\n" + PLAN, {"columns": [1, 2]}, "the height must be 'Level'"),
        ("X,Y,Soffit\n" + PLAN, {}, "not clear which columns"),
        ("Pt,x,y\n" + rows("{n},{x},{y}") + "Mean,4.5,1.3", {}, "line 8: 'Mean' is no point"),
        (rows() + "26.75,7.675", {}, "line 7: these numbers are the sums"),
        (rows(points=[(0, 0), *SITE]), {}, "line 1: this lies far from all the other points"),
        (rows(points=[*POINTS, (2, 1.6)]), {}, "line 7: the points turn back"),
        (rows(points=[(4, 2), *POINTS]), {}, "line 1: the points turn back"),
        ("x,y\n" + rows(), {"columns": ["x", "z"]}, "asks for 'z'"),
        ("x (m),y (mm)\n" + rows(), {}, "line 1: the columns .* differ in their unit"),
        ("x_mm,y_mm\n" + rows(), {"unit": "m"}, "line 1: the column '._mm' is in mm, but arch.unit is 'm'"),
        (rows(points=[POINTS[i] for i in (0, 1, 3, 2, 4, 5)]), {}, "line [34]: the points turn back"),
        (rows(points=circle(1001)), {}, "1,001 points; the limit is 1,000, or 20,000"),
        (b"PK\x03\x04", {}, "workbook"),
        (b"1,2\n" * 1_300_000, {}, "5 MB"),
        ("x,y\n", {}, "no line holds two numbers"),
        (rows(), {"columns": [0, 1]}, "arch.columns: 0 must be a whole number"),
        (rows(), {"unit": "kN"}, "arch.unit: 'kN' is no unit of length"),
        (rows(), {"unit": "m"}, "has no unit, but arch.unit is 'm'"),
        (rows(), {"points": "other.csv"}, "arch.points: cannot read other.csv"),
        (rows(), {"points": POINTS, "columns": [1, 2]}, "arch.columns: it is only for a file"),
        (rows(), {"shape": "polygon", "accuracy": 0.01}, "arch.accuracy: the shape"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(text, keys, message):
    with pytest.raises(InputError, match=message):
        from_file(text, **keys)


def test_the_summary_names_the_columns_and_ends_that_differ_in_level():
    text = "Pt,Chainage,Road,Level,Cover\n" + rows("{n},{x},3.{n},{y},0.4 approx", POINTS[:4])
    summary = " ".join(overview(structure_of(from_file(text))))
    assert "x is from column 'Chainage', and y from 'Level'. Not used: 'Road', 'Cover'." in summary
    assert "The right end is 2.5 higher than the left." in summary


def test_a_mass_in_place_of_a_force_is_answered_with_tf():
    with pytest.raises(InputError, match="weight of a tonne write tf"):
        model(load=[{"type": "point", "at": "crown", "fy": "-11.5 t"}])


def test_half_a_plan_gets_a_warning():
    structure = structure_of(from_file(SAME_POINTS["oblique in plan"], columns=["Easting", "Height"]))
    assert "'Northing' changes along the arch too" in structure.warnings[0]


@pytest.mark.parametrize(("level", "count"), [(90.5, 1), (3.5, 0)])
def test_a_level_in_site_coordinates_gets_a_warning(level, count):
    fill = {"type": "fill", "level": level, "unit_weight": 19}
    structure = structure_of(model(arch={"shape": "polygon", "points": SITE}, load=[fill]))
    assert structure.axis.end == (10, 0.25)
    assert len([text for text in structure.warnings if "a height among the points" in text]) == count


def test_a_model_holds_the_points_of_the_file_beside_it():
    folder = Path("job")
    folder.mkdir()
    (folder / "survey.csv").write_text(rows(points=1000 * np.array(SITE)))
    (folder / "model.toml").write_text(FILE.replace(', unit = "m"', ""))
    with pytest.raises(InputError, match=r"arch\.unit: this is missing"):
        read_model(folder / "model.toml")
    (folder / "model.toml").write_text(FILE.replace('"m"', '"mm"'))
    read = read_model(folder / "model.toml")
    (folder / "survey.csv").unlink()
    for twin in (pickle.loads(pickle.dumps(read)), copy.deepcopy(read), Model(**dict(read))):
        assert twin.arch == read.arch
        assert structure_of(twin).axis.end == pytest.approx((10, 0.25))
    assert "lies at (512000000 mm, 87000 mm)" in " ".join(overview(structure_of(read)))


def test_a_sweep_notices_a_changed_survey():
    Path("job").mkdir()
    Path("job/survey.csv").write_text(rows())
    Path("job/wider.csv").write_text(rows(points=2 * np.array(POINTS)))
    Path("job/model.toml").write_text(FILE + '[sweep]\n"arch.points" = ["survey.csv", "wider.csv"]')
    arguments = Path("job/model.toml"), Path("table.csv"), False
    narrow, wide = sweep_model(*arguments)
    weights = [row["left.fy"] + row["right.fy"] for row in (narrow, wide)]
    assert weights[1] == pytest.approx(2 * weights[0])
    assert sweep_model(*arguments) == [narrow, wide]
    Path("job/wider.csv").write_text(rows(points=3 * np.array(POINTS)))
    with pytest.raises(InputError, match="saved work of another survey file"):
        sweep_model(*arguments)


@pytest.mark.parametrize(("count", "accuracy"), [(21, 0.005), (81, 0.05), (321, 0.004), (2000, 0.004)])
def test_a_noisy_semicircle_keeps_its_curvature_up_to_its_springings(count, accuracy):
    structure = spline(circle(count, noise=0.003), accuracy=accuracy)
    points = structure.axis.at(np.linspace(0, 1, 101))
    assert points.curvature == pytest.approx(0.2, rel=0.13)
    assert points.curvature[10:-10] == pytest.approx(0.2, rel=0.02)
    assert not structure.axis.overhangs
    assert structure.axis.slopes == pytest.approx((math.pi / 2, -math.pi / 2), abs=0.01)
    assert len(structure.axis.kinks) <= 3
    assert structure.warnings == []


@pytest.mark.parametrize(("half_angle", "overhangs"), [(90.3, False), (95, True)])
def test_only_an_overhang_within_the_accuracy_is_turned_upright(half_angle, overhangs):
    axis = spline(circle(41, half_angle, radius=4.75), accuracy=0.003, face="inner").axis
    assert axis.overhangs == overhangs
    x, y, _, _ = axis.at(np.linspace(0, 1, 101))
    radii = np.abs(x + 1j * y + axis.surveyed.origin)
    assert radii == pytest.approx(5, abs=0.001)
    assert radii[10:-10] == pytest.approx(5, abs=1e-6)


def test_a_generous_accuracy_does_not_make_a_circle_of_a_parabola():
    x = np.linspace(0, 20, 81)
    axis = spline(np.column_stack([x, x * (20 - x) / 20]), accuracy=0.05).axis
    fitted = axis.at(np.linspace(0, 1, 101))
    place = fitted.x + 1j * fitted.y + axis.surveyed.origin
    assert place.imag == pytest.approx(place.real * (20 - place.real) / 20, abs=0.005)


def test_the_accuracy_is_met_even_just_below_the_scatter():
    points = circle(321, noise=0.003)
    accuracy = 0.98 * np.std(np.hypot(*points.T))
    axis = spline(points, accuracy=accuracy).axis
    fitted = axis.at(np.linspace(0, 1, 100_001))
    on_curve = fitted.x + 1j * fitted.y + axis.surveyed.origin
    distances, _ = KDTree(np.column_stack([on_curve.real, on_curve.imag])).query(points)
    assert np.sqrt(np.mean(np.square(distances))) <= 1.001 * accuracy
    assert fitted.curvature == pytest.approx(0.2, rel=0.15)


def test_an_accuracy_far_below_the_scatter_is_answered_with_one_that_works():
    points = circle(321, noise=0.003)
    with pytest.raises(InputError, match=r"arch\.accuracy: no smooth curve") as refusal:
        spline(points, accuracy=0.001)
    advised = float(re.search(r"at least ([\d.]+)\.", str(refusal.value))[1])
    assert advised == pytest.approx(0.003, rel=0.15)
    assert spline(points, accuracy=advised).warnings == []
    (warning,) = spline(circle(81, 20, noise=0.003), accuracy=0.0023).warnings
    assert "follows the noise" in warning


@pytest.mark.parametrize("index", [0, 30])
def test_a_stray_point_is_named(index):
    points = circle(81, 60, noise=0.003)
    points[index] *= 1.02
    with pytest.raises(InputError, match=f"line {index + 2}: this point lies 0.(1|09)"):
        from_file("x,y\n" + rows(points=points), accuracy=0.004)
    (warning,) = spline(points, accuracy=0.015).warnings
    assert warning.startswith(f"arch.points[{index + 1}]: the spline misses this point")


def test_the_fit_is_made_once(monkeypatch):
    calls = []
    monkeypatch.setattr(corners, "smooth", lambda *given: calls.append(1) or smoothing.smooth(*given))
    structure = spline(circle(40, noise=0.003, seed=7), accuracy=0.005)
    structure_of(copy.deepcopy(structure.model))
    assert len(calls) == 1


@pytest.mark.parametrize(("face", "radius"), [("inner", 4.75), ("outer", 5.25)])
@pytest.mark.parametrize("keys", [{}, {"accuracy": 0.001}])
def test_points_on_a_face_give_the_arch_of_the_axis(face, radius, keys):
    structure = spline(circle(61, 60, radius=radius), face=face, **keys)
    found = analyse(structure.model)["default"]
    expected = analyse(model(arch={"radius": 5, "angle": 120}, load=DEAD))["default"]
    assert found.reactions["left"] == pytest.approx(expected.reactions["left"], rel=1e-5, abs=1e-9)
    assert found.equilibrium["relative"] < 1e-10
    assert structure.axis.surveyed.origin == pytest.approx(5 * np.exp(1j * math.radians(150)), abs=1e-5)


def test_a_depth_that_varies_keeps_the_surveyed_face():
    angles = np.linspace(math.pi, 0, 201)
    section = tables()["section"] | {
        "depth": [["left", 0.9], [{"arc": 0.2}, 0.6], ["crown", 0.4], ["right", 0.9]]
    }
    structure = spline(np.column_stack([6 * np.cos(angles), 3 * np.sin(angles)]), section, face="outer")
    face = OuterFace(structure.arch).at(np.linspace(0.01, 0.99, 200)) + structure.axis.surveyed.origin
    assert np.hypot(face.real / 6, face.imag / 3) == pytest.approx(1, abs=3e-4)
    crown = structure.axis.at(np.array(structure.axis.crown))
    assert complex(crown.x, crown.y) + structure.axis.surveyed.origin == pytest.approx(2.8j, abs=1e-6)
    assert structure.section.kinks[1:-1] == pytest.approx(structure.axis.corners, abs=1e-13)


@pytest.mark.parametrize(
    ("depth", "message"),
    [
        ([["left", 1], [3, 0.5]], r"section.depth\[2\]: 3 is a position on the axis"),
        ([["crown", 1], ["crown", 0.5]], r"section.depth\[2\]: .*no step"),
        (11, "no axis lies beside the outer face"),
    ],
)
def test_a_depth_that_gives_no_axis_is_refused(depth, message):
    with pytest.raises(InputError, match=message):
        spline(circle(21), tables()["section"] | {"depth": depth}, face="outer")


def test_noise_is_warned_of_and_smoothing_mends_the_utilisation():
    def utilisation(**arch):
        strength = {"compression": 5000, "radial": 100}
        return analyse(model(arch=arch, load=DEAD, strength=strength))["default"].utilisation["value"]

    points = circle(321, 60, noise=0.003)
    noisy = spline(points)
    (warning,) = noisy.warnings
    assert re.search(r"scatter by about 0\.003.*arch\.accuracy", warning)
    assert not list(deep_section(noisy))
    smoothed = utilisation(shape="spline", points=points, accuracy=0.004)
    assert smoothed == pytest.approx(utilisation(radius=5, angle=120), rel=0.02)


@pytest.mark.parametrize("count", [5, 21, 40, 200])
def test_clean_points_raise_no_alarm(count):
    u = np.linspace(0, 1, count)
    uneven = np.sort(np.random.default_rng(count).uniform(size=count))
    curves = [
        (-6 * np.cos(math.pi * u), 3 * np.sin(math.pi * u)),
        (10 * uneven, 8 * uneven * (1 - uneven)),
        (10 * u, 4 - np.abs(8 * u - 4)),
        (10 * u, 0.1 * np.sin(math.tau * u * count / 8) * 40 / count),
    ]
    for x, y in curves:
        assert spline(np.column_stack([x, y])).warnings == []


def test_the_report_shows_the_survey():
    points = circle(81, 60, noise=0.003) + np.array([2500, 80])
    save(analyse(from_file(rows(points=points), accuracy=0.004, face="inner")), "out")
    report = Path("out/report.html").read_text()
    assert Path("out/survey.png").exists()
    assert re.search(r"81 points of survey.csv, on the inner face.* by at most 0.00\d+, at line \d+", report)
    assert re.search(r"lies at \(2495.4\d+, 82.6\d+\)", report)
