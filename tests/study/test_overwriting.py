"""Nothing in a study's folder is destroyed unless frag-os wrote it and it has not changed since."""

import shutil

import pandas as pd
import pytest

import frag_os as fo
from frag_os.files.outputs import LIST_NAME
from frag_os.report.page.writing import write_report
from frag_os.store.database import Store

CLOUD, STRIPES = fo.Cloud([2, 12]), fo.Stripes([1, 4])


def reported(study, plan, **options):
    study.fragility(plan)
    return study.report(**options)


def kept(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*-kept-*")}


def add_a_note(path):
    path.write_bytes(edited := path.read_bytes() + b"checked by hand\n")
    return edited


def test_a_rerun_replaces_its_own_files_also_after_the_folder_has_moved(study, tmp_path, capsys):
    reported(study(out=tmp_path / "here"), CLOUD)
    moved = shutil.move(tmp_path / "here", tmp_path / "there")
    reported(study(out=moved, limit=4), STRIPES)
    assert set(pd.read_csv(moved / "curves.csv").method) == {"stripes"}
    assert (kept(tmp_path), capsys.readouterr().err) == ({}, "")


def test_edited_files_are_set_aside_whether_the_new_report_has_them_or_not(study, tmp_path, capsys):
    reported(study(), fo.Ida(4))
    edited = {
        f"{name}-kept-1.{ending}": add_a_note(tmp_path / f"{name}.{ending}")
        for name, ending in (("analyses", "csv"), ("fractiles", "csv"), ("report", "html"))
    }
    reported(study(limit=4), STRIPES)
    assert kept(tmp_path) == edited
    assert "kept as analyses-kept-1.csv" in capsys.readouterr().err
    assert not (tmp_path / "fractiles.csv").exists()

    edited["analyses-kept-2.csv"] = add_a_note(tmp_path / "analyses.csv")
    fo.load_results(tmp_path).report()
    assert kept(tmp_path) == edited


def test_of_the_figures_only_untouched_ones_are_taken_away(study, tmp_path, monkeypatch):
    monkeypatch.setattr("frag_os.report.page.writing.figure_bytes", lambda *_: b"<svg/>")
    reported(study(), CLOUD, figures="svg")
    figures = tmp_path / "figures"
    (mine := figures / "figure-09-site.svg").write_text("mine")
    edited = add_a_note(figures / "figure-01-curves-cloud.svg")
    reported(study(limit=4), STRIPES, figures="svg")
    assert mine.exists()
    assert {path.name: path.read_bytes() for path in figures.glob("*cloud*")} == {
        "figure-01-curves-cloud-kept-1.svg": edited
    }


def test_in_a_folder_of_the_first_release_only_the_edited_table_is_set_aside(study, tmp_path):
    """It holds its findings whole under one name, and no list of the files that were written."""
    earlier = study(out=tmp_path / "scratch")
    earlier.fragility(fo.Ida(4))
    Store(old := tmp_path / "old").put("findings", "latest", earlier.findings)
    write_report(earlier.findings, old)
    (old / LIST_NAME).unlink()
    edited = add_a_note(old / "analyses.csv")

    reported(study(out=old), STRIPES)
    assert kept(old) == {"analyses-kept-1.csv": edited}
    assert not (old / "fractiles.csv").exists()
    assert list(fo.load_results(old, study=1)) == [("mdof", "ida")]


def test_a_report_that_is_refused_writes_nothing_and_loses_no_result(study, tmp_path):
    begun = study()
    given = begun.fragility(CLOUD)
    (mine := tmp_path / "report.html").write_text("<!DOCTYPE html><p>Our survey")
    with pytest.raises(fo.InputError, match="frag-os did not write it"):
        begun.report()
    assert (mine.read_text(), list(tmp_path.glob("*.csv"))) == ("<!DOCTYPE html><p>Our survey", [])
    assert fo.load_results(tmp_path).fragility().ratios.equals(given.ratios)
