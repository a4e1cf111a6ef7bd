"""Every CSV file that `save` writes: its name, its header, and its rows against statics or the JSON."""

import csv

import pytest
from pinned import THREE_HINGED, bridge_envelope, model_of, statics

from arch_fenicsx import analyse, influence, load_path, save

ALL = "all loads"
PLACE = ["x", "y", "s"]
FORCES = ["N", "V", "M"]
CURVES = [*PLACE, *FORCES, "ux", "uy", "rotation", "stress_outer", "stress_inner"]
CHECKED_CURVES = [*CURVES, "utilisation"]
LATERAL_FORCES = ["Vz", "T", "Mn"]
LATERAL = [*LATERAL_FORCES, "uz", "twist"]
REACTIONS = ["fx", "fy", "moment"]
RANGED = [*FORCES, "stress_outer", "stress_inner", "ux", "uy", "utilisation"]
BUCKLING = ["case", "mode", "factor", "note"]


def ranges(names, forces=(), places=()):
    """Return the columns of each quantity's range, such as M.min, M.min.case and M.min.with.N."""
    columns = []
    for name in names:
        beside = ["", ".case", *(f".with.{force}" for force in forces if force != name)]
        ends = ["min", "max"]
        if name == "utilisation":
            beside.append(".check")
            ends = ["max"]
        columns += [f"{name}.{end}{suffix}" for end in ends for suffix in [*beside, *places]]
    return columns


HEADERS = {
    "reactions": ["case", "support", *REACTIONS],
    "stations": ["case", "side", *CHECKED_CURVES],
    "deck": ["case", "side", *CHECKED_CURVES],
    "columns": ["case", "column", "side", *CHECKED_CURVES],
    "ties": ["case", "tie", "force", "stress"],
    "hangers": ["case", "hanger", "force", "stress"],
    "braces": ["case", "brace", "force", "torque"],
    "buckling": BUCKLING,
    "frequencies": ["mode", "frequency"],
    "lateral-stations": ["case", "side", *PLACE, *LATERAL],
    "lateral-buckling": BUCKLING,
    "lateral-frequencies": ["mode", "frequency"],
    "case-default": CHECKED_CURVES,
    "case-default.deck": CHECKED_CURVES,
    "case-default.lateral": [*PLACE, *LATERAL],
    "envelope": [*PLACE, *ranges(RANGED, FORCES)],
    "envelope-deck": [*PLACE, *ranges(RANGED, FORCES)],
    "envelope-lateral": [*PLACE, *ranges(LATERAL, LATERAL_FORCES)],
    "envelope-reactions": ["support", *ranges(REACTIONS, REACTIONS)],
    "envelope-columns": ["column", *ranges(RANGED, FORCES, [".x", ".s"])],
    "envelope-ties": ["tie", *ranges(["force", "stress"])],
    "envelope-hangers": ["hanger", *ranges(["force", "stress"])],
    "envelope-braces": ["brace", *ranges(["force", "torque"])],
    "envelope-buckling": BUCKLING,
    "envelope-lateral-buckling": BUCKLING,
    "units": ["column", "unit"],
}


