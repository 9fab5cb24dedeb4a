import os
import signal
import sys
from contextlib import suppress

import psutil
import pytest

pytestmark = [pytest.mark.opensees, pytest.mark.skipif(sys.platform == "win32", reason="these are POSIX signals")]


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def test_ctrl_c(project, resumes):
    run = project.start(start_new_session=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    project.busy_worker(run)
    children = run.children(recursive=True)
    os.killpg(run.pid, signal.SIGINT)  # as a terminal does
    code, said = project.ended(run)
    assert code == 130
    assert "the same command goes on from there" in said
    project.wait_until(lambda: not any(map(is_alive, children)))
    assert 1 <= project.finished() < project.analyses
    resumes(project.finished())


def test_kill_9_of_the_parent_leaves_no_worker_lock_or_temporary_file(project, resumes, tmp_path):
    project.scratch = project.scratch.rename(tmp_path / "plain")
    run = project.start()
    project.busy_worker(run)
    children = run.children(recursive=True)
    assert len(children) >= 2
    assert list(project.scratch.iterdir())
    run.kill()
    project.wait_until(lambda: not any(map(is_alive, children)))
    assert not list(project.scratch.iterdir())
    assert 1 <= project.finished() < project.analyses
    resumes(project.finished())


@pytest.mark.parametrize("outcome", ["crashed", "timed_out"])
def test_a_worker_that_is_killed_or_hangs_has_its_analysis_run_again(project, resumes, outcome):
    run = project.start("--time-limit", "8")
    worker = project.busy_worker(run)
    if outcome == "crashed":
        worker.kill()
    code, said = project.ended(run)
    assert code == 0
    assert f"1 {outcome}" not in said
    assert not is_alive(worker)
    resumes(project.analyses)


def test_a_second_study_in_the_folder_waits_and_computes_nothing_twice(project, resumes):
    first = project.start()
    worker = project.busy_worker(first)
    second = project.start("--json")
    assert "Another study is at work" in second.stderr.readline()
    worker.resume()
    assert project.ended(first)[0] == 0
    assert '"computed": 0, "reused": 12' in second.communicate()[0]
    resumes(project.analyses)
