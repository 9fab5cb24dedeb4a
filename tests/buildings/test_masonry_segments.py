"""A building is the same however its walls are cut into entries, and whichever axis is called x."""

import math
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

import frag_os as fo
from tests.masonry import BOX, STONE, WINDOW, box, member
from tests.samples import G, described

BLIND = BOX["walls"][:2] + BOX["walls"][3:]  # all but the west wall, which runs from [0, 0] to [0, 5]
MIDDLE = {"name": "middle", "start": [0, 2], "end": [8, 2], "thickness": 0.7}


def west(low, high, **keys):
    return {"name": f"west {low} to {high}", "start": [0, low], "end": [0, high], "thickness": 0.4} | keys


def summary(building, axes=(0, 1)):
    """Every panel's place, sizes and strengths, the masses, the corners and the reach of the drift gauges, sorted."""
    structure = building.structure
    places = structure.positions[:, [*axes, 2]]
    panels = building.schedule[["span", "breadth", "thickness", "axial_load", "moment", "shear"]].to_numpy()
    tables = [
        np.hstack([[places[list(each.nodes)].mean(axis=0) for each in structure.members], panels]),
        [
            (*place, node.mass, node.inertia[2])
            for place, node in zip(places, structure.nodes, strict=True)
            if node.mass
        ],
        [strut.law.positive.points[0] for strut in structure.struts if strut.role.kind == "corner"],
        [reach(places[np.ravel(floor.gauges)], axis=0) for floor in structure.floors for reach in (np.min, np.max)],
    ]
    rows = [row for table in tables for row in sorted(map(tuple, table), key=lambda row: np.round(row, 6).tolist())]
    return np.concatenate(rows)


def assert_same(ours, theirs, rel=2e-4):
    assert summary(ours) == approx(summary(theirs), rel=rel, abs=1e-5)


def cut(wall, rng):
    """As up to four segments, each drawn either way, with gaps and overlaps between them."""
    start, end = np.array(wall["start"], dtype=float), np.array(wall["end"], dtype=float)
    length = math.dist(start, end)
    cuts = [0, *sorted(rng.choice(np.arange(0.8, length - 0.5, 0.85), rng.integers(4), replace=False)), length]
    for number, (left, right) in enumerate(pairwise(cuts)):
        centres = [at for opening in wall.get("openings", ()) for at in opening["at"] if left < at <= right]
        ends = [left + rng.uniform(-0.14, 0.14) if left else left, right]
        first, last = ends if rng.random() < 0.5 else ends[::-1]
        yield wall | {
            "name": f"{wall['name']} {number}",
            "start": (start + (end - start) * first / length).tolist(),
            "end": (start + (end - start) * last / length).tolist(),
            "openings": [WINDOW | {"at": float(abs(at - first))} for at in centres],
        }


@pytest.mark.parametrize("seed", range(8))
def test_walls_cut_at_random_are_the_whole_walls(seed):
    rng, angle = np.random.default_rng(seed), 0.5 if seed % 2 else 0.0
    turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    walls = [wall | {end: (wall[end] @ turn).tolist() for end in ("start", "end")} for wall in [*BOX["walls"], MIDDLE]]
    segments = [segment for wall in walls for segment in cut(wall, rng)]
    rng.shuffle(segments)
    assert len(segments) > len(walls)
    stiffness = 2e4 if seed % 4 == 0 else "rigid"
    assert_same(*(box(walls=each, floors__0__stiffness=stiffness) for each in (segments, walls)))


