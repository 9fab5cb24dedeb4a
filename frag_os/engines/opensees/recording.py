"""Reading every converged step from OpenSees.

Binary recorders cost almost nothing, where asking for each hinge from Python adds half to a run.
"""

from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from frag_os.core.errors import AnalysisError
from frag_os.core.units import Array, G
from frag_os.engines.execution.worker import no_scratch
from frag_os.engines.opensees.commands import Space
from frag_os.engines.opensees.members import SLIP_STRAIN, moment_signs
from frag_os.structure import Histories, Structure
from frag_os.structure.channels import sheared
from frag_os.structure.responses import by_direction
from frag_os.structure.tracking import checks, completed


class Recording:
    """Records from the present state on. Accelerations are relative to the ground."""

    def __init__(self, ops: Any, structure: Structure) -> None:
        self._ops = ops
        self._space = space = Space(structure)
        self._centres = [space.tags[floor.centre] for floor in structure.floors]
        self._nodes = sorted({*self._centres, *(n for floor in space.gauges for g in floor for n in g[:2])})
        self._start = np.array([[ops.nodeDisp(node, dof) for dof in space.dofs] for node in self._nodes])
        members = range(1, len(structure.members) + 1)
        numbers = {id(part): number for number, part in enumerate(structure.parts, 1)}
        slipping, armed = sheared(structure), [strut for strut in structure.struts if strut.arms]
        slips, beams = ([numbers[id(part)] for part in parts] for parts in (slipping, armed))
        others = [number for number in range(len(members) + 1, len(structure.parts) + 1) if number not in beams]
        section, forces = (2, 6) if space.is_plane else (4, 12)

        def nodal(nodes: list[int], response: str) -> tuple[tuple[int, int], tuple[object, ...]]:
            return (len(nodes), len(space.dofs)), ("Node", "-node", *nodes, "-dof", *space.dofs, response)

        #: For each file, the shape of a row and the recorder's arguments.
        self._files = {
            "displacement": nodal(self._nodes, "disp"),
            "acceleration": nodal(self._centres, "accel"),
            "reaction": nodal(space.supports, "reaction"),
            "i": ((len(members), section), ("Element", "-ele", *members, "section", "1", "deformation")),
            "j": ((len(members), section), ("Element", "-ele", *members, "section", "3", "deformation")),
            "ends": ((len(members), forces), ("Element", "-ele", *members, "localForce")),
            "deformation": ((len(others), 1), ("Element", "-ele", *others, "deformation")),
            "force": ((len(others), 1), ("Element", "-ele", *others, "basicForce")),
            "slip": ((len(slips), section + 1), ("Element", "-ele", *slips, "section", "2", "deformation")),
            "strain": ((len(beams), 1), ("Element", "-ele", *beams, "section", "1", "deformation")),
            "stress": ((len(beams), 1), ("Element", "-ele", *beams, "section", "1", "force")),
        }
        self._slips, self._order = np.array(slips, dtype=int) - 1, np.argsort(others + beams)
        self._armed_lengths = np.array([np.linalg.norm(structure.span(strut)) for strut in armed])
        self._signs = np.array([moment_signs(structure, space, member) for member in structure.members])
        self._lengths = np.array([structure.flexible_length(member) for member in structure.members])
        self._copies = np.array([getattr(part, "copies", 1) for part in structure.parts])
        self._checks = checks(structure)
        self._ductilities = np.zeros(len(self._checks))
        self._open()
        ops.record()

    def drain(self, least: int) -> Histories:
        """The steps since the last call. OpenSees says nothing of a full disk, so the caller says how many are due."""
        self._ops.remove("recorders")  # only this flushes the files
        rows = {name: self._read(name) for name, (shape, _) in self._files.items() if shape[0]}
        lengths = {len(time) for time, _ in rows.values()}
        if len(lengths) > 1 or min(lengths) < least:
            raise no_scratch("they were cut short")
        self._open()
        time, data = rows["reaction"][0], {name: values for name, (_, values) in rows.items()}
        moved = self._in_space(data["displacement"] - self._start)
        measured = np.hstack([np.empty((len(time), 0)), *self._member_demands(data), *self._other_demands(data)])
        return Histories(
            time,
            self._space.length * moved[:, [self._nodes.index(centre) for centre in self._centres]],
            np.stack([self._drift(moved, gauges) for gauges in self._space.gauges], axis=1),
            self._space.length * self._in_space(data["acceleration"]) / G,
            -self._space.force * self._in_space(data["reaction"]).sum(axis=1),
            completed(self._checks, measured, self._ductilities),
        )

    def _open(self) -> None:
        for name, (shape, (kind, *arguments)) in self._files.items():
            if shape[0]:
                Path(name).write_bytes(b"")
                self._ops.recorder(kind, "-binary", name, "-time", *arguments)

    def _read(self, name: str) -> tuple[Array, Array]:
        layout = np.dtype([("time", float), ("values", float, self._files[name][0]), ("end", "S1")])
        rows = np.fromfile(name, layout)
        # OpenSees accepts a response that it does not know, and records nothing for it.
        if (rows["end"] != b"\n").any():
            raise AnalysisError(f"OpenSees recorded {name!r} in an unknown layout. Run `frag-os doctor`.")
        return rows["time"].copy(), rows["values"]

    def _in_space(self, values: Array) -> Array:
        return by_direction(values, self._space.horizontal)

    def _drift(self, moved: Array, gauges: list[tuple[int, int, float]]) -> Array:
        if not gauges:
            return np.full((len(moved), 2), np.nan)
        at = self._nodes.index
        drifts = np.array([(moved[:, at(upper)] - moved[:, at(lower)]) / h for lower, upper, h in gauges])
        return np.take_along_axis(drifts, np.abs(drifts).argmax(axis=0)[None], axis=0)[0]

    def _member_demands(self, data: dict[str, Array]) -> Iterator[Array]:
        if "ends" not in data:
            return
        ends = data["ends"] / self._copies[: len(self._lengths), None]
        second = ends.shape[-1] // 2
        # Where each plane's shear and moment stand among one end's forces.
        places = [(1, 2)] if self._space.is_plane else [(1, 5), (2, 4)]
        columns = [ends[..., second]]
        for plane, (shear, moment) in enumerate(places):
            sign = self._signs[:, plane]
            shear_sign = sign if self._space.is_plane else 1.0
            for end, first, outward in (("i", 0, -1.0), ("j", second, 1.0)):
                columns += [
                    sign * data[end][..., 1 + plane] * self._lengths / 6,
                    sign * outward * ends[..., first + moment],
                    -shear_sign * outward * ends[..., first + shear],
                ]
        yield np.stack(columns, axis=-1).reshape(len(ends), len(self._lengths) * len(columns))
        if "slip" in data:
            yield data["slip"][..., -1] * (self._signs[:, 0] * self._lengths / SLIP_STRAIN)[self._slips]

    def _other_demands(self, data: dict[str, Array]) -> Iterator[Array]:
        pairs = [np.dstack([data["deformation"], data["force"]])] if "force" in data else []
        if "stress" in data:
            pairs.append(np.dstack([data["strain"] * self._armed_lengths[:, None], data["stress"]]))
        if pairs:
            both = np.hstack(pairs)[:, self._order]
            both[..., 1] /= self._copies[len(self._lengths) :]
            yield both.reshape(len(both), 2 * both.shape[1])


@contextmanager
def recording(ops: Any, structure: Structure) -> Iterator[Recording]:
    """In a working folder of its own, so that OpenSees meets no accent in a path, which Windows would misread."""
    with TemporaryDirectory(prefix="frag-os-") as folder, chdir(folder):
        try:
            yield Recording(ops, structure)
        finally:
            ops.remove("recorders")
