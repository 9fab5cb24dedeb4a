"""Installs the last commit into clean environments outside the checkout. It takes long, so pytest does not run it.

For each interpreter, a wheel and a git URL each run the demo. With --lowest, the lowest declared versions of the
dependencies run the tests.
"""

import argparse
import json
import os
import subprocess
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def run(*words, cwd):
    return subprocess.run(list(map(str, words)), cwd=cwd, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def environment(python, folder):
    run(python, "-m", "venv", folder / "env", cwd=folder)
    return folder / "env" / ("Scripts" if os.name == "nt" else "bin")


def demo(python, source, folder):
    programs, url = environment(python, folder), f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(programs / "pip", "wheel", "--quiet", "--no-deps", url, cwd=folder)
    run(programs / "pip", "install", "--quiet", next(folder.glob("*.whl"), url), cwd=folder)
    assert list(folder.glob("env/**/site-packages/frag_os/py.typed"))
    found = json.loads(run(programs / "frag-os", "demo", "--json", cwd=folder))
    assert Path(found["report"]).stat().st_size
    medians = [f"{state[model]['median']:.3f}" for state in found["limit_states"] for model in ("mdof", "esdof")]
    print(run(programs / "python", "-V", cwd=folder).strip(), source, *medians, found["outcomes"], flush=True)


def lowest(python, folder):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [need for name in ("cluster", "obspy", "xlsx") for need in project["optional-dependencies"][name]]
    pins = [need.replace(">=", "==") for need in project["dependencies"] + extras if ";" not in need]
    programs = environment(python, folder)
    run("git", "clone", "--quiet", ROOT, "clone", cwd=folder)
    run(programs / "pip", "install", "--quiet", "--editable", "clone[dev]", *pins, cwd=folder)
    subprocess.run([programs / "python", "-m", "pytest", "-q", "-n", "2"], cwd=folder / "clone", check=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pythons", nargs="+")
    parser.add_argument("--lowest", action="store_true")
    options = parser.parse_args()
    for python in options.pythons:
        for source in ["lowest"] if options.lowest else ["wheel", "git"]:
            with tempfile.TemporaryDirectory() as folder:
                lowest(python, Path(folder)) if options.lowest else demo(python, source, Path(folder))
