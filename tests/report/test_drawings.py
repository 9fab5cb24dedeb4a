import io
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import frag_os as fo
from frag_os.campaign.running.history import History
from frag_os.cli import main
from frag_os.engines import opensees
from frag_os.report import plot_damage, plot_modes, plot_structure
from frag_os.report.page.writing import write_report
from frag_os.report.plots.frames import frame_views
from frag_os.report.plots.grades import damage_grades
from frag_os.report.snapshot import Snapshot
from frag_os.store.codec import dumps, loads
from frag_os.structure import Responses, channels
from tests.report.structures import floors_only, shed, wall
from tests.samples import OSCILLATOR, ROOT, channel, described, noise, noise_set, rc, roof_push, write_at2, write_model

SCHOOL = ROOT / "models" / "rc" / "school-l-plan.toml"


def labelled(axes, label):
    (line,) = [line for line in axes.lines if label in (line.get_label(), line.get_gid())]
    return line.get_xydata()


def state(structure, *demands):
    """At rest, but for some demands, each as the arguments of `channel` and then a value."""
    values = np.zeros(len(channels(structure)))
    for *where, value in demands:
        values[channel(structure, *where)] = value
    return Snapshot("", "x", np.zeros((len(structure.floors), 2)), np.maximum(values, 0), np.minimum(values, 0))


def marked(structure, snapshot):
    scales = damage_grades(structure, snapshot).scales
    return {(mark.part.role.label, mark.end): scale.names[mark.grade] for scale in scales for mark in scale.marks}


def test_a_plan_shows_columns_grid_names_and_missing_beams():
    (axes,) = plot_structure(fo.load_building(SCHOOL).structure, "plan").axes
    assert axes.get_title() == "Plan of storeys 1, 2"
    wings = {(x, y) for x in (0, 6, 9.2, 14.2) for y in (0, 5.4)} | {(x, y) for x in (0, 6) for y in (8.4, 12.6)}
    assert set(map(tuple, labelled(axes, "column"))) == wings
    assert [label.get_text() for label in axes.get_xticklabels()] == ["x1\n0", "x2\n6", "x3\n9.2", "x4\n14.2"]
    (dotted,) = [lines for lines in axes.collections if lines.get_linestyle()[0][1]]
    assert np.array(dotted.get_segments()).tolist() == [[[6, 0], [6, 5.4]], [[9.2, 0], [9.2, 5.4]]]


def test_the_centre_of_mass_is_that_of_the_masses():
    offset = rc(model="3d", floors=[{"mass_offset": [0.5, -0.25]}]).structure
    for structure, centre in ((offset, [3.0, 1.75]), (shed(), [8, 6])):
        assert labelled(plot_structure(structure, "plan").axes[0], "centre of mass")[0] == approx(centre)


def test_merged_frames_keep_their_names_and_every_part_is_in_a_frame():
    titles = [frame.title for frame in frame_views(rc(geometry__bays_y=[4.0, 4.0, 4.0, 5.0]).structure)]
    assert titles[1:3] == ["Frame y2 at y = 4 m, 2 alike", "Frame y4 at y = 12 m"]
    cantilevers = rc(model="3d", missing_beams=[{}]).structure
    for structure in (shed(), wall(), cantilevers, fo.load_building(SCHOOL).structure):
        assert {id(part) for frame in frame_views(structure) for part in frame.parts} == set(map(id, structure.parts))


def test_hinges_are_graded_by_size_in_both_senses_and_drawn_past_their_rigid_zones():
    structure = wall()
    demands = [("pier (3, 6)", "rotation", "depth", "i", 0.002), ("spandrel (3, 4)", "rotation", "depth", "j", -0.011)]
    snapshot = state(structure, *demands, ("pier (0, 3)", "rotation", "depth", "i", 0.0019))
    assert marked(structure, snapshot) == {
        ("pier (3, 6)", "i"): "damage_drift",
        ("spandrel (3, 4)", "j"): "collapse_drift",
    }
    (axes,) = plot_damage(structure, snapshot).axes
    assert labelled(axes, "damage_drift")[0] == approx([0, 3.6 + 0.09 * 1.7])
    assert labelled(axes, "collapse_drift")[0] == approx([2.2 - 0.09 * 1.4, 3])


def test_two_axes_and_shear_count_as_they_do_in_the_rules():
    structure, label = rc(model="3d").structure, "column x2y1 of storey 1"
    snapshot = state(
        structure,
        (label, "rotation", "width", "j", 1e-4),
        (label, "ratio", "yield_rotation", 1.01),
        (label, "ratio", "ultimate_rotation", 0.99),
        (label, "ratio", "shear_strength", 1.0),
    )
    assert marked(structure, snapshot) == {(label, "j"): "yield_rotation"}
    assert labelled(plot_damage(structure, snapshot).axes[0], "shear_strength").tolist() == [[5, 1.5]]


