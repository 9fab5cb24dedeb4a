"""The rule for overwriting, for the files that commands write outside a report."""

from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imsave

from frag_os.campaign.running.runner import Runner
from frag_os.files.outputs import LIST_NAME
from frag_os.motions import save_records
from tests.samples import described, noise_set, write_model

DRAW, DRAW_WIDER = "draw portal.toml --out", "draw wider.toml --out"


@pytest.fixture(autouse=True)
def wider(tmp_path):
    write_model(tmp_path / "wider.toml", described(geometry__bays_x=[6.0]))


@pytest.mark.parametrize("name", ["site.png", "plot.png", "plot.svg", "plot.pdf"])
def test_a_users_picture_keeps_its_name_and_its_content(cli, name):
    if name == "site.png":
        imsave(name, np.eye(4))
    else:
        Figure().savefig(name)
    picture = Path(name).read_bytes()
    assert "frag-os did not write it" in cli(f"{DRAW} {name}", status=2)
    assert Path(name).read_bytes() == picture


@pytest.mark.parametrize(
    ("first", "second", "name"),
    [
        (DRAW, DRAW_WIDER, "frame.png"),
        ("new rc --out", "new steel --out", "school.toml"),
        ("esdof curve.csv --gamma 1.2 --mass 200 --out", "esdof curve.csv --gamma 1.3 --mass 200 --out", "one.toml"),
        ("export curves.json --format csv --out", "export curves.json --format pelicun --out", "out.csv"),
    ],
)
def test_an_output_is_replaced_until_it_is_edited(cli, first, second, name):
    Path("curve.csv").write_text("displacement,base_shear\n0.02,1000\n0.1,1100\n0.3,0\n")
    Path("counts.csv").write_text("im,n,failures\n0.3,11,1\n0.4,11,4\n0.6,11,9\n")
    cli("fit stripes counts.csv --im PGA --out curves.json")
    cli(f"{first} {name}")
    before = Path(name).read_bytes()
    cli(f"{second} {name}")
    assert Path(name).read_bytes() != before
    Path(name).write_bytes(edited := Path(name).read_bytes() + b"# mine\n")
    assert "has been edited" in cli(f"{first} {name}", status=2)
    assert Path(name).read_bytes() == edited


def test_an_unlisted_earlier_output_is_replaced_if_it_is_the_same_and_else_set_aside(cli):
    cli(f"{DRAW} frame.png")
    before = Path("frame.png").read_bytes()
    for command, kept in ((DRAW, []), (DRAW_WIDER, [before])):
        Path(LIST_NAME).unlink()
        cli(f"{command} frame.png")
        assert [path.read_bytes() for path in Path().glob("frame-kept-*.png")] == kept


def test_the_edited_table_of_a_single_analysis_is_set_aside(cli):
    cli("pushover oscillator.toml --out push")
    Path("push/pushover.csv").write_text(edited := Path("push/pushover.csv").read_text() + "1,0\n")
    cli("pushover oscillator.toml --out push")
    assert Path("push/pushover-kept-1.csv").read_text() == edited


@pytest.mark.parametrize("name", ["report.html", "rates.csv"])
def test_a_run_whose_report_would_be_refused_is_refused_before_any_analysis(cli, monkeypatch, name):
    Path(name).write_text("mine")
    monkeypatch.delattr(Runner, "_run")
    assert f"{name}: the report would replace it" in cli("run oscillator.toml --records records --out .", status=2)


@pytest.mark.parametrize(
    ("command", "name"),
    [
        *(("pushover portal.toml", name) for name in ("pushover.csv", "pushover.png", "damage.png")),
        *(("history portal.toml records/r0.AT2", name) for name in ("members.csv", "history.png", "damage.png")),
    ],
)
def test_a_single_analysis_whose_files_would_be_refused_does_not_run(cli, monkeypatch, command, name):
    Path(name).write_text("mine")
    monkeypatch.delattr(Runner, "_run")
    assert f"{name}: it exists already" in cli(f"{command} --out .", status=2)


@pytest.mark.parametrize("command", ["pushover oscillator.toml", "history oscillator.toml records/r0.AT2"])
def test_a_single_analysis_runs_again_over_outputs_that_no_list_proves(cli, command):
    cli(f"{command} --out one")
    Path("one", LIST_NAME).unlink()
    before = sorted(Path("one").iterdir())
    cli(f"{command} --out one")
    assert sorted(Path("one").iterdir()) == [Path("one", LIST_NAME), *before]


def test_the_same_set_is_saved_again_over_files_that_no_list_proves(tmp_path):
    save_records(noise_set(2), folder := tmp_path / "set")
    (folder / LIST_NAME).unlink()
    save_records(noise_set(2), folder)
    assert not list(folder.glob("*-kept-*"))
