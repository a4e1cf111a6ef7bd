"""Influence lines and envelopes."""

import numpy as np
import pytest
from helpers import model, tables

from arch_fenicsx import InputError, Model, analyse, envelope, influence

SPAN, RISE = 24, 6
PARABOLA = {"shape": "parabolic", "span": SPAN, "rise": RISE}
CLASSIC = {
    "section": {"shape": "rectangle", "width": 1, "depth": 0.6, "secant": True},
    "analysis": {"theory": "bending-only"},
}
# With k = x / span: the thrust over span / rise, the left fy, and the left moment over the span
CLOSED_FORMS = {
    "three-hinged": ("pinned", ["crown"], lambda k: (np.minimum(k, 1 - k) / 2, 1 - k, 0 * k)),
    "two-hinged": ("pinned", [], lambda k: (5 / 8 * (k - 2 * k**3 + k**4), 1 - k, 0 * k)),
    "clamped": (
        "clamped",
        [],
        lambda k: (15 / 4 * (k * (1 - k)) ** 2, (1 - k) ** 2 * (1 + 2 * k), k * (1 - k) ** 2 * (1 - 2.5 * k)),
    ),
}
UNEVEN = {
    "arch": {"shape": "catenary", "span": 20, "rise": 5, "level": 2, "hinges": [13]},
    "section": {"shape": "rectangle", "width": 0.8, "depth": [["left", 0.9], [8, 0.5], ["right", 0.7]]},
    "supports": {
        "left": {"type": "clamped", "kr": 1e5, "dy": -0.001},
        "right": {"type": "pinned", "kx": 3e4, "angle": 15},
    },
}


@pytest.mark.parametrize("kind", CLOSED_FORMS)
def test_influence_lines_of_parabolic_arches(kind):
    support, hinges, closed_form = CLOSED_FORMS[kind]
    arch = model(arch=PARABOLA | {"hinges": hinges}, supports={"left": support, "right": support}, **CLASSIC)
    cos, sin = np.array([2, 1]) / 5**0.5  # at x = 6, where y = 4.5
    for of in ("left.fx", "left.fy", "left.moment", "right.fx", "right.fy", "N", "V", "M"):
        line = influence(arch, of, None if "." in of else 6)
        thrust, vertical, moment = np.array(closed_form(line.x / SPAN)) * [[SPAN / RISE], [1], [SPAN]]
        left = np.arange(len(line.x)) <= np.argmin(np.abs(line.x - 6))
        expected = {
            "left.fx": thrust,
            "left.fy": vertical,
            "left.moment": moment,
            "right.fx": -thrust,
            "right.fy": 1 - vertical,
            "N": -thrust * cos - (vertical - left) * sin,
            "V": -thrust * sin + (vertical - left) * cos,
            "M": 6 * vertical - 4.5 * thrust - moment - left * (6 - line.x),
        }[of]
        assert line.value == pytest.approx(expected, abs=1e-9), of
        assert len(line.x) >= 101 and np.count_nonzero(np.diff(line.x) == 0) == (of in "NV")


def unit_load_results(base, positions, station):
    """The results under a unit force at each x, solved directly and without the model's own loads."""
    supports = {side: {k: v for k, v in end.items() if k != "dy"} for side, end in base["supports"].items()}
    for start in range(0, len(positions), 25):
        loads = [
            {"type": "point", "at": x, "fy": -1, "case": str(i)}
            for i, x in enumerate(positions[start : start + 25])
        ]
        yield from analyse(
            Model(**base | {"supports": supports, "load": loads, "output": {"at": station}})
        ).values()


