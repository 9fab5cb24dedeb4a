"""Limit states in per cent, mm or cm are refused before any analysis."""

import json
import tomllib
import zlib
from dataclasses import replace

import pytest

import frag_os as fo
from frag_os.store.codec import dumps, loads
from frag_os.structure import Stop
from tests.masonry import BOX
from tests.samples import OSCILLATOR, PORTAL, ROOT, described, rc


def starter(kind):
    return tomllib.loads((ROOT / "models" / kind / "starter.toml").read_text(encoding="utf-8"))


FILES = {"rc": PORTAL, "masonry": BOX, "steel": starter("steel"), "precast": starter("precast")}
INFILLED = described(infills=[{"masonry": "medium"}])


def with_state(keys, **state):
    return fo.make_building(keys | {"limit_states": [{"name": "damage", **state}]})


@pytest.mark.parametrize("keys", [*FILES.values(), OSCILLATOR], ids=[*FILES, "oscillator"])
def test_a_displacement_in_mm_or_cm_is_refused(keys):
    for displacement in (50, 5):
        with pytest.raises(fo.InputError, match=f"'damage': a displacement of {displacement} m.*0.05 for 50 mm"):
            with_state(keys, displacement=displacement)
    assert with_state(keys, displacement=0.05).limit_states[0].rule == fo.RoofDisplacement(0.05)


def test_a_displacement_may_be_as_large_as_the_drift_at_collapse_allows():
    assert with_state(PORTAL, displacement=0.3).limit_states[0].rule.limit == 0.3
    with pytest.raises(fo.InputError, match=r"analyses stop \(0.3\)"):
        with_state(PORTAL, displacement=0.31)


@pytest.mark.parametrize(
    ("keys", "members", "reaches", "fraction"),
    [
        (PORTAL, "columns", "ultimate_rotation", 75),
        (PORTAL, "columns", "ultimate_rotation", 10),
        (PORTAL, "beams", "cracking_rotation", 50),
        (PORTAL, "columns", "shear_strength", 5),
        (INFILLED, "infills", "peak_strength", 30),
        (BOX, "piers", "DL1", 100),
        (BOX, "piers", "DL5", 15),
        (FILES["steel"], "braces", "buckling_shortening", 75),
        (FILES["precast"], "columns", "peak_rotation", 75),
    ],
)
def test_a_fraction_in_per_cent_is_refused(keys, members, reaches, fraction):
    with pytest.raises(fo.InputError, match=f"'damage': the fraction is {fraction}.*{fraction / 100:g} for"):
        with_state(keys, members=members, reaches=reaches, fraction=fraction)


@pytest.mark.parametrize(
    ("keys", "members", "reaches", "fraction"),
    [
        (PORTAL, "columns", "yield_rotation", 6),
        (PORTAL, "columns", "ultimate_rotation", 1.5),
        (INFILLED, "infills", "peak_strength", 5),
        (FILES["steel"], "braces", "buckling_shortening", 9),
    ],
)
def test_a_fraction_that_is_a_ductility_is_read(keys, members, reaches, fraction):
    building = with_state(keys, members=members, reaches=reaches, fraction=fraction)
    assert building.limit_states[0].rule.fraction == fraction


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (fo.RoofDisplacement({"x": 50}), "50 mm"),
        (fo.Drift(0.5), "0.005 for 0.5%"),
        (fo.any_of(fo.Drift(0.01), fo.share(0.5, fo.COLUMNS, reaches="yield_rotation", fraction=75)), "0.75 for 75%"),
        (fo.PushoverDrift(fo.first(fo.BEAMS, reaches="ultimate_rotation", fraction=75)), "0.75 for 75%"),
    ],
)
def test_rules_made_in_python_are_refused_too(rule, message):
    for state in (fo.LimitState("damage", rule), fo.LimitState("damage", fo.Drift(0.01), esdof_rule=rule)):
        with pytest.raises(fo.InputError, match=message):
            replace(rc(), limit_states=[state])


def test_a_drift_at_collapse_in_per_cent_does_not_let_the_others_through():
    with pytest.raises(fo.InputError, match=r"0\.1 for 10%"):
        fo.Building("frame", rc().structure, [fo.LimitState("damage", fo.Drift(0.5))], Stop(drift=10))


def test_a_building_that_was_stored_with_such_a_state_still_opens():
    building = with_state(PORTAL, displacement=0.05)
    stored = json.loads(zlib.decompress(dumps(building)))
    stored["limit_states"][0]["rule"]["limit"] = 50.0
    opened = loads(zlib.compress(json.dumps(stored).encode()))
    assert (opened.limit_states[0].rule.limit, opened.structure.digest) == (50.0, building.structure.digest)
