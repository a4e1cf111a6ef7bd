"""Buckling, vibration, second order, load paths, ties and ground, as people and programs read them."""

import json
import math
import re
import sys
from pathlib import Path

import meshio
import numpy as np
import pandas as pd
import pytest
from helpers import REFERENCE, example, model
from test_diagrams import assert_legible, labels

from arch_fenicsx import (
    InputError,
    Model,
    analyse,
    cli,
    envelope,
    influence,
    load_path,
    plot,
    read_model,
    save,
)
from arch_fenicsx.output.diagrams.drawing.style import BLUE, INK, RED
from arch_fenicsx.output.diagrams.structure.ground import EARTH
from arch_fenicsx.output.terminal import show

SNAP = REFERENCE / "paths" / "shallow-snap.toml"


@pytest.fixture
def summary(capsys):
    def text(result):
        show(result)
        printed = capsys.readouterr().out
        assert max(map(len, printed.splitlines())) <= 80
        return " ".join(printed.split())

    return text


def column(force=-1, **analysis):
    """Euler's load is π²/4, and the first frequency π/8."""
    return model(
        arch={"span": 2, "rise": 0},
        section={"area": 1, "inertia": 1},
        material={"E": 1, "density": 1},
        supports={"left": "pinned", "right": "roller"},
        load=[{"type": "point", "at": "right", "fx": force}],
        analysis={"theory": "bending-only"} | analysis,
    )


def drawn(figure, colour, style="-"):
    """The points of the lines of one colour and style, as x + iy."""
    lines = [line for line in figure.axes[0].lines if line.get_color() == colour]
    lines = [line for line in lines if line.get_linestyle() == style and line.get_marker() == "None"]
    points = np.concatenate([line.get_xydata() @ [1, 1j] for line in lines])
    return points[np.isfinite(points)]


def test_factors_frequencies_and_modes(summary):
    results = analyse(column(buckling=2, frequencies=2))
    text = summary(results)
    assert "1 2.4674 2 9.8696 Critical axial force: -2.4674" in text and "1 0.3927 2.5465" in text
    assert "Its buckling length is 2. Buckling out of the plane is not checked." in text

    for figure, waves in ((plot(results, "buckling"), 1), (plot(results, "frequency[2]"), 2)):
        shape = drawn(figure, BLUE)
        sine = np.abs(np.sin(waves * np.pi * shape.real / 2))
        assert np.abs(shape.imag) / np.abs(shape.imag).max() == pytest.approx(sine, abs=1e-6)
    with pytest.raises(InputError, match=r"analysis\.buckling"):
        plot(analyse(column()), "buckling")

    save(results, "out")
    assert list(pd.read_csv("out/buckling.csv").factor) == pytest.approx([math.pi**2 / 4, math.pi**2])
    assert list(pd.read_csv("out/frequencies.csv").frequency) == pytest.approx([math.pi / 8, math.pi / 2])
    for file, name in (("case-default", "buckling_1"), ("frequencies", "frequency_1")):
        mesh = meshio.read(f"out/{file}.vtu")
        assert mesh.point_data[name][:, 1] == pytest.approx(np.sin(np.pi * mesh.points[:, 0] / 2), abs=1e-6)
    report = Path("out/report.html").read_text()
    assert "2.4674, the least" in report.partition('id="model"')[0]
    assert "Diagram: buckling[2]" in report and "Diagram: frequency[2]" in report


@pytest.mark.parametrize(
    ("force", "analysis", "finding"),
    [
        (-0.1, {}, "At least 10"),
        (-1, {}, "2.47, the least, under 'default'"),
        (-1e6, {}, "2.47e-06, the least"),
        (1, {"buckling": 1}, "None"),
        (-1, {"order": 2}, "Not asked for"),
    ],
)
def test_what_is_said_of_the_buckling_factor(summary, force, analysis, finding):
    for analyser in (analyse, envelope):
        assert f"Buckling factor: {finding}" in summary(analyser(column(force, **analysis)))


def test_a_check_that_failed_is_not_taken_for_a_safe_arch(summary, monkeypatch):
    monkeypatch.setattr("arch_fenicsx.analysis.stability.check.buckle", lambda *_: 1 / 0)
    assert "Buckling factor: It could not be checked" in summary(analyse(column()))


def test_second_order_is_said_with_the_sign_of_the_imperfection(summary):
    roof = Model(**example("slender-roof") | {"analysis": {"order": 2, "imperfection": "60 mm"}})
    found, linear = envelope(roof), analyse(Model(**example("slender-roof")))
    ratio = found.extremes["M"]["max"]["value"] / linear["uls"].extremes["M"]["max"]["value"]
    sign = "+" if found.results["uls"].imperfection > 0 else "-"
    assert f"{ratio:.4g} times the linear one. Imperfection: {sign}60 mm" in summary(found.results)
    assert re.search(rf"M \[kNm\] max [-\d. ]+ uls \([{sign}]\)", summary(found))


