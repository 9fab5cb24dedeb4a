"""A real `frag-os run` in a process of its own, and the same study undisturbed."""

import os
import subprocess
import sys
import time
from contextlib import suppress

import pandas as pd
import psutil
import pytest

import frag_os as fo
from frag_os.campaign.running.status import status
from tests.samples import PORTAL, described, noise_set, write_at2, write_model

LEVELS = [0.3, 1, 3]
PATIENCE = 120  # s


class Project:
    """Its folder, its files and its temporary folder all have spaces and accents in their names."""

    analyses = 12

    def __init__(self, root):
        self.root = root / "scuola di Sant'Agata è così"
        self.records, self.out, self.scratch = (
            self.root / name for name in ("registrazioni é", "résultats 1", "tmp ü")
        )
        self.records.mkdir(parents=True)
        self.scratch.mkdir()
        for record in noise_set(4, seconds=12):
            write_at2(self.records / f"{record.name} à.AT2", record.components[0], f"Quake, {record.name}, 0")
        self.model = self.root / "edificio più alto.toml"
        self.describe()
        self.started = []

    def describe(self, **changes):
        write_model(self.model, described(PORTAL, limit_states=[{"name": "damage", "drift": 0.01}], **changes))

    def start(self, *more, **options):
        run = ["run", self.model, "--records", self.records, "--on", "mdof", "--levels", "0.3,1,3", "--out", self.out]
        return self.command(*run, "--jobs", "2", *more, **options)

    def command(self, *words, **options):
        process = psutil.Popen(
            [sys.executable, "-m", "frag_os", *words],
            env=os.environ | {"TMPDIR": str(self.scratch), "PYTHONUTF8": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            **options,
        )
        self.started.append(process)
        return process

    def ended(self, process):
        """Its status and its standard error, which never holds a traceback."""
        _, said = process.communicate(timeout=PATIENCE)
        assert "Traceback" not in said, said
        return process.returncode, said

    def finished(self):
        return sum(each["finished"] for each in status(self.out)) if (self.out / "results.sqlite").exists() else 0

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)

    def busy_worker(self, process):
        """Stopped in the middle of a time history, when its recorders are open."""
        self.wait_until(lambda: self.finished() >= 1 or process.poll() is not None)
        while process.poll() is None:
            for child in process.children():
                with suppress(psutil.NoSuchProcess):
                    child.suspend()
                    self.wait_until(lambda child=child: child.status() == psutil.STATUS_STOPPED)
                    if any(file.path.endswith("reaction") for file in child.open_files()):
                        return child
                    child.resume()
        pytest.fail("the run ended first")

    def study(self, out=None, **options):
        building, records = fo.load_building(self.model), fo.load_records(self.records)
        return fo.Study(building, records, out=out or self.out, progress=False, **options)

    def run(self, out=None, **options):
        return self.study(out, **options).fragility(fo.Stripes(LEVELS))


@pytest.fixture
def project(tmp_path):
    own = Project(tmp_path)
    yield own
    for process in own.started:
        if process.poll() is None:
            process.kill()
            process.communicate()


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    own = Project(tmp_path_factory.mktemp("undisturbed"))
    return own.run(), own.out / "results.sqlite"


@pytest.fixture
def resumes(project, undisturbed):
    """Runs the study again, and checks that it reuses so many analyses and gives the undisturbed numbers."""

    def check(kept):
        again, whole = project.run(), undisturbed[0]
        assert (again.reused, again.computed) == (kept, project.analyses - kept)
        tables = (result.analyses.drop(columns="seconds").join(result.ratios) for result in (again, whole))
        pd.testing.assert_frame_equal(*tables, check_exact=True)
        pd.testing.assert_frame_equal(again.table(), whole.table(), check_exact=True)

    return check
