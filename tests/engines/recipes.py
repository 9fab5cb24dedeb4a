"""Following a recipe of CONTRIBUTING.md on a copy of the project."""

import os
import re
import shutil
import subprocess
import sys

from tests.samples import ROOT


def recipe(heading):
    """The path and the source of a recipe's one new file, and the path and the text of its one line of registration."""
    section = (ROOT / "CONTRIBUTING.md").read_text("utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]
    new_file, registration = re.findall(r'```\w+ title="(.*?)"\n(.*?)```', section, re.DOTALL)
    return new_file, registration


def follow_recipe(heading, folder):
    """Copy the project, and add the recipe's file and its line."""
    for name in ("frag_os", "tests"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("formats", "*.nbi", "*.nbc"))
    shutil.copy(ROOT / "pyproject.toml", folder)
    (module, source), (registry, line) = recipe(heading)
    assert not (folder / module).exists()
    assert line.count("\n") == 1
    (folder / module).write_text(source, "utf-8")
    lines = (folder / registry).read_text("utf-8").splitlines(keepends=True)
    start = next(number for number, text in enumerate(lines) if text.startswith("REGISTERED = "))
    lines.insert(start + 1, line)
    (folder / registry).write_text("".join(lines), "utf-8")


def run_in(folder, *arguments):
    """Run Python on the copy, and give what it printed."""
    environment = os.environ | {"PYTHONPATH": str(folder), "NUMBA_OPT": "0"}  # which compiles faster
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