@pytest.mark.parametrize(
    ("segments", "whole"),
    [
        ([west(0, 1.65), west(2.35, 5)], [west(0, 5)]),  # each ends at a face of the wall across
        ([west(0, 3), west(3, 5, openings=[WINDOW | {"at": -0.2}])], [west(0, 5, openings=[WINDOW | {"at": 2.8}])]),
        ([west(0, 2.3), west(2, 5)], [west(0, 5)]),
        ([west(0, 3, end=[0.02, 3]), west(3, 5, start=[0.02, 3])], [west(0, 5)]),
        ([west(0, 3, storeys=[1]), west(3, 5, storeys=[1]), west(5, 0, storeys=[2])], [west(0, 5)]),
        ([west(0, 5, storeys=[1]), west(0, 3, storeys=[2]), west(5, 3, storeys=[2])], [west(0, 5)]),
        ([west(0, 3), west(3, 5, storeys=[1]), west(5, 3, storeys=[2])], [west(0, 5)]),
        ([west(0, 3), west(3, 5, storeys=[1])], [west(0, 5, storeys=[1]), west(0, 3, storeys=[2])]),
        ([west(0, 3.5, openings=[WINDOW | {"at": 3.5}]), west(3.5, 5)], [west(0, 5, openings=[WINDOW | {"at": 3.5}])]),
    ],
)
def test_other_ways_to_write_one_wall(segments, whole):
    assert_same(*(box(walls=[*BLIND, MIDDLE, *each]) for each in (segments, whole)))


@pytest.mark.parametrize(
    ("before", "after"), [({"at": 2.0}, {"at": 0.0}), ({"at": 1.75, "width": 0.5}, {"at": 0.25, "width": 0.5})]
)
def test_an_opening_at_a_joint_may_be_given_by_both_segments(before, after):
    segments = [west(0, 2, openings=[WINDOW | before]), west(2, 5, openings=[WINDOW | after])]
    assert_same(box(walls=[*BLIND, *segments]), box(walls=[*BLIND, west(0, 5, openings=[WINDOW | {"at": 2.0}])]))


@pytest.mark.opensees
def test_a_cut_building_has_the_pushover_of_the_whole_one():
    ours, whole = (
        fo.pushover(box(walls=[*each, *BLIND]), direction="y", strength_loss=0.5).curve
        for each in ([west(5, 2), west(0, 2)], [west(0, 5)])
    )
    assert (ours.peak, ours.displacement_at_loss(0.5)) == approx((whole.peak, whole.displacement_at_loss(0.5)), 1e-3)


@pytest.mark.parametrize("keys", [{}, {"model": "plane-y"}, {"floors__0__stiffness": 2e4}])
@pytest.mark.parametrize(
    "segments",
    [
        [west(0, 2), west(2, 5, end=[0.01, 5])],
        [west(0, 2), west(5, 2, start=[0.01, 5], end=[0.01, 2.004])],
        [west(0, 5, end=[0.01, 5])],
    ],
)
def test_rounded_coordinates_leave_a_wall_on_its_axis(segments, keys):
    straight = west(0, 5, start=[0.005, 0], end=[0.005, 5])
    assert_same(*(box(walls=[*BLIND, *each], **keys) for each in (segments, [straight])))


def test_a_pier_of_two_thicknesses_has_their_area_and_their_weight():
    flush = west(2, 5, start=[0.1, 2], end=[0.1, 5], thickness=0.6, parapet=1.0, load=10.0)
    building = box(walls=[*BLIND, west(0, 2), flush], floors__0__dead=0)
    pier = member(building.structure, "pier 1 of wall west 0 to 2 + west 2 to 5, storey 1")
    assert pier.role.section == approx((5, (2 * 0.4 + 3 * 0.6) / 5))
    assert building.structure.positions[pier.nodes[0], 0] == approx(0.1 * 1.8 / 2.6)
    added = 3 * 20 * (0.2 * 4.5 + 0.6 * 1.0) + 2 * 3 * 10
    masses = [each.structure.masses[:, 0].sum() for each in (building, box(floors__0__dead=0))]
    assert G * (masses[0] - masses[1]) == approx(added)
    assert "same area" in building.assumptions[-1]


def test_a_pier_of_two_masonries_shares_their_shear_strength_and_crushes_with_the_weaker():
    def building(*masonries):
        walls = [wall | {"masonry": "0"} for wall in [*BLIND, west(0, 2)]] + [west(2, 5, masonry="1")]
        return box(walls=walls, masonries=[each | {"name": str(n)} for n, each in enumerate(masonries)])

    strong = {"compressive_strength": 8.0, "shear_strength": 0.184, "modulus": 2965}
    mixed = building(STONE, STONE | strong)
    mean = STONE | {"shear_strength": 0.144, "modulus": 2565}
    uniform = box(
        walls=[wall | {"masonry": "0"} for wall in BLIND] + [west(0, 5, masonry="1")],
        masonries=[STONE | {"name": "0"}, mean | {"name": "1"}],
    )
    assert_same(mixed, uniform)