def test_large_displacements_are_drawn_to_scale():
    """A force along a cantilever's tip: the line of thrust is that force's line, through the moved tip."""
    tip = [{"type": "point", "at": "right", "fx": -2e3, "fy": -2e2}]
    beam = model(
        arch={"span": 10, "rise": 0},
        section={"shape": "rectangle", "width": 1, "depth": 0.4},
        supports={"left": "clamped", "right": "free"},
        load=tip,
        analysis={"order": 2},
    )
    result = analyse(beam)["default"]
    end = result.at("right")
    moved_tip = complex(10 + end["ux"], end["uy"])
    assert drawn(plot(result, "deflection"), BLUE)[-1] == pytest.approx(moved_tip)
    line = drawn(plot(result, "thrust"), RED)
    assert len(line) > 100 and ((line - moved_tip) / (-2e3 - 2e2j)).imag * 2e3 == pytest.approx(0, abs=1e-6)


def test_the_path_command(monkeypatch, capsys, summary):
    arguments = ["path", SNAP, "--until", "critical", "--at", "arc=0.5", "--json", "--out", "out"]
    monkeypatch.setattr(sys, "argv", ["arch-fenicsx", *map(str, arguments)])
    with pytest.raises(SystemExit) as stop:
        cli.main()
    document = json.loads(capsys.readouterr().out)
    assert stop.value.code == 0 and document == json.loads(Path("out/path-default.json").read_text())
    table = pd.read_csv("out/path-default.csv")
    assert table.stable.all() and table.factor.iloc[-1] == pytest.approx(document["critical"]["factor"])

    path = load_path(read_model(SNAP))
    assert "a limit point at the factor 3.739." in summary(path)
    figure = plot(path)
    assert_legible(figure)
    assert labels(figure, RED) == ["limit point: 3.739"]
    unstable = (-path.uy + 1j * path.factor)[~path.stable]
    assert np.isin(unstable, drawn(figure, BLUE, "--")).all()
    assert not np.isin(unstable, drawn(figure, BLUE)).any()


def test_a_tie_is_in_the_tables_the_pictures_and_the_files(summary):
    """By statics, the tie takes 10 × 6 / (2 × 4) = 7.5."""
    tied = model(
        arch={"span": 20, "rise": 4, "hinges": ["crown"]},
        supports={"left": "pinned", "right": "roller"},
        tie=[{"area": 0.01}],
    )
    found = envelope(tied)
    assert "tie[1] 7.5 750" in summary(found.results)
    assert "tie[1] force 7.5 all loads 7.5 all loads" in summary(found)
    assert "tie[1]: 7.5" in labels(plot(found.results, "loads"))
    line = influence(tied, "tie[1]")
    assert "10 1.25 greatest" in summary(line)
    assert Path("out/influence-tie-1.png") in save(line, "out")
    save(found, "out")
    assert pd.read_csv("out/ties.csv").force[0] == pytest.approx(7.5)
    assert pd.read_csv("out/envelope-ties.csv")["stress.max"][0] == pytest.approx(750)


@pytest.mark.parametrize(("side", "sign"), [("outer", 1), ("inner", -1), ("both", 1)])
def test_the_ground_is_drawn_on_its_side(side, sign):
    figure = plot(model(arch={"span": 20, "rise": 10}, bedding=[{"normal": 1e3, "side": side}]))
    assert (sign * (np.abs(drawn(figure, EARTH) - 10) - 10) > 0).all()


def test_a_frame_s_diagram_returns_to_its_corners():
    """Under an end moment nothing jumps at the corner, and M is drawn on both members all the same."""
    frame = model(
        arch={"shape": "polygon", "points": [[0, 0], [0, 10], [10, 10]]},
        supports={"left": "clamped", "right": "free"},
        load=[{"type": "point", "at": "right", "moment": -1}],
    )
    outline = drawn(plot(analyse(frame), "M"), INK)
    for point in (-1.3 + 10j, 11.3j):
        assert np.abs(outline - point).min() < 1e-6


@pytest.mark.parametrize("name", ["lining", "culvert", "tudor"])
def test_other_structures_are_legible(name, summary):
    results = analyse(read_model(REFERENCE / "structures" / f"{name}.toml"))
    for diagram in ("loads", "M", "stress_radial", "thrust" if name == "tudor" else "ground"):
        assert_legible(plot(results, diagram))
    assert ("Right support" in summary(results)) == (name != "lining")


@pytest.mark.parametrize(
    "arch",
    [
        {"shape": "polygon", "points": [[0, 0], ["0 m", "10 ft"], ["20 ft", "0 ft"]]},
        {"shape": "arcs", "arcs": [["30 ft", 90]]},
    ],
)
def test_us_units_follow_any_axis(arch, summary):
    tables = example("sweep") | {"arch": arch, "load": [{"type": "self-weight"}]}
    assert "M [kip-ft]" in summary(analyse(Model(**tables)))


@pytest.mark.parametrize("name", ["culvert", "tied-roof", "tudor-frame"])
def test_an_example_gives_no_warning(name):
    assert analyse(Model(**example(name))).warnings == []
