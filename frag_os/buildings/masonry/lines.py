"""Entries of a file that continue one another in plan are segments of one wall."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from frag_os.buildings.masonry.description import WallEntry
from frag_os.core.units import Array, Mask

NEAR = 0.05  # m, within which two lines of a survey are one
GAP = 0.3  # m, by which a wall may stop short of the one that it meets
KINK = 0.1  # the sine of the sharpest angle between two segments in line, about 6°
SLANT = 0.02  # the sine of the widest angle to an axis that rounded coordinates can explain, about 1°


@dataclass(eq=False)
class CentreLine:
    """A centre line is straight in plan. Places on it are metres from its origin."""

    origin: Array
    along: Array

    @property
    def on_axes(self) -> Mask:
        """These two flags say whether it runs along x, and whether along y."""
        return np.abs(self.along) > 1 - 1e-12

    def place(self, point: Sequence[float] | Array) -> tuple[float, float]:
        """Return the distances of a point in plan along the line and from it."""
        x, y = np.subtract(point, self.origin)
        return float(x * self.along[0] + y * self.along[1]), float(y * self.along[0] - x * self.along[1])

    def extent(self, entry: WallEntry) -> tuple[float, float]:
        """Return the places between which an entry lies, the lesser first."""
        left, right = sorted(self.place(point)[0] for point in (entry.start, entry.end))
        return left, right

    def crossing(self, other: "CentreLine") -> Array | None:
        """Return the point at which another line meets this one, unless they are parallel."""
        off, further = self.place(other.origin)[1], self.place(other.origin + other.along)[1]
        return other.origin + other.along * off / (off - further) if abs(further - off) > 1e-3 else None


def joint_reach(thickness: float) -> float:
    """Return how far from a wall's centre line another may end and still meet it. A survey may end it at the face."""
    return max(GAP, thickness / 2 + NEAR)


def in_line(entries: Sequence[WallEntry], all_entries: Sequence[WallEntry]) -> list[list[WallEntry]]:
    """Group the entries that make one straight wall. `all_entries` also holds the walls that may cross them."""
    joints = []
    for first, second in combinations(entries, 2):
        if (kink := _kink(first, second)) <= KINK:
            line = centre_line([first, second])
            before, after = sorted((line.extent(first), line.extent(second)))
            if _lie_in_one_band(line, [first, second]) and continues(line, before[1], after[0], all_entries):
                joints.append(
                    (round(kink, 9), sorted([first.start, first.end, second.start, second.end]), first, second)
                )
    # Many slight kinks make a curve, which is no one wall. So the straightest joints are made first, while they fit.
    groups = {entry.name: [entry] for entry in entries}
    for *_, first, second in sorted(joints, key=lambda joint: joint[:2]):
        joined = groups[first.name] + groups[second.name]
        if groups[first.name] is not groups[second.name] and _lie_in_one_band(centre_line(joined), joined):
            groups |= {entry.name: joined for entry in joined}
    return list({group[0].name: group for group in groups.values()}.values())


def continues(line: CentreLine, end: float, start: float, all_entries: Sequence[WallEntry]) -> bool:
    """Tell whether masonry that ends at one place of a line goes on from another: close by, or past a cross wall."""
    if abs(start - end) <= GAP + 1e-9:
        return True
    if not 0 < start - end <= 2 * joint_reach(max(map(_thickness, all_entries))):
        return False
    for entry in all_entries:
        across = centre_line([entry])
        if abs(line.along @ across.along) < 1 - KINK**2 and (point := line.crossing(across)) is not None:
            at, reach = line.place(point)[0], joint_reach(_thickness(entry)) + 1e-9
            left, right = across.extent(entry)
            beyond = max(left - across.place(point)[0], across.place(point)[0] - right)
            if max(abs(at - end), abs(start - at), beyond) <= reach:
                return True
    return False


def centre_line(entries: Sequence[WallEntry]) -> CentreLine:
    """Return the line of some segments, from the first end of any, in the sense in which most length is drawn."""
    ends = np.array([(entry.start, entry.end) for entry in entries], dtype=float)
    along, points = _direction(ends[:, 1] - ends[:, 0]), ends.reshape(-1, 2)
    first, last = (points @ along).argmin(), (points @ along).argmax()
    across = np.array([-along[1], along[0]])
    offsets = (points - points[first]) @ across
    if np.ptp(offsets) <= NEAR + 1e-9:
        offset = offsets[last] / 2
    else:
        # Segments that are set off, as where one face runs flush, act along their common centroid.
        areas = [_length(entry) * _thickness(entry) for entry in entries]
        offset = np.average(offsets.reshape(-1, 2).mean(axis=1), weights=areas)
    return CentreLine((points[first] + offset * across).round(9), along)


def _direction(runs: Array) -> Array:
    """Return the mean direction of some segments, or an axis if only the rounding of their ends turns them off it."""
    total = np.sign(runs @ runs[0]) @ runs
    lesser, greater = np.abs(total).argsort()
    sense = round(float(runs.sum(axis=0) @ total), 6) or total[greater]
    if abs(total[lesser]) <= min(NEAR, SLANT * abs(total[greater])) + 1e-9:
        total[lesser] = 0.0
    along: Array = math.copysign(1.0, sense) * total / math.hypot(*total)
    return along + 0.0  # adding zero clears the sign of a negative one


def _lie_in_one_band(line: CentreLine, entries: Sequence[WallEntry]) -> bool:
    """Tell whether the segments' centre lines all lie in a band half as wide as the thickest of them."""
    offsets = [line.place(point)[1] for entry in entries for point in (entry.start, entry.end)]
    return max(offsets) - min(offsets) <= max(map(_thickness, entries)) / 2 + 1e-9


def _kink(first: WallEntry, second: WallEntry) -> float:
    """Return the sine of the angle between two segments."""
    (dx1, dy1), (dx2, dy2) = (
        (entry.end[0] - entry.start[0], entry.end[1] - entry.start[1]) for entry in (first, second)
    )
    return abs(dx1 * dy2 - dy1 * dx2) / (_length(first) * _length(second))


def _length(entry: WallEntry) -> float:
    return math.dist(entry.start, entry.end)


def _thickness(entry: WallEntry) -> float:
    return max(entry.thickness) if isinstance(entry.thickness, list) else entry.thickness
