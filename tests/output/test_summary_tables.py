"""Every table of the commands' summaries: its title, its head, and rows against statics or the JSON."""

import io
import re
import sys
from contextlib import redirect_stdout
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pytest
from pinned import BRIDGE, THREE_HINGED, bridge_envelope, model_of, statics

from arch_fenicsx import load_path
from arch_fenicsx.cli import main

FORCES = "N [kN] | V [kN] | M [kNm]"
LATERAL_FORCES = "Vz [kN] | T [kNm] | Mn [kNm]"
REACTIONS = "fx [kN] | fy [kN] | moment [kNm]"
EXTREMES = " | min | at x [m] | max | at x [m]"
DISPLACEMENTS = "at | x [m] | ux [mm] | uy [mm] | rotation [mrad]"
STRESSES = "at | x [m] | stress outer [MPa] | stress inner [MPa]"
RANGES = " | min | under | max | under"
COLUMNS = " | x [m] | N [kN] min | N [kN] max | M [kNm] min | M [kNm] max | V [kN] peak | utilisation"
BUCKLING = "mode | factor | mostly in"
FREQUENCIES = {
    "Natural frequencies in the plane": "mode | frequency [Hz] | period [s] | mostly in",
    "Natural frequencies out of the plane": "mode | frequency [Hz] | period [s] | mostly in",
}
ARCH_CASE = {
    "Reactions": f"support | {REACTIONS}",
    "Extremes": EXTREMES,
    "Forces at the stations": f"at | x [m] | {FORCES}",
    "Displacements at the stations": DISPLACEMENTS,
    "Stresses at the stations": STRESSES,
}
INFLUENCE = "influence --of V --at crown"
PATH = "path --until critical"
ALL = "all loads"


class Table(NamedTuple):
    head: list[str]
    rows: list[list[str]]

    def row(self, name):
        (found,) = [row[1:] for row in self.rows if row[0] == name]
        return found


def read_table(lines):
    """Split the lines at the gaps that all of them share. The notes below a table have no gaps."""
    rule = next(i for i, line in enumerate(lines) if line.startswith("---"))
    head = lines[:rule]
    body = [line for line in lines[rule + 1 :] if "  " in line]
    ink = "".join("#" if any(line[i : i + 1].strip() for line in head + body) else " " for i in range(80))
    spans = [slice(*match.span()) for match in re.finditer(r"#+( #+)*", ink)]
    return Table(
        [" ".join(line[span].strip() for line in head).strip() for span in spans],
        [[line[span].strip() for span in spans] for line in body],
    )


@cache
def summary(model, command):
    Path("model.toml").write_text(model, encoding="utf-8")
    arguments = ["arch-fenicsx", *command.split(), "model.toml"]
    with (
        mock.patch.object(sys, "argv", arguments),
        redirect_stdout(io.StringIO()) as output,
        pytest.raises(SystemExit) as stop,
    ):
        main()
    assert stop.value.code == 0
    return output.getvalue()


def tables(model, command):
    """Return the tables by their titles, in which a count of points or states is written as n."""
    blocks = [block.splitlines() for block in summary(model, command).split("\n\n") if "\n---" in block]
    return {re.sub(r"\(\d+ of \d+", "(n of n", lines[0]): read_table(lines[1:]) for lines in blocks}


def assert_heads(found, expected):
    """A head may wrap anywhere, so its spaces do not count."""
    assert list(found) == list(expected)
    for title, head in expected.items():
        assert "|".join(found[title].head).replace(" ", "") == head.replace(" ", ""), title


def assert_cells(cells, expected):
    """A number may be off by one in its last decimal, and by no more than 0.01."""
    for cell, value in zip(cells, expected, strict=True):
        if isinstance(value, str):
            assert cell == value
        else:
            decimals = max(2, len(cell.partition(".")[2]))
            assert float(cell) == pytest.approx(value, abs=10**-decimals), cells


def kilo(values, names):
    return [values[name] / 1e3 for name in names.split()]


