"""Traffic written as the loads of a case, so that `analyse` can judge an envelope."""

import tomllib

import numpy as np
from helpers import REFERENCE, tables

from arch_fenicsx import Model, analyse

DEAD = {"type": "distributed", "direction": "y", "per": "projection"}
BETWEEN_STATIONS = tomllib.loads((REFERENCE / "faults" / "between-stations.toml").read_text())
RIBBON = tables(
    arch={"shape": "parabolic", "span": 40, "rise": -0.8},
    section={"shape": "rectangle", "width": 3, "depth": 0.2},
    load=[DEAD | {"value": -6}],
    traffic={"axles": [[0, 60]], "lane": 10},
    analysis={"order": 2, "tolerance": 1e-6},
)
# The axle is heavy beside the weight, so the beam lifts off wherever the axle stands.
ON_GROUND = tables(
    arch={"span": 12, "rise": 0},
    supports={"left": "pinned", "right": "roller"},
    bedding=[{"normal": 2e5, "side": "inner"}],
    load=[DEAD | {"value": -2}],
    traffic={"axles": [[0, 200]]},
    analysis={"tolerance": 1e-6},
)


def placed(model, axles=(), lane=()):
    """The result of a model without units or combinations, with the traffic standing there."""
    traffic, span = model["traffic"], model["arch"]["span"]
    weights = (weight for _, weight in traffic.get("axles", []))
    points = [
        {"type": "point", "at": x, "fy": -w} for x, w in zip(axles, weights, strict=False) if 0 <= x <= span
    ]
    stretches = [DEAD | {"value": -traffic["lane"], "from": a, "to": min(b, span)} for a, b in lane]
    others = {key: value for key, value in model.items() if key != "traffic"}
    return analyse(Model(**others | {"load": [*model["load"], *points, *stretches]}))["default"]


def vehicle(model, first, direction=1):
    return [first - direction * behind for behind, _ in model["traffic"].get("axles", [])]


def random_placement(model, random):
    span = model["arch"]["span"]
    edges = np.sort(np.clip(random.uniform(-0.2, 1.2, 2 * random.integers(1, 3)), 0, 1)) * span
    lane = [(a, b) for a, b in edges.reshape(-1, 2).tolist() if a < b and model["traffic"].get("lane")]
    return vehicle(model, random.uniform(0, span), random.choice([-1, 1]).item()), lane


def shortfall(found, result):
    """By how much of a quantity's peak a result lies outside an envelope at the most, and where."""
    s = np.array([row["s"] for row in found.along])
    t = s / s[-1]
    before = np.append(np.diff(s) == 0, False)
    curves, worst = result.record.in_plane.arch.curves, []

    def compare(what, ranges, values, peak):
        for end, sign in (("min", -1), ("max", 1)):
            missed = sign * (values - np.array([each[end]["value"] for each in ranges]))
            worst.append((missed.max() / (peak or 1), what, end, int(missed.argmax())))

    left, right, _ = curves.both_sides(t)
    for name, ends in found.extremes.items():
        peak, column = max(abs(end["value"]) for end in ends.values()), curves.names.index(name)
        compare(name, [row[name] for row in found.along], np.where(before, left[column], right[column]), peak)
        compare(
            f"extreme {name}", [ends], np.array([e["value"] for e in result.extremes[name].values()]), peak
        )
    pairs = [(tie["force"], own["force"]) for tie, own in zip(found.ties, result.ties, strict=True)]
    for side, reactions in found.reactions.items():
        pairs += [(ends, result.reactions[side][name]) for name, ends in reactions.items()]
    for ends, value in pairs:
        compare("reaction or tie", [ends], np.array([value]), max(abs(end["value"]) for end in ends.values()))
    return max(worst)
