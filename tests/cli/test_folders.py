"""A folder keeps every finished result, and the last run is its default."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import frag_os as fo
from frag_os.campaign.running.runner import Runner
from frag_os.report import read_curves
from tests.samples import OSCILLATOR, write_model

RUN = "run oscillator.toml --records records --im PGA --out out --json"
STRIPES, IDA = "--levels 1,2,4,8 --on esdof", "--method ida --runs 6 --on esdof"


@pytest.fixture(autouse=True)
def without_figures(monkeypatch):
    """Drawing them takes most of the time of a run."""
    monkeypatch.setattr("frag_os.report.page.rendering.figure_bytes", lambda *_: b"")


def median(run, model="esdof"):
    found = run["limit_states"][-1][model]["median"]
    assert found
    return found


def exported(cli, options=""):
    models = read_curves(cli(f"export out --format json {options} --json")["path"])
    return {name: curves["collapse"].median for name, curves in models.items()}


def test_stripes_after_an_ida_leave_its_curves_and_become_the_default(cli, monkeypatch):
    ida, stripes = median(cli(f"{RUN} {IDA}")), median(cli(f"{RUN} {STRIPES}"))
    assert ida != stripes
    assert set(pd.read_csv("out/curves.csv").method) == {"ida", "stripes"}

    Path("oscillator.toml").unlink()
    shutil.rmtree("records")
    monkeypatch.delattr(Runner, "_run")
    assert exported(cli) == exported(cli, "--method msa") == {"oscillator ESDoF": stripes}
    assert exported(cli, "--method ida") == {"oscillator ESDoF": ida}
    assert "incremental dynamic analysis" in Path(cli("report out --json")["report"]).read_text(encoding="utf-8")
    assert Path("out/fractiles.csv").exists()
    assert "no cloud. Run it, or choose among: ida on esdof, stripes on esdof" in cli(
        "export out --format csv --method cloud", status=2
    )
    assert fo.load_results("out").fragility("ida")["collapse"].median == ida


def test_two_models_from_two_commands_are_compared(cli):
    full = median(cli(f"{RUN} --levels 1,2,4,8 --on mdof"), "mdof")
    assert cli(f"{RUN} {STRIPES}")["limit_states"][-1]["mdof"] is None
    assert pd.read_csv("out/comparison.csv").mdof_median.iloc[-1] == pytest.approx(full)
    assert list(exported(cli)) == ["oscillator ESDoF"]
    assert exported(cli, "--on mdof") == {"oscillator MDoF": full}


def test_an_edited_building_is_a_study_of_its_own(cli):
    before = median(cli(f"{RUN} {IDA}"))
    write_model(Path("oscillator.toml"), OSCILLATOR | {"mass": 800.0})
    cli(f"{RUN} {STRIPES}")
    assert set(pd.read_csv("out/curves.csv").method) == {"stripes"}
    assert "Choose it with --study 1" in cli("export out --format csv --method ida", status=2)
    assert exported(cli, "--study 1") == {"oscillator ESDoF": before}

    studies = cli("status out --json")["studies"]
    assert [(s["study"], s["results"], s["last"]) for s in studies] == [
        (1, ["ida on esdof"], False),
        (2, ["stripes on esdof"], True),
    ]
    assert "2 (last)" in cli("status out")
    assert "no study 3" in cli("report out --study 3", status=2)
    cli("report out --study 1")
    assert set(pd.read_csv("out/study-1/curves.csv").method) == {"ida"}
    assert set(pd.read_csv("out/curves.csv").method) == {"stripes"}
