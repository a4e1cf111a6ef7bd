"""Any axis, ties and bedding: reference values, closed forms, and seeded random structures."""

import json
import tomllib

import numpy as np
import pytest
from helpers import REFERENCE, model, tables

from arch_fenicsx import InputError, MechanismError, Model, analyse, envelope, influence, read_model

FILES = sorted((REFERENCE / "structures").glob("*.toml"))
ROLLER = {"left": "pinned", "right": "roller"}
EVEN = {"type": "distributed", "direction": "y", "per": "projection", "value": -3}
seeds = pytest.mark.parametrize("seed", range(16))


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_reference_structures(file):
    expected, result = json.loads(file.with_suffix(".json").read_text()), analyse(read_model(file))["default"]
    force = max(abs(station["N"]) for station in expected["stations"])
    for side, end in expected["reactions"].items():
        assert result.reactions[side] == pytest.approx(end, abs=1e-8 * force)
    for name in expected["stations"][0]:
        values = [station[name] for station in expected["stations"]]
        assert [row[name] for row in result.stations] == pytest.approx(
            values, abs=1e-8 * np.abs(values).max()
        )
    for key, value in (("ties", "force"), ("buckling", "factor")):
        found = getattr(result, key) or []
        assert [row[value] for row in found] == pytest.approx(
            [row[value] for row in expected.get(key, [])], rel=1e-8
        )
    assert result.equilibrium["relative"] < 1e-10


def test_a_three_hinged_tied_arch_by_statics():
    tables = {"arch": {"span": 20, "rise": 4, "hinges": ["crown"]}, "supports": ROLLER, "load": [EVEN]}
    tied = model(**tables, tie=[{"area": 0.002}])
    assert analyse(tied)["default"].ties == [pytest.approx({"force": 37.5, "stress": 18750})]
    line = influence(tied, "tie[1]")
    assert line.value == pytest.approx(np.minimum(line.x, 20 - line.x) / 8, abs=1e-10)
    design = envelope(model(**tables, tie=[{"area": 0.002}], traffic={"axles": [[0, 8]], "lane": 1}))
    (tie,) = design.ties
    assert [tie["force"][end]["value"] for end in ("min", "max")] == pytest.approx([37.5, 37.5 + 10 + 12.5])
    assert tie["stress"]["max"]["value"] == pytest.approx(60 / 0.002)


def test_prestress_in_a_tie_along_a_beam():
    tie = {"area": 0.1, "prestress": 50, "case": "jacked"}
    result = analyse(model(arch={"span": 10, "rise": 0}, supports=ROLLER, tie=[tie]))["jacked"]
    assert (result.ties[0]["force"], result.at(5)["N"]) == pytest.approx((40, -40))


def test_a_tie_in_compression_gets_a_warning():
    with pytest.warns(UserWarning, match=r"tie\[1\] is in compression under 'default'"):
        analyse(model(supports=ROLLER, tie=[{"area": 0.002}], load=[EVEN | {"value": 3}]))


@pytest.mark.parametrize(
    ("changes", "motion"),
    [
        (
            {"supports": {"left": "roller", "right": "roller"}, "tie": [{"area": 1}]},
            "and ties .* translate horizontally",
        ),
        (
            {
                "arch": {"span": 20, "rise": 4, "hinges": [15]},
                "supports": ROLLER,
                "tie": [{"area": 1, "to": 12}],
            },
            "folds at x = 15",
        ),
        (
            {
                "arch": {"radius": 3, "angle": 360, "closed": True},
                "supports": {"left": "free"},
                "bedding": [{"normal": 1e4}],
                "load": [],
            },
            "and bedding .* rotate about the point x = 0, y = 3",
        ),
    ],
)
def test_what_ties_and_bedding_do_not_hold_is_said(changes, motion):
    with pytest.raises(MechanismError, match=motion):
        analyse(model(**changes))


