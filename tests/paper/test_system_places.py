"""A system's joints and narrow loads lie where they are written, and a missed tolerance is explained."""

import numpy as np
import pytest
import ufl
from systems import free, held, string_with

from arch_fenicsx import Problem, System, matrices, solve

pytestmark = pytest.mark.filterwarnings("error")


def point_load(before, after):
    return [after.u - before.u, after.s - before.s + 5]


@pytest.mark.parametrize("mesh", [None, 13])
def test_a_field_has_its_value_on_the_right_at_a_joint(mesh):
    system = string_with((held, free), interval=(0.3, 2.9), joints={0.9: point_load})
    solution = solve(system, mesh=mesh)
    assert solution.evaluate("s", [np.nextafter(0.9, 0), 0.9]) == pytest.approx([5, 0], abs=1e-8)
    assert 0.9 in matrices(system, mesh=13).nodes


def test_given_nodes_come_back_as_they_are():
    nodes = [tenths / 10 for tenths in range(3, 30)]
    assert solve(string_with(interval=(0.3, 2.9), f=1), mesh=nodes).nodes.tolist() == nodes


NARROW = {
    "abs": lambda d, w: ufl.conditional(abs(d) < w, 0.5 / w, 0),
    "And": lambda d, w: ufl.conditional(ufl.And(d > -w, d < w), 0.5 / w, 0),
    "max_value": lambda d, w: ufl.max_value(w - abs(d), 0) / w**2,
}


@pytest.mark.parametrize("mesh", [None, 8])
@pytest.mark.parametrize("shape", NARROW)
def test_a_narrow_load_that_switches_in_x_is_found(shape, mesh):
    def equations(y, c):
        return [y.u.dx(0) - y.s, y.s.dx(0) + NARROW[shape](c.x - 2.3137, c.width)]

    system = System(equations, "u s", (held, held), values={"width": 1e-5}, interval=(2, 3))
    assert solve(system, mesh=mesh).evaluate("u", 2.5) == pytest.approx(0.3137 / 2, rel=1e-8)


def test_a_jump_that_is_not_named_is_blamed_for_its_layer():
    def reaction(y, c):
        return [1e-8 * y.u.dx(0) - y.s, 1e-8 * y.s.dx(0) - y.u + c.f]

    with pytest.warns(UserWarning, match="Name that point in `breakpoints`"):
        solve(System(reaction, "u s", (held, held), values={"f": lambda x: 1.0 * (x > 0.3137)}))


def test_growth_is_blamed_for_the_round_off_that_it_amplifies():
    with pytest.warns(UserWarning, match="amplifies round-off"):
        solve(string_with(lambda a, b: [a.u - 1, a.s], interval=(0, 20), q=1))


def test_a_small_field_is_blamed_for_its_round_off():
    with pytest.warns(UserWarning, match="A field is so small"):
        solve(Problem(1e-6, 0, 2, "cc", f_w=-1))


def test_a_law_that_is_derived_from_an_energy_gets_no_warning():
    def equations(y, c):
        strain = ufl.variable(y.u.dx(0))
        force = ufl.diff(c.stiffness * strain**2 / 2, strain)
        return [force - y.s, y.s.dx(0) + ufl.conditional(c.x < 2, c.f, 0)]

    system = System(equations, "u s", (held, held), values={"stiffness": 2, "f": 16})
    assert solve(system).evaluate("u", 0.5) == pytest.approx(1)
