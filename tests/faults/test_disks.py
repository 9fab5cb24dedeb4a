import ctypes
import errno
import os
import shutil
import sqlite3
import sys
from contextlib import closing

import numpy as np
import psutil
import pytest

import frag_os as fo
from frag_os.engines.execution.workers import Task, run_tasks
from frag_os.files.outputs import write_output
from frag_os.store.database import Store
from frag_os.store.salvage import salvage
from tests.samples import OSCILLATOR, noise_set, write_model

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it takes Linux's limits on a process")


def room_for(size):
    """Writing past so many bytes of any file then fails, as on a full disk."""
    import resource

    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def as_a_plain_user():
    """Root gives up writing where the permissions forbid it: PR_CAPBSET_DROP of CAP_DAC_OVERRIDE."""
    if os.geteuid() == 0:
        assert ctypes.CDLL(None).prctl(24, 1, 0, 0, 0) == 0


def error_in(said):
    (line,) = [line for line in said.splitlines() if line.startswith("Error: ")]
    return line


@on_linux
@pytest.mark.opensees
def test_a_full_temporary_disk_stops_the_run_and_stores_no_shortened_history(project, resumes):
    run = project.start()
    worker = project.busy_worker(run)
    worker.rlimit(psutil.RLIMIT_FSIZE, (2000, 2000))
    worker.resume()
    code, said = project.ended(run)
    assert code == 1
    assert "cannot write its temporary files" in error_in(said)
    resumes(project.finished())


def test_a_worker_that_cannot_write_is_no_crash(tmp_path):
    with pytest.raises(fo.AnalysisError, match="TMPDIR"):
        list(run_tasks([Task(os.mkdir, (tmp_path / "no" / "room",), 60)], 1))


@on_linux
def test_a_full_disk_under_the_store_or_the_report(project):
    write_model(project.model, OSCILLATOR)
    first = project.study()
    first.fragility(fo.Stripes([0.3]))
    report = first.report().read_bytes()
    code, said = project.ended(project.start(preexec_fn=room_for((project.out / "results.sqlite").stat().st_size)))
    assert code == 2
    assert "What had finished is kept. Check the disk's space" in error_in(said)

    code, said = project.ended(project.command("report", project.out, preexec_fn=room_for(len(report) // 2)))
    assert code == 2
    assert "report.html: cannot be written" in error_in(said)
    assert (project.out / "report.html").read_bytes() == report
    assert not list(project.out.glob(".*.part"))
    assert project.run().reused >= 4


@on_linux
def test_a_read_only_folder_is_refused_before_any_work_and_can_still_be_read(project):
    write_model(project.model, OSCILLATOR)
    project.run()
    for path in (*project.out.iterdir(), project.out):
        path.chmod(0o555)
    try:
        for folder in (project.out, project.out / "new"):
            code, said = project.ended(project.start("--out", folder, preexec_fn=as_a_plain_user))
            assert code == 2
            assert "the folder's permissions" in error_in(said)
        export = ["export", project.out, "--format", "csv", "--out", project.root / "curves.csv"]
        assert project.ended(project.command(*export, preexec_fn=as_a_plain_user))[0] == 0
    finally:
        project.out.chmod(0o755)
    assert "collapse" in (project.root / "curves.csv").read_text(encoding="utf-8")


def refuse_locks(monkeypatch, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    for kind in ("flock", "lockf"):
        monkeypatch.setattr(f"fcntl.{kind}", refuse)


@on_linux
def test_hdf5_is_told_not_to_lock_the_built_in_records_on_a_disk_without_locks(monkeypatch):
    monkeypatch.setenv("HDF5_USE_FILE_LOCKING", "TRUE")
    refuse_locks(monkeypatch, errno.ENOLCK)
    assert len(fo.p695_near_field(pulse=True)) == 14
    assert os.environ["HDF5_USE_FILE_LOCKING"] == "FALSE"


@on_linux
@pytest.mark.parametrize("code", [errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS])
def test_a_disk_without_locks_is_worked_on(project, monkeypatch, code):
    write_model(project.model, OSCILLATOR)
    refuse_locks(monkeypatch, code)
    with closing(sqlite3.connect(Store(project.out).path)) as other:
        other.execute("BEGIN")
        other.execute("SELECT * FROM batches")  # while it holds this lock, only a writer that asks for none gets on
        first = project.run()
    assert project.run().reused == project.analyses
    assert fo.load_results(project.out).fragility().ratios.equals(first.ratios)
    assert salvage(project.out) == (project.analyses, None)


def test_writing_follows_a_link(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "file")
    write_output(tmp_path / "link", "new")
    assert (tmp_path / "file").read_text() == "new"


@pytest.mark.opensees
def test_a_store_that_was_cut_short_is_repaired_and_its_analyses_are_reused(project, undisturbed, resumes):
    project.out.mkdir()
    path = shutil.copy(undisturbed[1], project.out / "results.sqlite")
    assert salvage(project.out) == (project.analyses, None)
    path.write_bytes(damaged := path.read_bytes()[:-20_000])
    code, said = project.ended(project.start())
    assert code == 2
    assert f'frag-os repair "{project.out}"' in error_in(said)
    assert path.read_bytes() == damaged

    kept = int(project.command("repair", project.out).communicate()[0].split()[0])
    assert kept > project.analyses / 2
    assert (project.out / "results-damaged-1.sqlite").read_bytes() == damaged
    resumes(kept)


def test_no_damage_gives_other_numbers(tmp_path):
    def run(folder):
        study = fo.Study(fo.make_building(OSCILLATOR), noise_set(12), im=fo.PGA(), out=folder, jobs=1, progress=False)
        return study.fragility(fo.Stripes([0.5, 2, 8]))

    right, rng, repaired = run(tmp_path), np.random.default_rng(0), 0
    whole = np.fromfile(tmp_path / "results.sqlite", np.uint8)
    for trial in range(30):
        data, start, length = whole.copy(), rng.integers(len(whole)) * (trial > 0), rng.choice([1, 50, 4096])
        data[start : start + length] ^= rng.integers(1, 256, dtype=np.uint8)
        (folder := tmp_path / str(trial)).mkdir()
        data.tofile(folder / "results.sqlite")
        try:
            again = run(folder)
        except fo.InputError as error:
            assert "frag-os repair" in str(error)
            assert salvage(folder).damaged
            again, repaired = run(folder), repaired + 1
        assert again.ratios.equals(right.ratios)
    assert repaired > 5


@pytest.mark.parametrize("cut", [100, 3000, 9000])
def test_a_store_cut_in_its_last_value_keeps_the_others(tmp_path, cut):
    """Later versions of SQLite report it as a fault of the disk."""
    store, rng = Store(tmp_path), np.random.default_rng(0)
    small, large = rng.random(10), rng.random(2800)  # both begin in one page, so the file ends with the large one
    store.put("noise", "small", small)
    store.put("noise", "large", large)
    store.path.write_bytes(store.path.read_bytes()[:-cut])
    with pytest.raises(fo.InputError, match="frag-os repair"):
        Store(tmp_path).get("noise", "large")
    assert salvage(tmp_path).damaged
    assert Store(tmp_path).names("noise") == ["small"]
    assert np.array_equal(Store(tmp_path).get("noise", "small"), small)


def test_a_newer_store_is_neither_opened_nor_repaired(tmp_path):
    path = Store(tmp_path).path
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA user_version = 2")
    newer = path.read_bytes()
    for action in (Store, salvage):
        with pytest.raises(fo.InputError, match=r"a newer frag-os wrote it \(format 2\). Upgrade"):
            action(tmp_path)
    assert path.read_bytes() == newer
