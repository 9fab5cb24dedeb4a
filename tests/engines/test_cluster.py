"""Studies on a real scheduler with two worker processes, on loopback."""

import os
import re
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack

import pandas as pd
import pytest

import frag_os as fo
from frag_os.campaign.running.status import status
from frag_os.engines.execution.cluster import _perform, run_on_cluster
from frag_os.engines.execution.workers import Task
from tests.samples import OSCILLATOR, noise_set, rc

distributed = pytest.importorskip("distributed")
PLAN = fo.Stripes([0.2, 0.5, 1.0, 3.0])


@pytest.fixture
def cluster(tmp_path):
    """A client, and the workers' processes. They start as the manual says, each in a folder of its own."""

    def start(name, *arguments):
        (tmp_path / name).mkdir()
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        with (tmp_path / name / "log").open("w") as log:
            process = subprocess.Popen(command, cwd=tmp_path / name, stdout=log, stderr=log)
        stack.callback(process.wait)
        stack.callback(process.terminate)
        return process

    with ExitStack() as stack:
        start("scheduler", "scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0")
        deadline = time.monotonic() + 120
        while not (found := re.search(r"tcp://127.0.0.1:\d+", (tmp_path / "scheduler" / "log").read_text())):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        start("first", "worker", found[0], "--nthreads", "1")
        victim = start("second", "worker", found[0], "--nthreads", "1", "--no-nanny")
        client = stack.enter_context(distributed.Client(found[0], set_as_default=False))
        client.wait_for_workers(2, 120)
        yield client, victim


def numbers(building, out, **options):
    result = fo.Study(building, noise_set(5), out=out, progress=False, **options).fragility(PLAN)
    return result.analyses.drop(columns="seconds").join(result.ratios)


@pytest.mark.opensees
def test_a_cluster_gives_a_workstations_numbers_though_a_worker_is_killed(cluster, tmp_path):
    client, victim = cluster
    address, out, held = client.scheduler.address, tmp_path / "there", []

    def kill_in_mid_run():
        while not ((out / "results.sqlite").exists() and (plans := status(out)) and plans[0]["finished"]):
            time.sleep(0.02)
        held.append(plans[0]["planned"] - plans[0]["finished"])
        os.kill(victim.pid, getattr(signal, "SIGKILL", signal.SIGTERM))

    building = rc(limit_states=[{"name": "slight", "drift": 0.005}])
    threading.Thread(target=kill_in_mid_run, daemon=True).start()
    there = numbers(building, out, cluster=address)
    assert held[0] > 0
    assert len(client.nthreads()) == 1
    pd.testing.assert_frame_equal(there, numbers(building, tmp_path / "here", jobs=1), check_exact=True)

    # The client that a user gives stays open, and an exit costs neither the worker nor the other tasks.
    oscillator = fo.make_building(OSCILLATOR)
    there = numbers(oscillator, out, cluster=client)
    pd.testing.assert_frame_equal(there, numbers(oscillator, tmp_path / "here", jobs=2), check_exact=True)
    found = dict(run_on_cluster(client, "opensees", [Task(os._exit, (0,), 60), Task(abs, (-1,), 60)]))
    assert (found[0].outcome, found[1]) == ("crashed", 1)


def test_a_worker_with_another_version_is_refused():
    with pytest.raises(fo.InputError, match=r"a worker of the cluster has compiled, revision .* Install the same"):
        _perform("compiled", "compiled, revision 0", Task(abs, (-1,), 60))


def test_an_address_with_no_scheduler_gets_one_message(tmp_path, monkeypatch):
    monkeypatch.setattr("frag_os.engines.execution.cluster.CONNECTING", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(fo.InputError, match="no scheduler answers at"):
            numbers(fo.make_building(OSCILLATOR), tmp_path, cluster=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