def test_a_square_ring_under_pressure():
    arch = {"shape": "polygon", "points": [[0, 0], [0, 4], [4, 4], [4, 0], [0, 0]], "closed": True}
    load = [{"type": "distributed", "direction": "normal", "value": 3}]
    result = analyse(model(arch=arch, supports={"left": "clamped"}, load=load))["default"]
    corner = result.at({"point": 2})
    assert (corner["N"], corner["M"], result.at("left")["M"]) == pytest.approx((6, 3 * 16 / 12, 3 * 16 / 12))
    assert corner["V"] == pytest.approx(-corner["before"]["V"]) == -6
    assert not any(result.reactions["left"].values())


def test_the_radial_stress_and_the_grounds_force():
    bent = {"type": "point", "at": "right", "moment": 12}
    result = analyse(
        model(arch={"radius": 5, "angle": 60}, supports={"left": "clamped", "right": "free"}, load=[bent])
    )
    assert result["default"].at("crown")["stress_radial"] == pytest.approx(3 * 12 / (2 * 5 * 0.4))
    floating = {"arch": {"span": 10, "rise": 0}, "supports": {"left": "axially-fixed", "right": "free"}}
    station = analyse(model(**floating, bedding=[{"normal": 500}], load=[EVEN]))["default"].at(3)
    assert (station["ground"], station["uy"]) == pytest.approx(
        (3, -3 / 500)
    ) and "stress_radial" not in station


def test_ground_that_only_pushes_has_no_influence_lines():
    with pytest.raises(InputError, match=r"bedding.*only pushes"):
        influence(model(bedding=[{"normal": 500, "side": "outer"}]), "M", 5)


def test_an_inextensible_piece_between_a_pin_and_a_tie_is_determined():
    frame = {"shape": "polygon", "points": [[0, 0], [4, 3], [8, 0]], "hinges": ["crown"]}
    load = [{"type": "point", "at": "crown", "fy": -6}]
    truss = model(
        arch=frame, supports=ROLLER, tie=[{"area": 1}], load=load, analysis={"theory": "bending-only"}
    )
    result = analyse(truss)["default"]
    assert (result.at(2)["N"], result.ties[0]["force"]) == pytest.approx((-5, 4))


