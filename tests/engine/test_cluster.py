"""A real Dask scheduler and two worker processes, all on loopback."""

import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest

from cohortcast.sim.engine import executor
from cohortcast.sim.service import Request, simulate
from cohortcast.warehouse.errors import UserError

distributed = pytest.importorskip("distributed", reason="the extra `cluster` is not installed")

WORKER_OPTIONS = ["--host=127.0.0.1", "--nthreads=1", "--no-nanny", "--no-dashboard"]


@pytest.fixture
def cluster(tmp_path):
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0", processes=True
    ) as scheduler:
        address = scheduler.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, *WORKER_OPTIONS]
        command += ["--dashboard-address=127.0.0.1:0", f"--local-directory={tmp_path}"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            scheduler.wait_for_workers(2, timeout=120)
            yield address, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


@pytest.mark.long
def test_a_cluster_gives_the_local_result_though_a_worker_is_killed(db, cluster, digest):
    address, workers = cluster
    blocks_done = []

    @contextmanager
    def kill_a_worker_part_way(description, total):
        def advance(trajectories):
            blocks_done.append(trajectories)
            if len(blocks_done) == 2:
                workers[0].kill()

        yield advance

    options = {"horizon": 5, "trajectories": 2500}
    simulate(db, Request(["DEMO"], run="local", **options))
    simulate(db, Request(["DEMO"], run="far", scheduler=address, **options), kill_a_worker_part_way)
    assert [worker.poll() for worker in workers] == [-9, None]
    assert digest(db, "far") == digest(db, "local")


def test_an_absent_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(executor, "CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # held, and not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(UserError, match="No Dask scheduler"), executor.open_executor(address):
            pass
