"""Two small models whose summaries and files are pinned."""

import tomllib
from functools import cache

from arch_fenicsx import Model, envelope

# It is statically determinate. The force of 40 kN gives H = 20 kN, and 30 kN and 10 kN upward.
THREE_HINGED = """
arch = { shape = "parabolic", span = "20 m", rise = "5 m", hinges = ["crown"] }
section = { area = "0.1 m2", inertia = "0.002 m4", depth = "0.5 m" }
material = { E = "30 GPa" }
supports = { left = "pinned", right = "pinned" }
load = [{ type = "point", at = "5 m", fy = "-40 kN" }]
traffic = { axles = [["0 m", "10 kN"]] }
analysis = { theory = "euler-bernoulli", tolerance = 1e-6 }
output = { at = ["5 m", "15 m"] }
"""

# It has every kind of member, in both planes, and no symmetry.
BRIDGE = """
arch = { shape = "parabolic", span = "24 m", rise = "8 m" }
section = { shape = "box", depth = "600 mm", width = "500 mm", wall = "20 mm" }
material = { E = "210 GPa", nu = 0.3, unit_weight = "78.5 kN/m3" }
supports = { left = "clamped", right = "clamped" }
deck = { level = "3.5 m", section = { shape = "rectangle", width = "0.2 m", depth = "0.3 m" } }
hanger = [{ at = "10 m", area = "2000 mm2" }]
tie = [{ from = "7 m", to = "17 m", area = "500 mm2" }]
column = [{ at = "1 m", section = { shape = "circle", diameter = "150 mm" } }]
support = [{ on = "deck", at = "right", type = "roller" }]
brace = [{ at = "crown", stiffness = "2 MN/m", face = "outer" }]
load = [
  { type = "distributed", on = "deck", direction = "down", per = "length", value = "10 kN/m" },
  { type = "distributed", direction = "z", value = "1 kN/m", face = "outer" },
]
strength = { compression = "300 MPa" }
lateral = { buckling = 1, frequencies = 1 }
analysis = { tolerance = 1e-4, buckling = 1, frequencies = 1 }
output = { at = ["8 m"], deck = ["6 m"] }
"""


def model_of(text):
    return Model(**tomllib.loads(text))


@cache
def bridge_envelope():
    return envelope(model_of(BRIDGE))


def statics(x, load_at, load=1.0):
    """Return N, V and M at x in the three-hinged arch, under a downward force that is not at x."""
    lift = load * (1 - load_at / 20)
    thrust = load * min(load_at, 20 - load_at) / 10
    passed = load * (load_at < x)
    slope = 1 - x / 10
    secant = (1 + slope**2) ** 0.5
    return {
        "N": -(thrust + (lift - passed) * slope) / secant,
        "V": (lift - passed - thrust * slope) / secant,
        "M": lift * x - passed * (x - load_at) - thrust * x * (20 - x) / 20,
    }
