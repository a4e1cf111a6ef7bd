"""A structure out of its plane, as the solver takes it.

Lengths are divided by the arc length L, and forces by EI / L² with a typical lateral inertia. The deck is
rigid along z. It keeps its place in the frame, so that t means the same as in the plane, and carries nothing.
So does an arch that is held all along.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from ...dpg.frame import Along, Frame, Member, packed
from ...dpg.loading import Jumps, Loading
from ...dpg.mechanisms import FreeFrameError, check_held
from ...dpg.reading.pointwise import Values
from ...dpg.traces.conditions import Joint
from ...dpg.traces.wiring import Port, Wiring
from ...errors import MechanismError
from ...forms.joints import RIGID
from ...forms.lateral import LATERAL, joints
from ...forms.lateral.equations import LateralFields, LateralLoad
from ...numerics.piecewise import Array
from ...studies.static import Statics
from ..axis import Circle
from ..faults import Fault
from ..frame.joints import cut, rotation_by
from ..frame.loading import breakpoints_of, net, sampled
from ..frame.scaling import Scaling
from ..loads import LoadCase
from ..parts import Line, Part
from ..sections.lateral import lateral_section, taper
from .bracing import HOLDS

# A boundary layer of warping that is thinner than this share of the arc is left out.
THINNEST_LAYER = 1e-3
# Stiffer continuous braces, as k·L⁴/EI, would need thousands of elements.
MAX_SHEETING = 1e12
# A member's section is sampled at so many places for its typical constants.
SECTION_SAMPLES = 9
# The coefficients of a member that cannot move, and carries nothing
IDLE = {"lam": 0.0, "shear": 0.0, "torsion": 1.0, "bending": 1.0, "polar": 0.0}


class LateralFrame:
    """This holds the frame out of the plane, and its statics. It refuses a structure that can topple."""

    def __init__(self, scaling: Scaling) -> None:
        structure = self.structure = scaling.structure
        assert structure.bracing is not None
        self.in_plane = scaling
        self.bracing = structure.bracing
        self.length = scaling.length
        first = self.bracing.members[0]
        sections = lateral_section(first, np.linspace(first.first, first.last, SECTION_SAMPLES))
        typical = 1 / np.mean(1 / sections.lateral_inertia)
        self._stiffness = float(first.material.E * typical)
        self.force = self._stiffness / self.length**2
        moment = self.force * self.length
        # What 1 of each scaled field is in the model's units
        self.units = LateralFields(
            self.length, 1.0, 1.0, 1 / self.length, self.force, moment, moment, moment * self.length
        )
        # By member: how fast its warping decays, where the section resists it at all
        self.layers = {part: self._layer(part) for part in self.bracing.members}

        if self.bracing.arch_moves:
            fixed = [*self._ends(), *self._corners(), *self._supports(), *self._branches()]
        else:
            fixed = [*self._ends(), *self._supports()]
        self._braces = range(len(fixed), len(fixed) + len(self.bracing.braces))
        members = [self._member(part) for part in structure.parts]
        self.frame = Frame(LATERAL, members, fixed + self._point_braces())
        try:
            self.statics = Statics(self.frame, amplification=check_held(self.frame))
        except FreeFrameError as error:
            motion = self._rigid_motion(error.freedom.starts[:, 0])
            raise MechanismError(
                f"The {structure.noun} is a mechanism out of its plane: it is free to {motion}. "
                'Add a [[brace]], or give a support lateral = "fixed".',
                motion=motion,
            ) from None

    def _layer(self, part: Part) -> float:
        section = lateral_section(part, np.linspace(part.first, part.last, SECTION_SAMPLES))
        if not section.warping_constant.all():
            return 0.0
        torsional_stiffness = part.material.shear_modulus * section.torsion_constant
        warping_stiffness = part.material.E * section.warping_constant
        return self.length * math.sqrt((torsional_stiffness / warping_stiffness).max())

    @property
    def unwarped(self) -> list[str]:
        """Return the names of the members whose resistance to warping is too small to count."""
        return [part.name for part, rate in self.layers.items() if rate * THINNEST_LAYER > 1]

    def coefficients(self, part: Part, s: Array) -> Values:
        """Return the coefficients of `forms/lateral`, by name, at a scaled distance from a member's start."""
        t = part.start + s
        material = part.material
        length = self.length
        section = lateral_section(part, t)
        shears = self.structure.model.analysis.theory == "timoshenko"
        values = {
            "lam": length * part.axis.at(t).curvature,
            "shear": shears * self.force / (material.shear_modulus * section.lateral_shear_area),
            "torsion": self._stiffness / (material.shear_modulus * section.torsion_constant),
            "bending": self._stiffness / (material.E * section.lateral_inertia),
            "polar": section.polar_inertia / section.area / length**2,
        }
        if 0 < self.layers[part] * THINNEST_LAYER <= 1:
            values["warps"] = 1 + 0 * t
            values["warping"] = self._stiffness * length**2 / (material.E * section.warping_constant)
            if part.section.kinks:
                values["taper"] = taper(part, t)
        if self.bracing.sheeting and part is self.structure.arch:
            values |= self._sheeting_coefficients(t, section.half_depth)
            _check_sheeting(values)
        return values

    def _sheeting_coefficients(self, t: Array, half_depth: Array) -> dict[str, Array]:
        """Return the scaled stiffness of the continuous braces, against the sway v and the twist φ."""
        k_vv = np.zeros(t.shape)
        k_vphi = np.zeros(t.shape)
        k_phiphi = np.zeros(t.shape)
        for brace in self.bracing.sheeting:
            covers = (brace.start <= t) & (t <= brace.end)
            stiffness = brace.stiffness * self.length**2 / self.force
            height = brace.face * half_depth / self.length
            k_vv += covers * stiffness
            k_vphi += covers * (stiffness * height)
            k_phiphi += covers * (stiffness * height**2 + brace.twist / self.force)
        return {"k_vv": k_vv, "k_vphi": k_vphi, "k_phiphi": k_phiphi}

    def _member(self, part: Part) -> Member:
        if part not in self.bracing.members:
            return Member(part.name, IDLE, part.extent)
        kinks = list(part.section.kinks)
        stages = list(part.section.stages)
        sheeting = []
        if part is self.structure.arch:
            sheeting = self.bracing.sheeting
            kinks.extend(part.axis.kinks)
            kinks.extend(t for brace in sheeting for t in (brace.start, brace.end))
            stages.extend(part.axis.stages())
        coefficients: Along = partial(self.coefficients, part)
        if isinstance(part.axis, Circle | Line) and not part.section.kinks and not sheeting:
            middle = self.coefficients(part, np.array([part.extent / 2]))
            coefficients = {name: float(value[0]) for name, value in middle.items()}
        return Member(
            part.name,
            coefficients,
            part.extent,
            np.subtract(kinks, part.start),
            np.subtract(stages, part.start),
        )

    def _ends(self) -> Iterator[Joint]:
        structure = self.structure
        for part in structure.parts:
            start = Port(part.name, 0.0, after=True)
            end = Port(part.name, part.extent, after=False)
            if part is structure.arch and structure.axis.closed and self.bracing.arch_moves:
                data = {"axes": rotation_by(-structure.axis.seam), "warps_on": float(not structure.axis.seam)}
                yield Joint("the seam", (end, start), joints.corner, data)
            else:
                is_a_branch = part in structure.columns and self.bracing.arch_moves
                ports = [end] if is_a_branch else [start, end]
                yield from (Joint(f"an end of {part.name}", (port,), joints.free) for port in ports)

    def _corners(self) -> Iterator[Joint]:
        """Corners come before whatever else cuts their points, which so takes the axes that follow."""
        axis = self.structure.axis
        t = np.union1d(axis.corners, self.structure.hinges)
        if not len(t):
            return
        angles = np.where(np.isin(t, axis.corners), axis.at(t).slope - axis.at(t, "left").slope, 0)
        for place, angle in zip(t.tolist(), angles, strict=True):
            data = {"axes": rotation_by(angle), "warps_on": 0.0}
            yield Joint("a corner", cut(self.structure, place), joints.corner, data)

    def _supports(self) -> Iterator[Joint]:
        points = dict(self.bracing.held)
        for part in self.structure.parts:
            if part not in self.bracing.members:
                points[part.first] = HOLDS["fixed"]
        for t, motions in points.items():
            held = joints.Held(**dict.fromkeys(motions, 1.0))
            yield Joint("a support", cut(self.structure, t), joints.support, {"held": held})

    def _branches(self) -> Iterator[Joint]:
        structure = self.structure
        feet = {link.second: link.first for link in structure.links}
        for column in structure.columns:
            slope, own = structure.at(np.array([feet[column.first], column.first])).slope
            ports = (*cut(structure, feet[column.first]), Port(column.name, 0.0, after=True))
            data = {"axes": rotation_by(own - slope), "pinned": float(column.pinned_sideways)}
            yield Joint(f"the foot of {column.name}", ports, joints.branch, data)

    def _point_braces(self) -> list[Joint]:
        t, faces, stiffness, twist = np.array(self.bracing.braces).reshape(-1, 4).T
        springs = np.minimum(
            [
                stiffness * self.length / self.force,
                self.bracing.heights(t, faces) / self.length,
                twist / self.units.T,
            ],
            RIGID,
        )
        return [
            Joint(
                "a brace", cut(self.structure, place), joints.brace, {"spring": joints.LateralSpring(*spring)}
            )
            for place, spring in zip(t.tolist(), springs.T.tolist(), strict=True)
        ]

    def rising_spring(
        self, t: float, stiffness: float = 0.0, twist: float = 0.0, height: float = 0.0
    ) -> Joint:
        """Return a spring that rises with a load factor or an eigenvalue, from sizes in the model's units."""
        rising = joints.LateralSpring(stiffness * self.length / self.force, 0.0, twist / self.units.T)
        return Joint(
            "a force",
            cut(self.structure, t),
            joints.brace,
            {"spring": joints.LateralSpring(height=height / self.length)},
            {"spring": rising},
        )

    def _rigid_motion(self, ways: Array) -> str:
        """Say how the structure can move, in words, from the arch's free motions at its start."""
        if len(ways) > 2:
            return "move in several ways, such as sliding along z or toppling"
        if len(ways) == 2:
            return "move in several ways, such as toppling"
        v, phi, chi, _ = ways[0]
        left_slope, _ = self.structure.axis.slopes
        turn = complex(phi, chi) * np.exp(1j * left_slope)
        if abs(turn) < 1e-6 * abs(v):
            return "slide along z"
        # The points where v + (turn × place)·z is 0
        nearest = np.round(-1j * v * turn / abs(turn) ** 2, 7) * self.length + 0
        angle = round(math.degrees(np.angle(turn)), 4) % 180
        named_lines = {0.0: "the level line", 90.0: "the upright line"}
        line = named_lines.get(angle, f"the line at {angle:.3g}° to x")
        return f"topple about {line} through x = {nearest.real:.4g}, y = {nearest.imag:.4g}"

    def loading(self, cases: Sequence[LoadCase]) -> Loading:
        spreads = [LoadCase(spreads=case.side_spreads) for case in cases]
        forces = [(number, *force) for number, case in enumerate(cases) for force in case.side_points]
        case, t, fz, torque, faces = np.array(forces).reshape(-1, 5).T
        size = packed(LateralFields, {"Q": fz, "T": torque + self.bracing.heights(t, faces) * fz}, t.shape)
        jumps = Jumps(t, case.astype(int), -size / self.units, t == 1) if forces else None
        spread = partial(self._spread, spreads) if any(case.spreads for case in spreads) else None
        return Loading(len(cases), spread, jumps, None, np.append(breakpoints_of(spreads), t))

    def _spread(self, cases: Sequence[LoadCase], t: Array) -> Array:
        elements, points = t.shape
        values = np.zeros((elements, len(cases), points, len(LateralLoad._fields)))
        sizes = np.zeros(values.shape)
        for case, load, cells, (along_z, _) in sampled(self.in_plane, cases, t):
            parts = {
                "f_v": along_z * self.length,
                "f_phi": along_z * self.bracing.heights(t[cells], load.face),
            }
            own = packed(LateralLoad, parts, t[cells].shape) / self.force
            values[cells, case] += own
            sizes[cells, case] += np.abs(own)
        return net(values, sizes)

    def brace_forces(self, wiring: Wiring, slots: Array) -> Array:
        """Return the force along z and the further torque that each brace exerts on the arch.

        The shape is (cases, braces, 2).
        """
        if not self._braces:
            return np.empty((len(slots), 0, 2))
        before, after = wiring.slots_of(self._braces).T
        step = LateralFields(*np.moveaxis((slots[:, before] - slots[:, after]) * self.units, -1, 0))
        t, faces, _, _ = np.array(self.bracing.braces).T
        return np.stack([step.Q, step.T - self.bracing.heights(t, faces) * step.Q], axis=-1)


def _check_sheeting(values: Mapping[str, Array]) -> None:
    against_bending = (values["k_vv"] * values["bending"]).max()
    against_shear = (values["k_vv"] * values["shear"]).max() ** 2
    against_torsion = (values["k_phiphi"] * values["torsion"]).max() ** 2
    if max(against_bending, against_shear, against_torsion) > MAX_SHEETING:
        raise Fault(
            "a continuous one is so stiff that the arch feels a load over less than a thousandth of its "
            "length. Check its units.",
            "brace",
        )