def test_the_tables_of_an_arch_follow_statics():
    found = tables(THREE_HINGED, "solve")
    assert_heads(found, ARCH_CASE)
    assert "\nLoad case: default\n" in summary(THREE_HINGED, "solve")
    assert found["Reactions"].rows == [["left", "20", "30", "0"], ["right", "-20", "10", "0"]]
    assert [row[0] for row in found["Extremes"].rows] == [
        *("N [kN]", "V [kN]", "M [kNm]", "ux [mm]", "uy [mm]", "rotation [mrad]"),
        *("stress outer [MPa]", "stress inner [MPa]"),
    ]
    assert_cells(found["Extremes"].row("M [kNm]"), [-25, 15, 75, 5])
    for place, x in {"5 m, just left": 5 - 1e-9, "5 m, just right": 5 + 1e-9, "15 m": 15}.items():
        forces = statics(x, 5, 40)
        assert_cells(found["Forces at the stations"].row(place), [x, *forces.values()])
        mean = forces["N"] / 0.1 / 1e3
        bending = forces["M"] * 0.25 / 0.002 / 1e3
        assert_cells(found["Stresses at the stations"].row(place), [x, mean - bending, mean + bending])
    assert [row[0] for row in found["Displacements at the stations"].rows] == ["5 m", "15 m"]


def test_the_tables_of_an_envelope_follow_statics():
    found = tables(THREE_HINGED, "envelope")
    at_a_station = f" | value | {FORCES} | under"
    assert_heads(
        found,
        {
            "Extremes over the whole arch": f" | value | x [m] | {FORCES} | under",
            "Where the traffic stands for the extremes": " | axles at x [m]",
            "Reactions, left": f" | value | {REACTIONS} | under",
            "Reactions, right": f" | value | {REACTIONS} | under",
            "At 5 m (x = 5 m), just left": at_a_station,
            "At 5 m (x = 5 m), just right": at_a_station,
            "At 15 m (x = 15 m)": at_a_station,
        },
    )
    # The axle at the crown adds 10 kN of thrust, 5 kN at each support and -12.5 kNm at the quarter points.
    forces = [statics(15, 5, 40)[name] + statics(15, 10, 10)[name] for name in ("N", "V", "M")]
    assert_cells(found["Extremes over the whole arch"].row("M [kNm] min"), [-37.5, 15, *forces, ALL])
    assert_cells(found["Where the traffic stands for the extremes"].row("M [kNm] min"), [10])
    assert_cells(found["At 15 m (x = 15 m)"].row("M [kNm] min"), [-37.5, *forces, ALL])
    assert_cells(found["Reactions, left"].row("fx [kN] max"), [30, 30, 35, 0, ALL])
    assert_cells(found["Reactions, right"].row("fy [kN] max"), [20, -20, 20, 0, ALL])
    for side, x in {"left": 5 - 1e-9, "right": 5 + 1e-9}.items():
        forces = statics(x, 5, 40)
        row = found[f"At 5 m (x = 5 m), just {side}"].row("N [kN] max")
        assert_cells(row, [forces["N"], *forces.values(), ALL])


def test_the_table_of_an_influence_line_follows_statics():
    found = tables(THREE_HINGED, INFLUENCE)
    assert_heads(found, {"A unit downward force at x (n of n points)": "x [m] | V [kN per kN] | "})
    assert "\nInfluence line of V at x = 10 m\n" in summary(THREE_HINGED, INFLUENCE)
    expected = [[x, -x / 20, ""] for x in range(10)]
    expected += [[10, -0.5, "just left, least"], [10, 0.5, "just right, greatest"]]
    expected += [[x, 1 - x / 20, ""] for x in range(11, 21)]
    (table,) = found.values()
    for cells, values in zip(table.rows, expected, strict=True):
        assert_cells(cells, values)


def test_the_tables_of_a_path_run_from_rest_to_the_critical_point():
    found = tables(THREE_HINGED, PATH)
    title = "The factor on the loads, and the displacement (n of n states)"
    assert_heads(found, ARCH_CASE | {title: "factor | ux [mm] | uy [mm] | "})
    assert "\nLoad path of default, at x = 10 m\n" in summary(THREE_HINGED, PATH)
    path = load_path(model_of(THREE_HINGED), until="critical")
    first, *_, last = found[title].rows
    assert first == ["0", "0", "0", "stable"]
    assert last[3] == "limit point"
    critical = [path.critical["factor"], 1e3 * path.ux[-1], 1e3 * path.uy[-1]]
    assert list(map(float, last[:3])) == pytest.approx(critical, rel=1e-4)
    assert f"\nAt the critical point: {last[0]} times default\n" in summary(THREE_HINGED, PATH)
    lift = sum(float(row[2]) for row in found["Reactions"].rows)
    assert lift == pytest.approx(40 * critical[0], rel=1e-4)


