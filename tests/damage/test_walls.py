"""The damage grades of Giusto et al., figure 3, on examples worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import frag_os as fo
from frag_os.buildings.building import Caution
from frag_os.buildings.masonry.damage_scales.giusto import GLOBAL, MULTISCALE, WALLS
from frag_os.core.notices import Notice
from frag_os.damage.walls import AxialChange, Runaway
from frag_os.structure import Demands, Histories, Pushover, channels
from tests.masonry import box, member
from tests.samples import channel

#: The walls weigh 0.30, 0.30, 0.25 and 0.15: south and north have 6 m of piers, west and east 5 m.
STRUCTURE = box(**{f"walls__{n}__thickness": t for n, t in enumerate((0.5, 0.5, 0.5, 0.3))}).structure
NAMES = ("south", "north", "west", "east")


def demands(levels, roof=0.0):
    """Each pier whose label holds a key has just passed that damage level in shear."""
    values = np.zeros((1, len(channels(STRUCTURE))))
    for column, each in enumerate(channels(STRUCTURE)):
        for text, level in levels.items():
            if each.quantity == "slip" and each.part.role.kind == "pier" and text in each.part.role.label:
                values[0, column] = -1.001 * each.capacities[f"DL{level}"][0]
    return Demands(np.array([[roof, 0.0]]), np.zeros((1, 2, 2)), 0 * values, values)


def grade(rules, state):
    return max([n for n, rule in enumerate(rules, 1) if rule.ratios(STRUCTURE, state)[0] >= 1], default=0)


def triangle(direction="x"):
    """A pushover through (4 mm, 1000 kN), (10, 1200) and (30, 0)."""
    axis = np.array([direction == "x", direction == "y"], dtype=float)
    moved = np.array([0, 0.004, 0.01, 0.03])[:, None, None] * np.array([0.5, 1.0])[:, None] * axis
    shear, nothing = np.array([0, 1000, 1200, 0.0]), np.zeros((4, len(channels(STRUCTURE))))
    histories = Histories(shear, moved, moved / [[3], [6]], 0 * moved, shear[:, None] * axis, nothing)
    return Pushover(direction, 1.0, histories, "strength_loss")


@pytest.mark.parametrize(
    ("levels", "expected"),
    [((2, 2, 1, 4), 3), ((0, 0, 0, 3), 0), ((0, 0, 1, 0), 1), ((2, 0, 0, 2), 2), ((3, 0, 3, 0), 3), ((0, 0, 0, 5), 4),
     ((0, 0, 4, 4), 4), ((5, 0, 0, 5), 4), ((5, 0, 5, 0), 5)],
)  # fmt: skip
def test_the_wall_scale(levels, expected):
    state = demands({f"{name}, storey 1": level for name, level in zip(NAMES, levels, strict=True) if level})
    assert grade(WALLS, state) == expected


def test_a_storey_has_the_least_level_of_its_piers_and_a_wall_the_most_of_its_storeys():
    state = demands({"south, storey 1": 1, "south, storey 2": 5, "pier 2 of wall south, storey 2": 3})
    assert [fo.Walls(f"DL{n}", 0.3).ratios(STRUCTURE, state)[0] >= 1 for n in (3, 4)] == [True, False]
    assert fo.Walls("DL3", 0.3).judge(STRUCTURE, state).governs.tolist() == ["wall south"]


def test_under_one_component_only_the_walls_along_it_count():
    state, rule = demands({"west": 5}), fo.Walls("DL5", 0.5)
    for directions, met in (("y", True), ("x", False), ("xy", False)):
        bound, _ = rule.bound(STRUCTURE, [triangle(direction) for direction in directions])
        assert (bound.ratios(STRUCTURE, state)[0] >= 1) == met


def test_the_global_scale_and_the_worse_of_the_two():
    pushovers = [triangle("x"), triangle("y")]
    bound = [rule.bound(STRUCTURE, pushovers)[0] for rule in GLOBAL]
    assert [1000 * rule.limits["x"] for rule in bound] == approx([1.92, 3.84, 16, 22, 26])
    both = [state.bound(STRUCTURE, pushovers)[0].rule for state in MULTISCALE.limit_states(STRUCTURE)]
    state = demands(dict(zip(NAMES, (2, 2, 1, 4), strict=True)), roof=0.012)
    assert (grade(bound, state), grade(both, state), grade(both, demands({}, roof=0.023))) == (2, 3, 4)


@pytest.mark.parametrize(("scale", "millimetres"), [("suzuki", 20), ("suzuki-35", 17)])
def test_suzukis_drift_is_the_least_over_patterns_and_directions(scale, millimetres):
    building, along_y = box(damage_scale=scale), triangle("y")
    halved = replace(along_y, histories=replace(along_y.histories, drift=along_y.histories.drift / 2))
    (state,) = building.limit_states
    assert state.bound(STRUCTURE, [triangle("x"), halved])[0].rule.limit == approx(millimetres / 6000 / 2)
    assert {building.idealisation.pattern, *building.idealisation.other_patterns} == {"uniform", "triangular"}


@pytest.mark.parametrize(("least", "most", "strays"), [(0.01, 1.99, False), (-0.01, 1.0, True), (1.0, 2.01, True)])
def test_a_pier_in_tension_or_under_twice_its_load_raises_a_warning(least, most, strays):
    loads = np.array([[-c.part.axial_load if c.quantity == "axial_force" else 0.0 for c in channels(STRUCTURE)]])
    state, label = replace(demands({}), highest=loads.copy(), lowest=loads.copy()), "pier 1 of wall north, storey 2"
    column, load = channel(STRUCTURE, label, "axial_force"), member(STRUCTURE, label).axial_load
    state.highest[0, column], state.lowest[0, column] = -least * load, -most * load
    assert (AxialChange().ratios(STRUCTURE, state)[0] >= 1) == strays
    caution = Caution(AxialChange(), Notice("strays", "As a stored building has it."))
    assert [label in notice.message for notice in caution.raised(STRUCTURE, state, "One")] == [True] * strays
    assert caution not in box(pier_strength="following").cautions


def test_a_panel_that_runs_away_from_its_storey_raises_a_warning():
    state, label = demands({}), "spandrel 1 of wall north, storey 2"
    state.drift[0, 0, 1], state.lowest[0, channel(STRUCTURE, label, "slip")] = 0.04, -1.5
    ratio, governs = Runaway().judge(STRUCTURE, state)
    assert (ratio[0], governs[0]) == (approx(1.5 / (30 * 0.04)), label)
    assert [notice.code for notice in box().cautions[0].raised(STRUCTURE, state, "One")] == ["panel_runaway"]
