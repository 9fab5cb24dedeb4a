"""Floors: where they lie, and which piers carry them."""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from frag_os.buildings.masonry.description import MasonryDescription, MasonryFloorEntry
from frag_os.buildings.masonry.lines import GAP
from frag_os.buildings.masonry.mesh import Pier, WallMesh
from frag_os.core.errors import InputError, located
from frag_os.core.units import AXIS, Array, Mask

PATCH = 0.25  # m, the side of the pieces in which a floor is weighed, unless it has very many
MOST_PATCHES = 200  # along a side


class Slab(NamedTuple):
    entry: MasonryFloorEntry
    points: Array  # [patch, x or y]
    weights: Array  # kN
    areas: Array
    open_area: float  # m² between two facing walls that are left out, for want of a wall across them


def slabs(file: MasonryDescription, meshes: list[WallMesh]) -> list[Slab]:
    """A floor for each storey. Their loads are added to the nodes of the meshes."""
    count, found = len(file.storey_heights), []
    if beyond := [n for entry in file.floors for n in entry.storeys or () if n > count]:
        raise InputError(f"floors: there is no storey {beyond[0]}, only {count}. Mend the entry's storeys.")
    for storey in range(1, count + 1):
        with located(f"floor {storey}"):
            piers = [(mesh, pier) for mesh in meshes for pier in mesh.storey(storey)]
            if not piers:
                raise InputError("no wall carries it. Add walls to that storey, or remove its height.")
            found.append(_slab(_entry(file, storey), piers))
    return found


def _entry(file: MasonryDescription, storey: int) -> MasonryFloorEntry:
    """Later entries override earlier ones, key by key."""
    keys: dict[str, Any] = {}
    for entry in file.floors:
        if storey in (entry.storeys or [storey]):
            keys |= entry.model_dump(exclude_none=True)
    needed = ["dead", "stiffness", "tie_strength"]
    needed += ["span"] * bool(keys.get("dead") or keys.get("live")) + ["live_share"] * bool(keys.get("live"))
    if missing := [key for key in needed if key not in keys]:
        raise InputError(f"it has no {missing[0]}. Add that to [[floors]].")
    return MasonryFloorEntry(**keys)


def _slab(entry: MasonryFloorEntry, piers: list[tuple[WallMesh, Pier]]) -> Slab:
    stretches = np.array([[mesh.wall.point(at, 0.0)[:2] for at in pier.reach] for mesh, pier in piers])
    corners = [stretches.reshape(-1, 2), *map(np.array, [*filter(None, [entry.outline]), *(entry.voids or ())])]
    points, areas = _patches(np.vstack(corners))
    hits = [[_nearest(points, stretches, axis, sense) for sense in (-1, 1)] for axis in (0, 1)]
    gaps, bearers = (np.array([[hit[n] for hit in pair] for pair in hits]) for n in (0, 1))  # [axis, sense, patch]
    inside = within(points, entry.outline) if entry.outline else np.isfinite(gaps).all(axis=(0, 1))
    between = np.isfinite(gaps).all(axis=1).any(axis=0)
    open_sided = between & ~inside & (not entry.outline)
    for void in entry.voids or ():
        inside, open_sided = (mask & ~within(points, void) for mask in (inside, open_sided))
    pressure = (entry.dead or 0.0) + (entry.live or 0.0) * (entry.live_share or 0.0)
    if pressure and not inside.any():
        raise InputError("its walls enclose no area. Give it an outline, or give dead = 0 and put loads on the walls.")
    points, weights, gaps, bearers = points[inside], pressure * areas[inside], gaps[..., inside], bearers[..., inside]
    if pressure:
        nearness = 1 / gaps  # the lever rule; a patch with a wall on one side only hangs from that
        axes = np.array([1.0 if entry.span in (name, "both") else 1e-9 for name in AXIS])[:, None] * nearness.any(
            axis=1
        )
        if not axes.any(axis=0).all():
            raise InputError(
                f"no wall is in line with {points[axes.sum(axis=0).argmin()].round(1).tolist()}. Mend its outline."
            )
        shares = nearness / np.maximum(nearness.sum(axis=1, keepdims=True), 1e-12) * (axes / axes.sum(axis=0))[:, None]
        for (_, pier), load in zip(
            piers, np.bincount(bearers.ravel(), (shares * weights).ravel(), len(piers)), strict=True
        ):
            pier.head.weights.append((pier.at, float(load)))
    return Slab(entry, points, weights, areas[inside], float(areas[open_sided].sum()) * bool(pressure))


def _patches(corners: Array) -> tuple[Array, Array]:
    """Centres and areas. Their edges pass through every corner, so an orthogonal plan is weighed exactly."""
    edges = []
    for lines in map(np.unique, corners.round(6).T):
        side = max(PATCH, np.ptp(lines) / MOST_PATCHES)
        pieces = [np.linspace(a, b, math.ceil((b - a) / side), endpoint=False) for a, b in pairwise(lines)]
        edges.append(np.concatenate([*pieces, lines[-1:]]))
    x, y = np.meshgrid(*((e[1:] + e[:-1]) / 2 for e in edges), indexing="ij")
    return np.column_stack([x.ravel(), y.ravel()]), np.outer(*map(np.diff, edges)).ravel()


def _nearest(points: Array, stretches: Array, axis: int, sense: int) -> tuple[Array, Array]:
    """How far each point is from the first stretch of wall that it sees one way, and which that is."""
    distance, which = np.full(len(points), np.inf), np.zeros(len(points), dtype=int)
    scores = distance.copy()
    for number, (start, end) in enumerate(stretches):
        if abs(width := end[1 - axis] - start[1 - axis]) > 1e-6:
            share = (points[:, 1 - axis] - start[1 - axis]) / width
            ahead = sense * (start[axis] + share * (end[axis] - start[axis]) - points[:, axis])
            missed = np.maximum(np.abs(share - 0.5) - 0.5, 0.0) * abs(width)
            score = np.where((missed <= GAP) & (ahead > 0), ahead + 1e3 * np.sign(missed) + missed, np.inf)
            better = score < scores
            scores[better], distance[better], which[better] = score[better], ahead[better], number
    return distance, which


def within(points: Array, polygon: list[list[float]]) -> Mask:
    from matplotlib.path import Path

    return Path(polygon).contains_points(points)