def test_a_bridge_has_these_tables():
    expected = {
        "Reactions": f"support | {REACTIONS}",
        "Ties, tension positive": " | force [kN] | stress [MPa]",
        "Hangers, tension positive": " | force [kN] | stress [MPa]",
    }
    for member in ("arch", "deck"):
        expected[f"Extremes, {member}"] = EXTREMES
        expected[f"Forces at the stations, {member}"] = f"at | x [m] | {FORCES}"
        expected[f"Displacements at the stations, {member}"] = DISPLACEMENTS
        expected[f"Stresses at the stations, {member}"] = f"{STRESSES} | utilisation"
    expected |= {
        "Columns": COLUMNS,
        "Buckling factors in the plane": BUCKLING,
        "Extremes out of the plane": EXTREMES,
        "Out of the plane at the stations": f"at | x [m] | {LATERAL_FORCES} | uz [mm] | twist [mrad]",
        "Braces, on the arch": "brace | force [kN] | torque [kNm]",
        "Columns out of the plane: the largest sizes": f" | {LATERAL_FORCES}",
        "Buckling factors out of the plane": BUCKLING,
    }
    assert_heads(tables(BRIDGE, "solve"), expected | FREQUENCIES)


def test_the_members_of_a_bridge_show_the_values_of_the_json():
    found = tables(BRIDGE, "solve")
    case = bridge_envelope().results["default"].to_dict()
    assert sum(float(row[2]) for row in found["Reactions"].rows) == pytest.approx(10 * 24, abs=0.02)
    assert_cells(found["Reactions"].row("support[1]"), kilo(case["supports"][0], "fx fy moment"))
    for kind, area in {"tie": 500, "hanger": 2000}.items():
        force = case[f"{kind}s"][0]["force"]
        assert_cells(
            found[f"{kind.title()}s, tension positive"].row(f"{kind}[1]"), [force / 1e3, force / area]
        )
    for name, member, place in [("arch", case, "8 m"), ("deck", case["deck"], "6 m")]:
        least, greatest = member["extremes"]["M"].values()
        row = [least["value"] / 1e3, least["x"], greatest["value"] / 1e3, greatest["x"]]
        assert_cells(found[f"Extremes, {name}"].row("M [kNm]"), row)
        (station,) = member["stations"]
        rows = {
            "Forces": kilo(station, "N V M"),
            "Displacements": [1e3 * station[key] for key in ("ux", "uy", "rotation")],
            "Stresses": [
                station["stress_outer"] / 1e6,
                station["stress_inner"] / 1e6,
                station["utilisation"],
            ],
        }
        for title, row in rows.items():
            assert_cells(found[f"{title} at the stations, {name}"].row(place), [station["x"], *row])
    column = case["columns"][0]["extremes"]
    ends = [column[name][end]["value"] / 1e3 for name in "NM" for end in ("min", "max")]
    shear = abs(column["V"]["max"]["value"]) / 1e3
    assert_cells(found["Columns"].rows[0][1:], [1, *ends, shear, column["utilisation"]["max"]["value"]])


def test_the_modes_and_the_lateral_tables_show_the_values_of_the_json():
    found = tables(BRIDGE, "solve")
    document = bridge_envelope().results.to_dict()
    case = document["results"]["default"]
    lateral = case["lateral"]
    for plane, loaded, whole in [("in", case, document), ("out of", lateral, document["lateral"])]:
        factor = loaded["buckling"][0]["factor"]
        assert_cells(found[f"Buckling factors {plane} the plane"].row("1"), [factor, "arch"])
        frequency = whole["frequencies"][0]["frequency"]
        assert_cells(
            found[f"Natural frequencies {plane} the plane"].row("1"), [frequency, 1 / frequency, "arch"]
        )
    least, greatest = lateral["extremes"]["Mn"].values()
    row = [least["value"] / 1e3, least["x"], greatest["value"] / 1e3, greatest["x"]]
    assert_cells(found["Extremes out of the plane"].row("Mn [kNm]"), row)
    (station,) = lateral["stations"]
    row = [8, *kilo(station, "Vz T Mn"), 1e3 * station["uz"], 1e3 * station["twist"]]
    assert_cells(found["Out of the plane at the stations"].row("8 m"), row)
    assert_cells(
        found["Braces, on the arch"].row("1 at x = 12 m"), kilo(lateral["braces"][0], "force torque")
    )
    column = lateral["columns"][0]["extremes"]
    peaks = [max(abs(end["value"]) for end in column[name].values()) / 1e3 for name in ("Vz", "T", "Mn")]
    assert_cells(found["Columns out of the plane: the largest sizes"].row("column[1]"), peaks)