@pytest.mark.parametrize("at", ["left", 5.05, 13, "right"])
def test_influence_lines_equal_direct_solves(at):
    base, x = tables(**UNEVEN), [0.1, 2, 7.5, 12, 16, 19.9]
    direct = list(unit_load_results(base, x, at))
    for of in ("N", "V", "M", "ux", "uy", "rotation", "left.moment", "right.fx", "right.moment"):
        side, _, name = of.rpartition(".")
        line = influence(Model(**base), of, None if side else at)
        expected = [(result.reactions[side] if side else result.stations[0])[name] for result in direct]
        assert np.interp(x, line.x, line.value) == pytest.approx(
            expected, rel=0, abs=1e-8 * np.abs(expected).max()
        ), of


@pytest.mark.parametrize(
    ("of", "at"), [("Q", "crown"), ("M", None), ("M", 99), ("M", "5 m"), ("left.fx", "crown")]
)
def test_a_bad_influence_line_is_refused(of, at):
    with pytest.raises(InputError, match=r"^(of|at): "):
        influence(model(), of, at)


def test_two_axles_on_a_beam():
    beam = {"arch": {"span": 10, "rise": 0}, "supports": {"left": "pinned", "right": "roller"}, "load": []}
    result = envelope(model(**beam, traffic={"axles": [[0, 100], [1.7, 60]]}, output={"at": ["left", 3]}))
    # The greatest moment is under the heavy axle, when midspan halves its distance from the resultant.
    shift = 60 * 1.7 / 160 / 2
    peak = result.extremes["M"]["max"]
    assert peak["value"] == pytest.approx(160 * (5 - shift) ** 2 / 10, rel=1e-9)
    assert abs(peak["x"] - 5) == pytest.approx(shift, abs=1e-4)
    support, inner = result.stations
    assert (
        support["V"]["max"]["value"]
        == pytest.approx(100 + 60 * 0.83)
        == result.reactions["right"]["fy"]["max"]["value"]
    )
    assert inner["V"]["min"]["value"] == pytest.approx(-30 - 60 * 0.13)
    assert inner["V"]["min"]["with"] == pytest.approx({"N": 0, "M": 7 * (30 + 60 * 0.13)})
    assert inner["M"]["min"]["value"] == 0


def test_an_axle_right_on_a_free_end_counts():
    result = envelope(
        model(
            supports={"left": "clamped", "right": "free"},
            arch={"span": 10, "rise": 0},
            load=[],
            traffic={"axles": [[0, 5], [10, 7]]},
        )
    )
    assert result.stations[-1]["V"]["max"]["value"] == pytest.approx(7)
    assert result.reactions["left"]["fy"]["max"]["value"] == pytest.approx(12)


def test_a_lane_load_on_a_three_hinged_arch():
    arch = model(arch=PARABOLA | {"hinges": ["crown"]}, load=[], traffic={"lane": 5}, output={"at": [6, 12]})
    quarter, crown = envelope(arch).stations
    # The line changes sign at 0.4 of the span, and its ordinate at the quarter point is 3/32 of the span.
    area = 5 * 0.4 * SPAN * 3 * SPAN / 32 / 2
    assert (quarter["M"]["min"]["value"], quarter["M"]["max"]["value"]) == pytest.approx(
        (-area, area), rel=1e-10
    )
    thrust, shear = 5 * 9.6**2 / (4 * RISE), 5 * (9.6 * 0.8 - 6)
    assert quarter["M"]["max"]["with"]["N"] == pytest.approx(-(2 * thrust + shear) / 5**0.5, rel=1e-9)
    assert crown["M"]["min"]["value"] == crown["M"]["max"]["value"] == 0