def random_structure(seed):
    rng = np.random.default_rng(seed)
    span, count = 20, int(rng.integers(4, 8))
    x = (np.arange(count) + np.pad(rng.uniform(-0.25, 0.25, count - 2), 1)) * span / (count - 1)
    y = (-1) ** (seed // 8) * 5 * np.sin(np.pi * x / span) + np.pad(rng.uniform(-0.6, 0.6, count - 1), (1, 0))
    points = np.column_stack([x, y]).tolist()
    arch = [
        {"shape": "spline", "points": points},
        {
            "shape": "polygon",
            "points": [
                points[0],
                *([*p, 2.0] if i % 2 else p for i, p in enumerate(points[1:-1])),
                points[-1],
            ],
        },
        {"shape": "pointed", "span": span, "rise": rng.uniform(11, 15)},
        {"shape": "elliptical", "span": span, "rise": rng.uniform(4, 12)},
    ][seed % 4]

    def stretch():
        return {
            "from": {"arc": rng.choice([0, rng.uniform(0.05, 0.4)])},
            "to": {"arc": rng.choice([1, rng.uniform(0.6, 0.95)])},
        }

    hinges = [{"arc": 0.5}] if seed % 3 == 0 else []
    return {
        "arch": arch | {"hinges": hinges},
        "section": {
            "shape": "rectangle",
            "width": 0.4,
            "depth": [[{"arc": t}, rng.uniform(0.3, 0.6)] for t in (0, 1)],
        },
        "material": {"E": 3e7, "nu": 0.2, "unit_weight": 25},
        "supports": {"left": "pinned", "right": str(rng.choice(["roller", "free", "clamped"]))},
        "tie": [stretch() | {"area": 10 ** rng.uniform(-4, -1)} for _ in range(rng.integers(1, 4))],
        "bedding": [stretch() | {"normal": 10 ** rng.uniform(2, 5), "tangent": 10 ** rng.uniform(1, 3)}],
        "load": [
            {"type": "self-weight"},
            {"type": "point", "at": {"arc": 0.23}, "fx": 4, "fy": -9, "moment": 3},
        ],
        "output": {"at": [{"arc": t} for t in (0.11, 0.43, 0.77)]},
    }


def table(result, names=("N", "V", "M", "ux", "uy", "rotation", "ground")):
    return np.array([[station[name] for name in names] for station in result.stations])


@seeds
def test_equilibrium(seed):
    tables = random_structure(seed)
    tables["tie"][0]["prestress"] = 20
    result = analyse(Model(**tables))["default"]
    assert result.equilibrium["relative"] < 1e-10 and result.error_estimate <= 1e-8

    # The part left of a section, without ground, by statics alone
    tables |= {"bedding": [], "load": tables["load"][1:], "supports": {"left": "clamped", "right": "pinned"}}
    result = analyse(Model(**tables))["default"]

    def place(at):
        return complex(*(result.at(at)[name] for name in "xy"))

    left, cut = result.reactions["left"], place({"arc": 0.47})
    forces = [(0, complex(left["fx"], left["fy"])), (place({"arc": 0.23}), 4 - 9j)]
    for tie, found in zip(tables["tie"], result.ties, strict=True):
        chord = place(tie["to"]) - place(tie["from"])
        forces.append((place(tie["from"]), found["force"] * chord / abs(chord)))
    moment = left["moment"] + 3 + sum(((at - cut).conjugate() * force).imag for at, force in forces)
    assert result.at({"arc": 0.47})["M"] == pytest.approx(-moment, abs=1e-7)


@seeds
def test_reciprocity(seed):
    units = [
        (t, *pair) for t in (0.21, 0.83) for pair in (("fx", "ux"), ("fy", "uy"), ("moment", "rotation"))
    ]
    loads = [{"type": "point", "at": {"arc": t}, force: 1, "case": f"{force} {t}"} for t, force, _ in units]
    results = analyse(Model(**random_structure(seed) | {"load": loads}))
    matrix = np.array([[case.at({"arc": t})[motion] for t, _, motion in units] for case in results.values()])
    size = np.sqrt(np.outer(np.diag(matrix), np.diag(matrix)))
    assert matrix / size == pytest.approx(matrix.T / size, abs=1e-8)


def mirrored(tables):
    def place(at):
        return {"arc": 1 - at["arc"]}

    def stretches(items):
        return [item | {"from": place(item["to"]), "to": place(item["from"])} for item in items]

    arch, (weight, point) = dict(tables["arch"]), tables["load"]
    if "points" in arch:
        end = arch["points"][-1]
        arch["points"] = [[end[0] - x, y - end[1], *rounding] for x, y, *rounding in arch["points"][::-1]]
    return tables | {
        "arch": arch,
        "section": tables["section"]
        | {"depth": [[place(at), size] for at, size in tables["section"]["depth"][::-1]]},
        "supports": dict(zip(("right", "left"), tables["supports"].values(), strict=True)),
        "tie": stretches(tables["tie"]),
        "bedding": stretches(tables["bedding"]),
        "load": [weight, point | {"at": place(point["at"]), "fx": -point["fx"], "moment": -point["moment"]}],
        "output": {"at": [place(at) for at in tables["output"]["at"]]},
    }


@seeds
def test_mirror_symmetry(seed):
    tables = random_structure(seed)
    one, other = (analyse(Model(**version))["default"] for version in (tables, mirrored(tables)))
    size = np.array(
        [
            max(abs(end["value"]) for end in one.extremes[name].values())
            for name in ("N", "V", "M", "ux", "uy", "rotation", "ground")
        ]
    )
    assert table(other) * [1, -1, 1, -1, 1, -1, 1] / size == pytest.approx(table(one) / size, abs=1e-8)
    assert [tie["force"] for tie in other.ties] == pytest.approx(
        [tie["force"] for tie in one.ties], abs=1e-8 * size[0]
    )


@seeds
def test_influence_lines_against_placing_the_load(seed):
    tables, at = random_structure(seed), {"arc": 0.43}
    chosen = [("N", "V", "M", "ux", "uy", "rotation")[seed % 6], "left.fy", "tie[1]"]
    lines = [influence(Model(**tables), of, at if i == 0 else None) for i, of in enumerate(chosen)]
    shared = np.intersect1d(lines[0].s, np.intersect1d(lines[1].s, lines[2].s))[7::31]
    loads = [
        {"type": "point", "at": {"arc": s / lines[0].s[-1]}, "fy": -1, "case": str(i)}
        for i, s in enumerate(shared)
    ]
    results = analyse(Model(**tables | {"load": loads})).values()
    placed = [
        [case.at(at)[chosen[0]], case.reactions["left"]["fy"], case.ties[0]["force"]] for case in results
    ]
    for line, expected in zip(lines, np.transpose(placed), strict=True):
        assert line.value[np.isin(line.s, shared)] == pytest.approx(
            expected, abs=1e-8 * np.abs(line.value).max()
        )
        assert line.error_estimate <= 1e-8


@pytest.mark.parametrize("name", ["gable", "tied", "tudor"])
def test_the_envelope_of_one_axle_is_the_lines_extremes(name):
    tables = tomllib.loads((REFERENCE / "structures" / f"{name}.toml").read_text())
    moving = Model(
        **tables
        | {"load": [], "traffic": {"axles": [[0, 1]]}, "output": {"at": [{"arc": 0.1}, {"arc": 0.4}]}}
    )
    design = envelope(moving)
    for station, arc in zip(design.stations, (0.1, 0.4), strict=True):
        for of in ("M", "uy"):
            line = influence(moving, of, {"arc": arc})
            on_span = line.value[np.append(True, np.diff(line.x) > 0) | np.append(np.diff(line.x) > 0, True)]
            static = sum(case.at({"arc": arc})[of] for case in design.results.values())
            expected = static + np.array([min(on_span.min(), 0), max(on_span.max(), 0)])
            assert [end["value"] for end in station[of].values()] == pytest.approx(
                expected, abs=1e-8 * np.ptp(expected)
            )


def test_a_hundred_ties_from_one_point():
    """Side by side they act as one tie of their whole area."""
    fan = [{"to": 15 + 1e-9 * i, "area": 1e-5} for i in range(100)]
    many, one = (
        analyse(model(supports=ROLLER, tie=ties))["default"] for ties in (fan, [{"to": 15, "area": 1e-3}])
    )
    assert sum(tie["force"] for tie in many.ties) == pytest.approx(one.ties[0]["force"], rel=1e-6)


def test_an_influence_line_across_many_ties():
    ties = [{"from": x, "to": x + 9.7, "area": 1e-3} for x in np.linspace(0.2, 10, 12).tolist()]
    line = influence(model(supports=ROLLER, tie=ties), "M", 14)
    for x in (3, 11, 19):
        placed = analyse(model(supports=ROLLER, tie=ties, load=[{"type": "point", "at": x, "fy": -1}]))
        assert line.value[np.abs(line.x - x).argmin()] == pytest.approx(
            placed["default"].at(14)["M"], rel=1e-7
        )


def test_each_tie_is_warned_of_under_its_own_cases_once():
    bar = tables(arch={"span": 20, "rise": 0}, supports={"left": "pinned", "right": "roller"})
    bar["tie"] = [{"to": 5, "area": 0.01}, {"from": 10, "area": 0.01}]
    bar["load"] = [
        {"type": "point", "at": 7, "fx": -1, "case": "near"},
        {"type": "point", "at": 20, "fx": -1, "case": "far"},
        {"type": "temperature", "uniform": 10, "case": "warm"},
    ]
    found = envelope(Model(**bar, combinations={"all": {"near": 1, "far": 1, "warm": 0}}))
    (warning,) = found.warnings
    assert "under 'near', 'far', 'all'; tie[2] is in compression under 'far', 'all'." in warning
    assert "not on its ties" in found.notes[0]