def test_the_envelope_of_a_bridge_has_these_tables():
    expected = {
        "Extremes over the whole arch": f" | value | x [m] | {FORCES} | under",
        "Extremes over the whole deck": f" | value | x [m] | {FORCES} | under",
        "Extremes out of the plane": f" | value | x [m] | {LATERAL_FORCES} | under",
        "Reactions, left": f" | value | {REACTIONS} | under",
        "Reactions, right": f" | value | {REACTIONS} | under",
        "Reactions, support[1]": f" | value | {REACTIONS} | under",
        "Ties, tension positive": RANGES,
        "Hangers, tension positive": " | force [kN] min | under | force [kN] max | under | stress [MPa] max",
        "Columns": COLUMNS,
        "Columns: the greatest utilisation, with its forces": f" | utilisation | {FORCES} | under",
        "At 8 m (x = 8 m) on the arch": f" | value | {FORCES} | under",
        "At 6 m (x = 6 m) on the deck": f" | value | {FORCES} | under",
        "Buckling factors of all loads": BUCKLING,
        "Braces, on the arch": RANGES,
        "Columns out of the plane": RANGES,
        "Buckling factors of all loads out of the plane": BUCKLING,
    }
    assert_heads(tables(BRIDGE, "envelope"), expected | FREQUENCIES)


def test_the_envelope_of_a_bridge_shows_the_values_of_the_json():
    found = tables(BRIDGE, "envelope")
    document = bridge_envelope().to_dict()
    lateral = document["lateral"]

    def both_ends(ends):
        return [ends["min"]["value"] / 1e3, ALL, ends["max"]["value"] / 1e3, ALL]

    for title, member, names in [
        ("Extremes over the whole arch", document, "N V M"),
        ("Extremes over the whole deck", document["deck"], "N V M"),
        ("Extremes out of the plane", lateral, "Vz T Mn"),
    ]:
        *others, moment = names.split()
        least = member["extremes"][moment]["min"]
        value = least["value"] / 1e3
        row = [value, least["x"], *kilo(least["with"], " ".join(others)), value, ALL]
        assert_cells(found[title].row(f"{moment} [kNm] min"), row)
    least = document["deck"]["stations"][0]["M"]["min"]
    row = [least["value"] / 1e3, *kilo(least["with"], "N V"), least["value"] / 1e3, ALL]
    assert_cells(found["At 6 m (x = 6 m) on the deck"].row("M [kNm] min"), row)
    lift = document["supports"][0]["fy"]["max"]["value"] / 1e3
    assert_cells(found["Reactions, support[1]"].row("fy [kN] max"), [lift, 0, lift, 0, ALL])
    tie = document["ties"][0]
    assert_cells(found["Ties, tension positive"].row("tie[1] force [kN]"), both_ends(tie["force"]))
    hanger = document["hangers"][0]
    row = [*both_ends(hanger["force"]), hanger["stress"]["max"]["value"] / 1e6]
    assert_cells(found["Hangers, tension positive"].row("hanger[1]"), row)
    worst = document["columns"][0]["extremes"]["utilisation"]["max"]
    row = [worst["value"], *kilo(worst["with"], "N V M"), ALL]
    assert_cells(found["Columns: the greatest utilisation, with its forces"].row("column[1]"), row)
    brace = lateral["braces"][0]
    assert_cells(found["Braces, on the arch"].row("1 at x = 12 m force [kN]"), both_ends(brace["force"]))
    column = lateral["columns"][0]["extremes"]
    assert_cells(found["Columns out of the plane"].row("column[1] Mn [kNm]"), both_ends(column["Mn"]))
    for words, plane in {"": document, " out of the plane": lateral}.items():
        factor = plane["buckling"][ALL][0]["factor"]
        assert_cells(found[f"Buckling factors of all loads{words}"].row("1"), [factor, "arch"])