def test_piers_on_either_side_of_a_change_keep_their_own_thickness():
    segments = [west(0, 2.5, openings=[WINDOW | {"at": 2.5}]), west(2.5, 5, thickness=0.6)]
    table = box(walls=[*BLIND, *segments]).schedule
    assert table[table.member.str.contains("west.*storey 1")].thickness.tolist() == approx([0.4, 0.6, 0.5])


def test_walls_that_are_apart_or_at_an_angle_stay_apart():
    outline = {"floors__0__outline": [[0, 0], [8, 0], [8, 5], [0, 5]]}
    doorway = box(walls=[*BLIND, west(0, 2), west(3, 5)], **outline)
    close = box(walls=[*BLIND, west(0, 2), west(2.5, 5)], **outline)
    bent = box(walls=[*BLIND, west(0, 2, end=[-0.5, 2]), west(2, 5, start=[-0.5, 2])])
    assert [each.facts["Size"].split(",")[0] for each in (doorway, close, bent)] == ["5 walls"] * 3
    assert [[notice.code for notice in each.notices] for each in (doorway, close)] == [[], ["walls_not_joined"]]


def test_segments_that_are_set_off_too_far_to_be_one_wall_warn():
    (notice,) = box(walls=[*BLIND, west(0, 2), west(2, 5, start=[0.3, 2], end=[0.3, 5])]).notices
    assert notice.code == "walls_not_joined" and "by 0.3 m" in notice.message


def test_slight_kinks_do_not_straighten_a_curved_wall():
    points = [[-2.5 * math.sin(angle), 2.5 - 2.5 * math.cos(angle)] for angle in np.linspace(0, math.pi, 37)]
    apse = [west(n, n + 1, start=start, end=end) for n, (start, end) in enumerate(pairwise(points))]
    area = float(box(walls=[*BLIND, *apse]).facts["Floor areas (m²)"].split(",")[0])
    assert area == approx(40 + math.pi * 2.5**2 / 2, abs=1.5)


@pytest.mark.parametrize(
    ("segments", "message"),
    [
        ([west(0, 3), west(2, 5)], "wall 'west 0 to 3': it overlaps wall 'west 2 to 5'"),
        ([west(0, 5, storeys=[1]), west(0, 3, storeys=[2]), west(2, 5, storeys=[2])], "overlaps wall 'west 2 to 5'"),
        ([west(0, 3), west(3, 5, openings=[WINDOW | {"at": 4.0}])], "wall 'west 3 to 5'.*from this entry's start"),
    ],
)
def test_segments_that_contradict_each_other_are_refused(segments, message):
    with pytest.raises(fo.InputError, match=message):
        box(walls=[*BLIND, *segments])


@pytest.mark.parametrize("stiffness", ["rigid", 2e4])
@pytest.mark.parametrize("seed", range(3))
def test_masonry_does_not_depend_on_which_axis_is_called_x(seed, stiffness):
    """An L whose notch is square, so that the grid's missing corner is equally far from two others."""
    rng = np.random.default_rng(seed)
    x, y, notch = rng.choice([4.0, 5.0, 6.5], 3).tolist()
    corners = [[0, 0], [x + notch, 0], [x + notch, y], [x, y], [x, y + notch], [0, y + notch], [0, 0]]
    walls = [
        {"name": str(n), "start": start, "end": end, "thickness": 0.4, "openings": [WINDOW | {"at": 2.0}]}
        for n, (start, end) in enumerate(pairwise(corners))
    ]
    exchanged = [wall | {end: wall[end][::-1] for end in ("start", "end")} for wall in walls]
    spans = [("y", "x"), ("x", "y"), ("both", "both")][seed]
    ours, theirs = (
        fo.make_building(described(BOX, walls=each, floors__0__span=span, floors__0__stiffness=stiffness))
        for each, span in zip((walls, exchanged), spans, strict=True)
    )
    assert summary(ours) == approx(summary(theirs, axes=(1, 0)), rel=2e-4, abs=1e-5)
