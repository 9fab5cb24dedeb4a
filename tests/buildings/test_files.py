import re

import pytest
from pytest import approx

import frag_os as fo
from frag_os.buildings import oscillator_file
from tests.samples import OSCILLATOR, PORTAL, described, write_model


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loads__daed": 5.0, "loads__dead": None}, "loads, the key 'daed' is unknown. Did you mean 'dead'?"),
        ({"dampng": {}}, "the key 'dampng' is unknown. Did you mean 'damping'?"),
        ({"beams__0__depth": -0.5}, "beams[1].depth is -0.5. It should be greater than or equal to 0.05, in m."),
        ({"beams__0__depth": 500}, "beams[1].depth is 500. It should be less than or equal to 4, in m."),
        ({"geometry__bays_x": [5.0, "4"]}, "geometry.bays_x[2] is '4'. It should be a valid number, in m."),
        ({"damping": None}, "damping is missing"),
        ({"damping__ratio": 5}, "0.05 for 5%"),
        ({"damping__periods": [1.0]}, "takes 2 period(s)"),
        ({"columns__0__bars": "5d16"}, "columns[1].bars: '5d16' cannot be laid out symmetrically"),
        ({"columns__0__bars": "4x16"}, "is no set of bars"),
        ({"columns__0__storeys": [2]}, "columns[1]: there is no storey 2"),
        ({"columns__0__where": "interior"}, "columns[1]: it selects nothing"),
        ({"beams__0__direction": "x"}, "no entry covers x1y1-x1y2 of storey 1"),
        ({"columns": PORTAL["columns"][0]}, "[[columns]]"),
        ({"infills": [{"masonry": "weak", "frames": "outer"}]}, "infills[1].frames is 'outer'"),
        (
            {"loads__dead": 600.0, "loads__slab_span": "x"},
            "column x1y1 of storey 1: the frame cannot carry its own weight",
        ),
        ({"loads__dead": 80.0}, "beam x1y1-x2y1 of storey 1: the frame cannot carry its own weight"),
        ({"limit_states": [{"name": "a"}]}, "limit_states[1]: it has no criterion"),
        ({"limit_states": [{"name": "a", "drift": 2}]}, "0.02 for 2%"),
        ({"limit_states": [{"name": "a", "drift": 0.15}]}, "lies beyond collapse"),
        ({"limit_states": [{"name": "a", "drift": 0.01}] * 2}, "2 limit states are named 'a'"),
        ({"limit_states": [{"name": "a", "members": "infills", "reaches": "cracking"}]}, "has no infill"),
        (
            {"limit_states": [{"name": "a", "members": "beams", "reaches": "yield_rot"}]},
            "Did you mean 'yield_rotation'",
        ),
        ({"geometry__plan": ["##"]}, "geometry.plan: draw the plan as 1 rows of 1 marks"),
        ({"geometry__bays_x": [4.0] * 3, "geometry__plan": ["#.#"]}, "must be one piece"),
        ({"columns__0__at": ["x3y1"]}, "the plan has no column at x3y1"),
        ({"missing_columns": [{"at": ["x1y1"]}]}, 'Use model = "3d"'),
        ({"missing_columns": [{"at": ["x1y1"]}], "missing_beams": [{}]}, "no beams that lead to one"),
        ({"missing_columns": [{"at": ["x1y1"]}], "infills": [{"masonry": "weak"}]}, "lacks a column"),
        ({"kind": "RC frame"}, "kind is 'RC frame'"),
        ({"format": 2}, "Upgrade frag-os"),
    ],
)
def test_a_bad_file_gets_one_message_that_names_it(tmp_path, changes, message):
    path = write_model(tmp_path / "house.toml", described(**changes))
    with pytest.raises(fo.InputError, match=re.escape(message)) as raised:
        fo.load_building(path)
    assert str(raised.value).startswith(f"{path}: ")
    assert "\n" not in str(raised.value)


def test_broken_toml_names_its_line(tmp_path):
    (tmp_path / "a.toml").write_text('kind = "rc"\nname = house\n')
    with pytest.raises(fo.InputError, match="line 2"):
        fo.load_building(tmp_path / "a.toml")


def test_a_file_saved_by_notepad_loads(tmp_path):
    text = write_model(tmp_path / "a.toml", PORTAL).read_text().replace("\n", "\r\n")
    for encoding in ("utf-8-sig", "utf-16"):
        (tmp_path / "a.toml").write_bytes(text.encode(encoding))
        assert fo.load_building(tmp_path / "a.toml").structure == fo.make_building(PORTAL).structure


def test_an_oscillator_collapses_at_its_last_point_and_needs_no_opensees():
    building = fo.make_building(described(OSCILLATOR, limit_states=[{"name": "yield", "displacement": 0.058}]))
    assert [(s.name, s.rule.limit) for s in building.limit_states] == [("yield", 0.058), ("collapse", 0.67)]
    assert fo.modal_analysis(building).periods == approx([0.67697], rel=1e-4)
    with pytest.raises(fo.InputError, match="no drift"):
        fo.make_building(described(OSCILLATOR, limit_states=[{"name": "a", "drift": 0.01}]))


@pytest.mark.parametrize("fit", ["ntc", "quadrilinear"])
def test_a_fitted_oscillator_is_written_as_a_model_that_loads_the_same(tmp_path, fit):
    curve = fo.CapacityCurve.from_points([0.01, 0.03, 0.06, 0.1, 0.2], [400, 800, 1000, 950, 400])
    name, damping = 'a "b"\n\\ é 🏠', fo.Damping(0.04, "rayleigh", (0.6, 0.1))
    fitted = fo.equivalent_oscillator(curve, gamma=1.3, mass=200, damping=damping, fit=fit, limits={name: 0.05})
    (tmp_path / "o.toml").write_text(oscillator_file(fitted, name), encoding="utf-8")
    loaded = fo.load_building(tmp_path / "o.toml")
    at = [0.005, 0.03, 0.1]
    assert loaded.structure.springs[0].law.positive.force(at) == approx(fitted.law.positive.force(at))
    assert {state.name: state.rule.limit for state in loaded.limit_states} == approx(fitted.limits)
    assert (loaded.name, loaded.structure.damping, loaded.stop.displacement) == (
        name,
        damping,
        approx(fitted.curve.end),
    )
