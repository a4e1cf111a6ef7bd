"""Forces and moments at points."""

from collections.abc import Iterable
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from ..faults import Fault
from ..reading.values import Force, Place, number, positions
from ..schema import FACES, each_of, entries
from .base import MAX_LOADS, RIGID_DECK, LoadTable, Site, Slip
from .placed import LoadCase, PointForce, SideForce, to_local


class Point(LoadTable):
    at: Annotated[Place | tuple[Place, ...], positions(MAX_LOADS)]
    fx: Force = 0.0
    fy: Force = 0.0
    tangent: Force = 0.0
    normal: Force = 0.0
    moment: Annotated[float, number("moment")] = 0.0
    fz: Force = 0.0
    torque: Annotated[float, number("moment")] = 0.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.in_plane or self.is_lateral):
            raise Fault(
                "a point load needs at least one of fx, fy, tangent, normal and moment, or fz or torque."
            )
        if self.on == "deck":
            self.forbid(RIGID_DECK, "fz", "torque")
        return self

    @property
    def in_plane(self) -> bool:
        return bool(self.given("fx", "fy", "tangent", "normal", "moment"))

    @property
    def is_lateral(self) -> bool:
        return bool(self.given("fz", "torque"))

    @property
    def has_face(self) -> bool:
        return True

    @property
    def tells_faces_apart(self) -> bool:
        return bool(self.normal)

    def slips(self, site: Site) -> Iterable[Slip]:
        return ()

    @property
    def places(self) -> tuple[Place, ...]:
        return each_of(self.at)

    def place(self, site: Site, case: LoadCase) -> None:
        for place, path in entries(self.at, *site.path, "at"):
            force = self._force_at(site, place, site.part.locate(place, *path))
            if self.in_plane:
                case.points.append(force)
            if self.is_lateral:
                case.side_points.append(SideForce(force.t, float(self.fz), float(self.torque), force.face))

    def _force_at(self, site: Site, place: Place, t: float) -> PointForce:
        if self.moment and t in site.part.hinges:
            raise Fault(
                f"{self.moment!r} acts right at a hinge. Move it just to the side that it turns.",
                *site.path,
                "moment",
            )
        fx = float(self.fx)
        fy = float(self.fy)
        if self.tangent or self.normal:
            axis = site.part.axis
            if axis.is_corner(t):
                raise Fault(
                    f"{place!r} is a corner, which has two tangents and two normals. Give fx and fy.",
                    *site.path,
                    "tangent" if self.tangent else "normal",
                )
            along_x, along_y = to_local(self.tangent, self.normal, -axis.at(np.array(t)).slope)
            fx += float(along_x)
            fy += float(along_y)
        return PointForce(t, fx, fy, float(self.moment), index=site.index, face=FACES[self.face])