def saved_tables(result, folder="out"):
    """Return the rows of each CSV file by its stem, with the numbers as floats."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text

    tables = {}
    for file in save(result, folder):
        if file.suffix == ".csv":
            rows = csv.DictReader(file.read_text(encoding="ascii").splitlines())
            tables[file.stem] = [{head: cell(text) for head, text in row.items()} for row in rows]
    return tables


def value_under(head, record):
    """Return what a column such as M.min.with.N names in a record of the JSON."""
    for key in head.split("."):
        record = record[key]
    return record["value"] if isinstance(record, dict) else record


def labelled(records, **labels):
    return [labels | record for record in records]


def numbered(kind, records, **labels):
    return [labels | {kind: number} | record for number, record in enumerate(records, 1)]


def named_supports(document):
    supports = document["reactions"] | {"support[1]": document["supports"][0]}
    return [{"support": name} | reactions for name, reactions in supports.items()]


def points(curves):
    return [dict(zip(curves, values, strict=True)) for values in zip(*curves.values(), strict=True)]


@pytest.fixture(scope="module")
def bridge_tables(tmp_path_factory):
    return saved_tables(bridge_envelope(), tmp_path_factory.mktemp("bridge"))


@pytest.fixture(scope="module")
def bridge_records():
    """Return what each file should hold, from the JSON and from the curves of the Python result."""
    envelope = bridge_envelope().to_dict()
    results = bridge_envelope().results.to_dict()
    result = bridge_envelope().results["default"]
    case = results["results"]["default"]
    lateral = case["lateral"]
    return {
        "reactions": labelled(named_supports(case), case="default"),
        "stations": labelled(case["stations"], case="default", side=""),
        "deck": labelled(case["deck"]["stations"], case="default", side=""),
        "columns": labelled(case["columns"][0]["stations"], case="default", column=1, side=""),
        "ties": numbered("tie", case["ties"], case="default"),
        "hangers": numbered("hanger", case["hangers"], case="default"),
        "braces": numbered("brace", lateral["braces"], case="default"),
        "buckling": numbered("mode", case["buckling"], case="default", note=""),
        "frequencies": numbered("mode", results["frequencies"]),
        "lateral-stations": labelled(lateral["stations"], case="default", side=""),
        "lateral-buckling": numbered("mode", lateral["buckling"], case="default", note=""),
        "lateral-frequencies": numbered("mode", results["lateral"]["frequencies"]),
        "case-default": points(result.along()),
        "case-default.deck": points(result.deck.along()),
        "case-default.lateral": points(result.lateral.along()),
        "envelope": envelope["along"],
        "envelope-deck": envelope["deck"]["along"],
        "envelope-lateral": envelope["lateral"]["along"],
        "envelope-reactions": named_supports(envelope),
        "envelope-columns": numbered("column", [envelope["columns"][0]["extremes"]]),
        "envelope-ties": numbered("tie", envelope["ties"]),
        "envelope-hangers": numbered("hanger", envelope["hangers"]),
        "envelope-braces": numbered("brace", envelope["lateral"]["braces"]),
        "envelope-buckling": numbered("mode", envelope["buckling"][ALL], case=ALL, note=""),
        "envelope-lateral-buckling": numbered(
            "mode", envelope["lateral"]["buckling"][ALL], case=ALL, note=""
        ),
    }


def test_the_envelope_of_a_bridge_has_these_files_and_headers(bridge_tables):
    assert {name: list(rows[0]) for name, rows in bridge_tables.items()} == HEADERS


@pytest.mark.parametrize("name", [name for name in HEADERS if name != "units"])
def test_a_file_holds_every_digit_of_the_result(bridge_tables, bridge_records, name):
    expected = [
        {head: value_under(head, record) for head in HEADERS[name]} for record in bridge_records[name]
    ]
    assert bridge_tables[name] == expected


def test_the_units_are_those_of_si(bridge_tables):
    columns = {
        "N": "N V Vz fx fy force",
        "N m": "M moment T Mn torque",
        "m": "x y s ux uy uz",
        "Pa": "stress stress_outer stress_inner stress_radial",
        "rad": "rotation twist",
        "N/m": "ground",
        "Hz": "frequency",
        1: "utilisation factor",
    }
    expected = {name: unit for unit, names in columns.items() for name in names.split()}
    assert {row["column"]: row["unit"] for row in bridge_tables["units"]} == expected


def test_the_files_of_an_arch_follow_statics():
    tables = saved_tables(analyse(model_of(THREE_HINGED)))
    assert set(tables) == {"case-default", "reactions", "stations", "units"}
    assert [list(row.values()) for row in tables["reactions"]] == [
        pytest.approx(["default", "left", 20e3, 30e3, 0], abs=0.1),
        pytest.approx(["default", "right", -20e3, 10e3, 0], abs=0.1),
    ]
    assert list(tables["stations"][0]) == ["case", "side", *CURVES]
    sides = {"just left": 5 - 1e-9, "just right": 5 + 1e-9, "": 15}
    for row, (side, x) in zip(tables["stations"], sides.items(), strict=True):
        expected = {"side": side, "x": x} | statics(x, 5, 40e3)
        assert {key: row[key] for key in expected} == pytest.approx(expected, abs=0.1)
    curves = tables["case-default"]
    assert list(curves[0]) == CURVES
    assert len(curves) > 200
    moments = [statics(row["x"], 5, 40e3)["M"] for row in curves]
    assert [row["M"] for row in curves] == pytest.approx(moments, abs=0.1)


def test_the_file_of_an_influence_line_follows_statics():
    tables = saved_tables(influence(model_of(THREE_HINGED), "H"))
    assert list(tables) == ["influence-left.fx"]
    rows = tables["influence-left.fx"]
    assert list(rows[0]) == ["x", "s", "value"]
    assert len(rows) > 200
    thrusts = [min(row["x"], 20 - row["x"]) / 10 for row in rows]
    assert [row["value"] for row in rows] == pytest.approx(thrusts, abs=1e-5)


def test_the_files_of_a_path_hold_its_states():
    path = load_path(model_of(THREE_HINGED), until=2)
    tables = saved_tables(path)
    assert set(tables) == {"path-default", "path-default.state", "units"}
    rows = tables["path-default"]
    assert list(rows[0]) == ["factor", "ux", "uy", "stable"]
    assert rows == labelled(points({"factor": path.factor, "ux": path.ux, "uy": path.uy}), stable="True")
    assert [rows[0]["factor"], rows[-1]["factor"]] == pytest.approx([0, 2])
    assert list(tables["path-default.state"][0]) == CURVES
    assert tables["path-default.state"] == points(path.state.along())