def test_the_envelope_against_brute_force():
    axles, lane, step = [[0, 90], [1.2, 130], [4.4, 60]], 6, 0.05
    base = tables(
        **UNEVEN, load=[{"type": "self-weight"}, {"type": "temperature", "uniform": -20, "case": "cold"}]
    )
    combinations = {
        "heavy": {"default": 1.35, "traffic": 1.5},
        "winter": {"default": 1, "cold": 1.5, "traffic": 1.1},
    }
    design = base | {
        "combinations": combinations,
        "traffic": {"axles": axles, "lane": lane},
        "output": {"at": [5]},
    }
    result = envelope(Model(**design))

    def effects(case, side=None):
        station = case.stations[0].get(side, case.stations[0])
        return [station[name] for name in ("N", "V", "M", "stress_outer", "stress_inner")] + list(
            case.reactions["right"].values()
        )[:2]

    direct = list(unit_load_results(base, np.linspace(0, 20, 401).tolist(), 5))
    sides = np.array([[effects(case, side) for case in direct] for side in (None, "before")])
    weights = np.zeros(89)
    weights[[0, 24, 88]] = 90, 130, 60
    ranges = [result.stations[0][name] for name in ("N", "V", "M", "stress_outer", "stress_inner")]
    for i, found in enumerate([*ranges, result.reactions["right"]["fx"], result.reactions["right"]["fy"]]):
        for end, sign in (("min", -1), ("max", 1)):
            lines = sign * sides[..., i]
            trains = max(
                np.convolve(line, train).max() for line in lines for train in (weights, weights[::-1])
            )
            loaded = lane * step * (np.maximum(lines[0, 1:], 0) + np.maximum(lines[1, :-1], 0)).sum() / 2
            totals = {
                name: sign * effects(result.results[name])[i] + factors["traffic"] * (max(trains, 0) + loaded)
                for name, factors in combinations.items()
            }
            size = 1.5 * 280 * np.abs(lines).max()
            assert sign * found[end]["value"] == pytest.approx(max(totals.values()), abs=3e-5 * size)
            assert found[end]["case"] == max(totals, key=totals.get)


@pytest.mark.parametrize("arch", [UNEVEN["arch"], {"span": 20, "rise": 10}], ids=["catenary", "semicircle"])
def test_the_axles_stand_where_they_are_worst(arch):
    axles = [[0, 90], [1.234, 130], [4.321, 60]]
    base = tables(arch=arch, supports={"left": "clamped", "right": "clamped"}, load=[], output={"at": [5]})
    worst = envelope(Model(**base, traffic={"axles": axles})).stations[0]["M"]["min"]

    def placed(shift):
        loads = [
            {"type": "point", "at": x + shift, "fy": -axle[1]}
            for x, axle in zip(worst["axles"], axles, strict=True)
        ]
        return analyse(Model(**base | {"load": loads}))["default"].stations[0]

    assert {name: placed(0)[name] for name in "NVM"} == pytest.approx(
        {"M": worst["value"]} | worst["with"], rel=1e-9
    )
    assert min(placed(shift)["M"] for shift in (-1e-3, 1e-3)) > worst["value"]


def test_without_traffic_or_combinations_all_loads_act_together():
    loads = [{"type": "self-weight"}, {"type": "point", "at": 6, "fy": -40, "case": "crane"}]
    result = envelope(model(load=loads, output={"at": [6]}))
    together = analyse(model(load=[loads[0], loads[1] | {"case": "default"}], output={"at": [6]}))["default"]
    for name, ends in result.extremes.items():
        assert [end["value"] for end in ends.values()] == pytest.approx(
            [end["value"] for end in together.extremes[name].values()], rel=1e-8
        )
    assert result.stations[0]["before"]["V"]["max"]["value"] == pytest.approx(
        together.stations[0]["before"]["V"]
    )


def test_a_case_in_no_combination_is_not_dropped_quietly():
    supports = {"left": "pinned", "right": {"type": "pinned", "dx": 0.02}}
    load, combinations = [{"type": "self-weight", "case": "dead"}], {"uls": {"dead": 1.35}}
    with pytest.warns(UserWarning, match="'default' is in no combination"):
        envelope(model(supports=supports, load=load, combinations=combinations))


def test_traffic_on_an_overhanging_arch_is_refused():
    with pytest.raises(InputError, match=r"traffic.*overhangs"):
        envelope(model(arch={"radius": 5, "angle": 250}, load=[], traffic={"lane": 1}))
