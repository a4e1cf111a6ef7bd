"""Frequencies against OpenSeesPy, the cost of the automatic buckling check, and long lists of factors."""

from timing import report, seconds  # isort: skip

import tomllib
import warnings
from importlib.resources import files
from unittest.mock import patch

import numpy as np
from peers import straight_element_frequencies

from arch_fenicsx import Model, analyse
from arch_fenicsx.analysis.stability import check
from arch_fenicsx.results.stability import StabilityCheck

BRIDGE = tomllib.loads((files("arch_fenicsx") / "examples" / "road-bridge.toml").read_text())
warnings.simplefilter("ignore", UserWarning)


def frequencies(i, tolerance=1e-8):
    """The peer's arch. It is slightly different each time, but for i = 0."""
    model = Model(
        arch={"radius": 1, "angle": 120 + 1e-6 * i},
        section={"area": 1e4, "inertia": 1},
        material={"E": 1, "density": 1e-4},
        supports={"left": "pinned", "right": "clamped"},
        analysis={"theory": "euler-bernoulli", "frequencies": 5, "tolerance": tolerance},
    )
    return np.array([mode["frequency"] for mode in analyse(model).frequencies])


def bridge(**changes):
    return lambda i: analyse(
        Model(**BRIDGE | {"arch": BRIDGE["arch"] | {"rise": f"{8 + 1e-6 * i} m"}} | changes)
    )


def cost_of_the_check(work, repeats):
    """The time with it, and the share that it adds."""

    def unchecked(i):
        with patch.object(check, "automatic", lambda *_: StabilityCheck()):
            work(i)

    checked, plain = seconds(work, unchecked, repeats=repeats)
    return checked, checked / plain - 1


exact = frequencies(0, 1e-12)
error, peers_error = (
    np.abs(found / exact - 1).max() for found in (frequencies(0), straight_element_frequencies(2048))
)
own, peer = seconds(frequencies, lambda _: straight_element_frequencies(2048))
report("Five frequencies", f"{own * 1e3:.0f} ms, error {error:.0e}", "1e-8", error <= 1e-8)
report(
    f"  OpenSeesPy, 2,048 elements, error {peers_error:.0e}",
    f"{peer * 1e3:.0f} ms, {peer / own:.1f} times",
    "at least 10",
    peer / own >= 10,
)

took, share = cost_of_the_check(bridge(), repeats=31)
report(
    "Road bridge, and what the buckling check adds",
    f"{took * 1e3:.0f} ms, {share:.0%}",
    "at most 50%",
    share <= 0.5,
)
shares = np.random.default_rng(0).uniform(0, 1.5, (1000, 2)).tolist()
combinations = {f"c{i}": {"dead": dead, "cold": cold} for i, (dead, cold) in enumerate(shares)}
took, share = cost_of_the_check(bridge(combinations=combinations), repeats=5)
report("  with 1,000 combinations", f"{took:.2f} s, {share:.0%}")

deck = {"load": BRIDGE["load"][:2], "combinations": {}}
for key in ("buckling", "frequencies"):
    (took,) = seconds(bridge(**deck, analysis={key: 50}), repeats=1)
    report(f"Road bridge under its dead load, {key} = 50", f"{took:.1f} s")

# A tied glulam roof on forks, held by flexible purlins
ON_TOP = {"type": "distributed", "direction": "y", "per": "projection", "face": "outer"}
ROOF = {
    "arch": {"span": 24, "rise": 4},
    "section": {"shape": "rectangle", "width": 0.16, "depth": 0.72},
    "material": {"E": 1.15e7, "G": 6.5e5, "unit_weight": 4.2},
    "supports": {"left": "pinned", "right": "roller"},
    "tie": [{"area": 1.257e-3, "E": 2.1e8}],
    "load": [{"type": "self-weight"}, ON_TOP | {"value": -8}, ON_TOP | {"value": -6, "from": "crown"}],
}
PURLINS = [{"at": [4, 8, 12, 16, 20], "face": "outer", "stiffness": 1500}]
in_plane, lateral = seconds(
    lambda _: analyse(Model(**ROOF, analysis={"buckling": 3})),
    lambda _: analyse(Model(**ROOF, brace=PURLINS, lateral={"buckling": 3})),
)
measured = f"{lateral * 1e3:.0f} ms, {lateral / in_plane:.1f} times"
report(
    "A braced roof: three lateral factors against three in its plane",
    measured,
    "at most 5",
    lateral <= 5 * in_plane,
)
