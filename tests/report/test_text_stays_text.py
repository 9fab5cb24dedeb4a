"""A name that would be markup, a formula, mathematics, a terminal's command or a line of code."""

import ast
import json
import re
import sys
import tomllib
from dataclasses import replace
from xml.etree import ElementTree

import pandas as pd
import pytest

import frag_os as fo
from frag_os.buildings import oscillator_file, shipped_model
from frag_os.cli import main
from frag_os.fragility import class_curves
from frag_os.motions import save_records
from frag_os.report import export, plot_class, plot_structure, plot_variants, read_curves
from frag_os.report.figure_files import figure_bytes
from tests.samples import NASTY, OSCILLATOR, described, noise_set, write_model

CONTROLS = re.compile("[\r\x1b\u202e]")


def is_inert(text):
    return not CONTROLS.search(text) and "\nraise SystemExit" not in text


@pytest.mark.opensees
def test_in_tables_figures_and_exports(nastily_named, tmp_path):
    out, full = nastily_named.out, nastily_named.findings.results[0]
    export({NASTY: full}, out / "export.csv", "csv")
    for path in out.glob("*.csv"):
        table = pd.read_csv(path)
        cells = [*table, *(cell for cell in table.to_numpy().ravel() if isinstance(cell, str))]
        assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@")) or CONTROLS.search(cell)], path
    assert pd.read_csv(out / "curves.csv").limit_state[0].startswith("'" + NASTY.partition("\r")[0])
    assert len(pd.read_csv(out / "analyses.csv")) == 2 * len(full.analyses)

    for path in (out / "figures").iterdir():
        assert not [tag for tag in ElementTree.parse(path).iter() if "script" in tag.tag]
    for format in ("openquake", "openquake-discrete"):
        export({NASTY: full}, tmp_path / "model.xml", format)
        tags = {tag.tag.partition("}")[2] for tag in ElementTree.parse(tmp_path / "model.xml").iter()}
        assert "fragilityFunction" in tags
        assert "script" not in tags
    export({NASTY: full}, tmp_path / "curves.json", "json")
    assert NASTY in read_curves(tmp_path / "curves.json")[NASTY].curves


@pytest.mark.opensees
def test_in_what_python_and_notebooks_show(nastily_named):
    full, quick = nastily_named.findings.results
    for shown in (full, fo.compare(full, quick), nastily_named.building, nastily_named.records, nastily_named.esdof):
        assert is_inert(str(shown))
    for shown in (full, fo.compare(full, quick)):
        assert "&lt;script&gt;" in shown._repr_html_()
        assert "<script" not in shown._repr_html_()
    with pytest.raises(fo.InputError) as error:
        full["none"]
    assert is_inert(str(error.value))


@pytest.mark.opensees
def test_in_generated_scripts_and_building_files(nastily_named):
    keys = tomllib.loads(shipped_model("masonry/starter.toml").read_text(encoding="utf-8"))
    plain, nasty = (fo.make_building(described(keys, name=name, walls__0__name=name)) for name in ("a", NASTY))
    assert len({ast.dump(ast.parse(fo.opensees_script(building))) for building in (plain, nasty)}) == 1
    assert figure_bytes(plot_structure(nasty.structure, "plan"), "pdf")

    written = tomllib.loads(oscillator_file(nastily_named.esdof.oscillators[0], NASTY))
    assert written["name"] == written["limit_states"][0]["name"] == NASTY


def test_in_the_names_of_variants(tmp_path):
    building = fo.make_building(OSCILLATOR)
    study = fo.VariantStudy({NASTY: building, "b": building}, noise_set(5), im=fo.PGA(), out=tmp_path)
    result = study.fragility(fo.Cloud([2, 8]))
    assert "<script" not in study.report().read_text(encoding="utf-8") + result._repr_html_()
    assert is_inert(str(result))
    assert figure_bytes(plot_variants(result), "png")
    assert figure_bytes(plot_class(class_curves(result.each)), "png")
    assert pd.read_csv(tmp_path / "curves.csv").variant[0].startswith("'=cmd")


def test_in_the_terminal(tmp_path, monkeypatch, capsys):
    def run(*words):
        monkeypatch.setattr(sys, "argv", ["frag-os", "run", "m.toml", "--records", "set", "--on", "esdof", *words])
        with pytest.raises(SystemExit):
            main()
        return capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    state = {"name": NASTY, "displacement": 0.1}
    write_model(tmp_path / "m.toml", described(OSCILLATOR, name=NASTY, limit_states=[state]))
    save_records(fo.RecordSet("set", [replace(r, name=NASTY + r.name) for r in noise_set(2)]), "set")
    out, err = run("--levels", "9,20")
    assert is_inert(out + err)
    assert """<script>alert("x")</script> '$x^$' &amp; [/b]""" in out
    assert "<script>" in err
    assert json.loads(run("--levels", "9,20", "--json").out)["limit_states"][0]["name"] == NASTY

    write_model(tmp_path / "m.toml", described(OSCILLATOR, limit_states=[state, state]))
    assert is_inert(run().err)