def test_a_time_history_leans_by_its_peak_drifts():
    structure = wall()
    peaks = Responses.blank(structure, 1, "collapsed")
    peaks.roof_displacement[0, 0] = 0.06
    assert Snapshot.of_history(History(structure, peaks, None)).displacement[:, 0] == approx([0.03, 0.06])
    peaks.drift[0, :, 0] = 0.03, 0.001
    figure = plot_damage(structure, History(structure, peaks, None))
    assert "collapsed" in figure.get_suptitle() and "× 5" in figure.get_suptitle()
    joints = np.vstack([segment for lines in figure.axes[0].collections for segment in lines.get_segments()])
    assert joints[:, 0].max() == approx(7 + 5 * 0.093)


@pytest.mark.opensees
def test_the_picture_of_a_pushover_changes_where_its_limit_states_do():
    building = rc(infills=[{"masonry": "weak"}])
    structure, pushover = building.structure, fo.pushover(building, "-x")
    for kinds, name in ((fo.INFILLS, "peak_strength"), (fo.COLUMNS + fo.BEAMS, "yield_rotation")):
        at = fo.LimitState("", fo.first(kinds, reaches=name)).reached_at(structure, pushover)
        before, after = (Snapshot.of_pushover(pushover, share * at) for share in (0.999, 1.001))
        assert name not in marked(structure, before).values()
        assert name in marked(structure, after).values()
        assert after.displacement.tolist() == [[approx(-1.001 * at), 0]]
    for at in (-0.01, 10.0, float("nan")):
        with pytest.raises(fo.InputError, match="Give one from 0 to"):
            plot_damage(structure, pushover, at)


@pytest.mark.opensees
def test_the_school_couples_its_modes_and_its_floor_is_drawn_as_it_turns():
    building = fo.load_building(SCHOOL)
    structure, modes = building.structure, fo.modal_analysis(building)
    assert min(ratios[0] for ratios in modes.mass_ratios.values()) > 0.05
    # With its members, and as the square that stands for a floor without them.
    for drawn in (structure, floors_only(structure)):
        plan = plot_modes(drawn, modes).axes[-1]
        rest, moved = (np.diff(lines.get_segments()[0], axis=0)[0] for lines in plan.collections)
        turn = (rest[0] * moved[1] - rest[1] * moved[0]) / (rest @ rest)
        sway = np.subtract(*(line.get_xydata()[0] for line in plan.lines[::-1]))
        assert sway / turn == approx(modes.shapes[2, structure.roof, :2] / modes.shapes[2, structure.roof, 5])


@pytest.mark.opensees
@pytest.mark.parametrize("structure", [wall(), shed()], ids=["wall", "shed"])
def test_other_typologies_are_drawn_with_their_parts_and_without(structure):
    modes, pushover = opensees.modes(structure), opensees.pushover(roof_push(structure, drift=0.02))
    assert marked(structure, Snapshot.of_pushover(pushover))
    unknown = replace(pushover, histories=replace(pushover.histories, demands=pushover.histories.demands[:, :0]))
    for drawn, result in ((structure, pushover), (floors_only(structure), unknown)):
        for figure in (plot_structure(drawn), plot_modes(drawn, modes), plot_damage(drawn, result)):
            figure.savefig(io.BytesIO(), dpi=20)
            assert all(axes.has_data() for axes in figure.axes)


@pytest.mark.opensees
def test_the_report_draws_modes_and_damage_from_stored_findings(tmp_path):
    study = fo.Study(rc(), noise_set(2), out=tmp_path, progress=False)
    page = study.report().read_text(encoding="utf-8")
    assert "The longest modes" in page and "The furthest capacity" in page
    assert write_report(loads(dumps(study.findings)), tmp_path).read_text(encoding="utf-8") == page


@pytest.mark.parametrize(
    ("line", "outcome"),
    [
        ("draw space.toml --out out/a.svg", "out/a.svg"),
        ("draw portal.toml --out a.png --view plan", "portal.toml: a plane model keeps only"),
        ("draw portal.toml --out a.doc", "the extension of --out"),
        ("draw oscillator.toml --out a.png", "an oscillator has no shape"),
        ("pushover portal.toml --at 0.1", "Give --out too"),
        ("modal oscillator.toml --out out", "out/modes.png"),
        pytest.param("modal space.toml --out out", "out/modes.png", marks=pytest.mark.opensees),
        pytest.param("pushover portal.toml --at 0.05 --out out", "out/damage.png", marks=pytest.mark.opensees),
        pytest.param("history portal.toml r.AT2 --out out", "out/damage.png", marks=pytest.mark.opensees),
    ],
)
def test_commands(line, outcome, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    for name, keys in (("portal", described()), ("space", described(model="3d")), ("oscillator", OSCILLATOR)):
        write_model(Path(f"{name}.toml"), keys)
    write_at2(Path("r.AT2"), noise(0))
    monkeypatch.setattr(sys, "argv", ["frag-os", *line.split()])
    with pytest.raises(SystemExit) as ended:
        main()
    if outcome.startswith("out/"):
        assert ended.value.code == 0 and Path(outcome).stat().st_size > 2000
    else:
        assert ended.value.code == 2 and outcome in capfd.readouterr().err
