"""Bars that nobody builds with are refused, and unusual ones that somebody does are read."""

import tomllib

import pytest

import frag_os as fo
from tests.samples import ROOT, described, rc

HALL = tomllib.loads((ROOT / "models" / "precast" / "starter.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"beams__0__top": "16d4"}, r'beams\[1\].top: .*16 bars of 4 mm.*swapped.*"4d16"'),
        ({"beams__0__bottom": "2d14 + 12Ø1"}, 'swapped.*"1d12"'),
        ({"beams__0__bottom": "14D6"}, 'swapped.*"6d14"'),
        ({"columns__0__bars": "16d8"}, r'columns\[1\].bars: .*swapped.*"8d16"'),
        ({"columns__0__bars": "16d10"}, 'column x1y1 of storey 1: .*swapped.*"10d16"'),
        ({"beams__0__stirrups": "8d2"}, r'beams\[1\].stirrups: .*8 legs of 2 mm.*swapped.*"2d8"'),
        ({"columns__0__stirrups": "10d4"}, 'swapped.*"4d10"'),
        ({"columns__0__stirrups": "6d3"}, 'swapped.*"3d6"'),
        ({"beams__0__top": "4d1.6"}, "4 bars of 1.6 mm.*5 to 60 mm"),
        ({"beams__0__top": "2d61"}, "2 bars of 61 mm.*5 to 60 mm"),
        ({"beams__0__stirrups": "2d80"}, "2 legs of 80 mm.*2.5 to 20 mm"),
        ({"beams__0__stirrups": "8d15"}, "beam x1y1-x2y1 of storey 1: .*8 legs in a side of 0.3 m"),
        ({"columns__0__stirrups": "6d10"}, "6 legs in a side of 0.3 m"),
        ({"columns__0__bars": "4d8", "columns__0__stirrups": "4d16"}, "thicker than the bars of 8 mm"),
        ({"design": {"code": "post71"}, "beams": [{"top": "16d4"}]}, "swapped"),
    ],
)
def test_slips_in_a_frame_are_refused_by_their_cause(changes, message):
    with pytest.raises(fo.InputError, match=message):
        rc(**changes)


@pytest.mark.parametrize(
    "changes",
    [{"columns__bars": "20d8"}, {"columns__bars": "24d10"}, {"columns__stirrups": "8d3"}, {"dowels__bars": "20d2"}],
)
def test_slips_in_a_precast_hall_are_refused(changes):
    with pytest.raises(fo.InputError, match="swapped"):
        fo.make_building(described(HALL, **changes))


@pytest.mark.parametrize(
    "changes",
    [
        {"columns__0__bars": "4d10", "columns__0__stirrups": "2d4"},
        {"columns__0__bars": "8d8", "columns__0__stirrups": "4d3"},
        {"columns__0__bars": "6d8+6d8"},
        {"columns__0__bars": "20d10", "columns__0__depth": 1.2, "columns__0__stirrups": "6d6"},
        {"columns__0__bars": "16d12", "columns__0__depth": 0.5},
        {"beams__0__top": "2d6+3d16", "beams__0__stirrups": "2d5"},
        {"beams__0__top": "12d10", "beams__0__width": 1.0, "beams__0__stirrups": "6d8"},
    ],
)
def test_unusual_bars_that_do_occur_are_read_as_written(changes):
    written = {value for value in changes.values() if isinstance(value, str)}
    assert written <= set(rc(**changes).schedule[["bars", "top", "stirrups"]].to_numpy().ravel())
