"""With table.csv.saved, a sweep that release 0.1.0 left after two points. An edit here makes it another."""

import os

from arch_fenicsx import Model, analyse, sweep


def arch(rise):
    return Model(
        arch={"shape": "parabolic", "span": 20, "rise": rise, "hinges": ["crown"]},
        section={"area": 1, "inertia": 0.01, "shear_area": 1},
        material={"E": 3e7, "nu": 0.2},
        supports={"left": "pinned", "right": "pinned"},
        load=[{"type": "point", "at": "crown", "fy": -float(os.environ.get("LOAD", "12"))}],
    )


FIRST = arch(2)


def thrusts(model):
    if model.arch.rise == 5 and "STOP" in os.environ:
        os._exit(9)
    first, own = (analyse(one)["default"] for one in (FIRST, model))
    return {"first": first.reactions["left"]["fx"], "own": own.reactions["left"]["fx"], "M": own.at(3)["M"]}


rows = sweep(thrusts, {"model": [arch(3), arch(4), arch(5)]}, "table.csv")
print(*(f"{row['own']:.6f}" for row in rows))
