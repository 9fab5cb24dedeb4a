"""What users do between runs, and where they run from."""

import shutil
import subprocess
import sys
from dataclasses import replace

import nbclient
import nbformat
import pytest

import frag_os as fo
from frag_os.campaign.running.runner import Runner
from tests.samples import OSCILLATOR, noise, write_at2, write_model

SCRIPT = """
import frag_os as fo
print("started")
study = fo.Study(fo.load_building("edificio più alto.toml"), fo.load_records("registrazioni é"), out="é è", jobs=2)
full = study.fragility(fo.Stripes([1.0]))
print(full.outcomes["ok"] + full.outcomes["collapsed"], "finished")
"""


@pytest.mark.opensees
def test_an_edited_record_or_building_reuses_only_what_still_holds(project, undisturbed):
    project.out.mkdir()
    shutil.copy(undisturbed[1], project.out)
    (project.records / "r1 à.AT2").rename(project.records / "r1 renamed.AT2")
    write_at2(project.records / "r0 à.AT2", noise(99), "Quake, r0, 0")
    edited, before = project.run(), undisturbed[0]
    assert (edited.computed, edited.reused) == (3, 9)
    is_edited = edited.analyses.record == "r0 à"
    assert ((edited.analyses.peak_drift != before.analyses.peak_drift) == is_edited).all()

    project.describe(name="renamed", columns__0__bars="4d18")
    assert project.study(limit=1).fragility(fo.Stripes([0.3])).reused == 0


def test_curves_from_before_an_unfinished_run_say_so(project, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    def codes():
        (curves,) = fo.load_curves(project.out).values()
        return [notice.code for notice in curves.notices]

    write_model(project.model, OSCILLATOR)
    project.run()
    write_model(project.model, OSCILLATOR | {"mass": 600.0})
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Runner, "time_histories", interrupt)
        project.run()
    assert "stale_results" in codes()
    project.run()
    assert "stale_results" not in codes()


def test_a_report_that_replaces_another_buildings_says_so(project, capsys):
    building, records = fo.make_building(OSCILLATOR), fo.load_records(project.records)
    for name in ("gym", "gym", "hall"):
        assert not capsys.readouterr().err
        fo.Study(replace(building, name=name), records, out=project.out).report()
    assert "replaces the report of gym" in capsys.readouterr().err


@pytest.mark.opensees
def test_a_script_without_a_main_guard_runs_once(project):
    (project.root / "lo studio è.py").write_text(SCRIPT, encoding="utf-8")
    done = subprocess.run([sys.executable, "lo studio è.py"], cwd=project.root, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "started\n4 finished\n"), done.stderr


@pytest.mark.opensees
def test_a_notebook_runs_a_study_and_shows_its_tables_and_figures(project):
    cells = [
        SCRIPT,
        "full",
        'fo.compare(full, study.fragility(fo.Stripes([1.0]), on="esdof"))',
        "from frag_os.report import plot_fragility\nplot_fragility(full)",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    nbclient.execute(notebook, cwd=str(project.root), timeout=300)
    printed = "".join(output.get("text", "") for output in notebook.cells[0].outputs)
    assert "4 finished" in printed
    assert "OpenSees" not in printed
    full, both, figure = (cell.outputs[-1].data for cell in notebook.cells[1:])
    assert "MDoF median (g)</th>" in full["text/html"]
    assert "ESDoF / MDoF</th>" in both["text/html"]
    assert "image/png" in figure
