"""The examples run as printed, but for the far-field set, which is cut to a moment of its first pair."""

import re
import shlex
import shutil
import sys
import tomllib

import numpy as np
import pytest

import frag_os as fo
from frag_os import _api
from frag_os.cli import main
from frag_os.motions import sets
from tests.samples import PORTAL, ROOT, noise, write_at2

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [
        pytest.param(block, id=f"{page.stem}-{n}")
        for page in PAGES
        for n, block in enumerate(re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL))
    ]


@pytest.fixture
def checkout(tmp_path, monkeypatch, recorded):
    shutil.copytree(ROOT / "models", tmp_path / "models")
    (tmp_path / "curve.csv").write_text("displacement,base_shear\n0.02,1000\n0.1,1100\n0.3,0\n")
    monkeypatch.chdir(tmp_path)
    short = recorded.first(1).trimmed(0.2, 0.5)
    monkeypatch.setattr(_api, "p695_far_field", lambda: short)
    monkeypatch.setitem(sets.BUILT_IN, "p695-far-field", lambda: short)


@pytest.mark.opensees
@pytest.mark.parametrize("code", blocks("python"))
def test_python_examples(checkout, code, capsys):
    exec(code, {})
    assert capsys.readouterr().out


@pytest.mark.opensees
@pytest.mark.parametrize("lines", blocks("sh"))
def test_command_examples(checkout, lines, monkeypatch):
    for line in lines.splitlines():
        monkeypatch.setattr(sys, "argv", shlex.split(line))
        with pytest.raises(SystemExit, match="0"):
            main()


@pytest.mark.parametrize("text", blocks("toml"))
def test_building_file_examples(text):
    keys = tomllib.loads(text)
    assert fo.make_building(keys if "kind" in keys else PORTAL | keys).limit_states


def test_the_example_manifest(tmp_path):
    shutil.copy(ROOT / "records" / "manifest.example.csv", tmp_path / "manifest.csv")
    for name in ("first-090.AT2", "first-360.AT2"):
        write_at2(tmp_path / name, noise(0))
    for name in ("second-ew.txt", "second-ns.txt"):
        np.savetxt(tmp_path / name, 980.665 * noise(0).values)
    assert [fo.PGA()(record) for record in fo.load_records(tmp_path)] == pytest.approx([0.3, 0.3])


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
            path = page.parent / target if target else page
            assert path.exists(), (page, target)
            if anchor:
                assert f"# {anchor.replace('-', ' ')}\n" in path.read_text(encoding="utf-8").lower(), (page, anchor)


def test_every_public_name_resolves():
    assert {name for name in vars(_api) if not name.startswith("_")} == set(fo.__all__) - {"__version__"}
    assert all(getattr(fo, name) is not None for name in fo.__all__)
