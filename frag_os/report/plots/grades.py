"""Which of its named capacities each hinge, shear spring, strut and spring has reached."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from frag_os.damage.members import capacity_ratio
from frag_os.report.snapshot import Snapshot
from frag_os.structure import Channel, Member, Structure, channels
from frag_os.structure.parts import Part


class Mark(NamedTuple):
    part: Part
    end: str  # i or j for a hinge, otherwise empty
    grade: int  # an index into its scale's names
    ratio: float  # of the demand to that capacity

    @property
    def mode(self) -> str:
        """How this hinge or shear spring fails, where its member says."""
        if not isinstance(self.part, Member):
            return ""
        return self.part.shear.failure_mode if self.part.shear and not self.end else self.part.along_depth.failure_mode


class Scale(NamedTuple):
    """The parts that share a set of capacities. A part that has reached none has no mark."""

    part_type: type
    kinds: list[str]
    names: list[str]  # by rising size
    marks: list[Mark]


class Grades(NamedTuple):
    scales: list[Scale]
    #: The parts that have failed each check that is no deformation, such as the shear strength.
    failures: dict[str, list[Part]]

    def worst(self) -> dict[int, tuple[Scale, list[Mark]]]:
        """By a part's identity: the marks of its highest grade, in the mechanism that has gone furthest past it."""
        found: dict[int, tuple[Scale, list[Mark]]] = {}
        for scale in self.scales:
            for mark in sorted(scale.marks, key=lambda mark: (mark.grade, mark.ratio), reverse=True):
                _, own = found.setdefault(id(mark.part), (scale, []))
                if not own or (mark.grade == own[0].grade and mark.end and own[0].end):
                    own.append(mark)
        return found


def grades(structure: Structure, snapshot: Snapshot) -> Grades:
    """By the ratios that the rules use. A hinge takes the worse of its two planes."""
    groups: dict[tuple[type, tuple[str, ...]], list[Channel]] = defaultdict(list)
    ratios: dict[tuple[int, str], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    combined: list[tuple[Part, str, float]] = []
    for channel, highest, lowest in zip(channels(structure), snapshot.highest, snapshot.lowest, strict=True):
        if channel.quantity == "ratio":
            combined.append((channel.part, channel.plane, highest))
        elif channel.capacities:
            groups[type(channel.part), tuple(channel.capacities)].append(channel)
            for name, sizes in channel.capacities.items():
                by_end = ratios[id(channel.part), name]
                by_end[channel.end] = max(by_end[channel.end], float(capacity_ratio(name, sizes, highest, lowest)))
    failures: dict[str, list[Part]] = defaultdict(list)
    for part, name, ratio in combined:
        if by_end := ratios[id(part), name]:
            # Two axes are combined for the member as a whole, so that goes to the end that rotates more.
            worse = max(by_end, key=by_end.__getitem__)
            by_end[worse] = max(by_end[worse], ratio)
        else:
            failures[name] += [part] if ratio >= 1 else []
    scales = []
    for (part_type, _), group in groups.items():
        names, marks = _by_size(group), []
        for (identity, end), part in {(id(c.part), c.end): c.part for c in group}.items():
            if reached := [n for n, name in enumerate(names) if ratios[identity, name][end] >= 1]:
                marks.append(Mark(part, end, reached[-1], ratios[identity, names[reached[-1]]][end]))
        scales.append(Scale(part_type, list(dict.fromkeys(c.part.role.kind for c in group)), names, marks))
    return Grades(scales, dict(failures))


def _by_size(group: list[Channel]) -> list[str]:
    """Of names that are equal in every part, one serves.

    The most ductile part sets the order, so that a brittle one that fails early shows the grade of a failure.
    """
    sizes = {name: np.array([(c.capacities or {})[name] for c in group]) for name in group[0].capacities or ()}
    distinct: dict[bytes, str] = {}
    for name in sorted(sizes, key=lambda name: sizes[name].min(axis=1).max()):
        distinct.setdefault(sizes[name].tobytes(), name)
    return list(distinct.values())
