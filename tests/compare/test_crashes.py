"""A run that kills its process fails alone, and the study goes on."""

import contextlib
import os
import signal
from pathlib import Path
from unittest import mock

import pytest

import heurkit
from heurkit._compare.plugin_code import PluginCode
from heurkit._compare.tasks import WorkerSlot
from support import wait_until
from toys import config

if os.name != "posix":
    pytest.skip("needs POSIX signals", allow_module_level=True)

from fatal import Fatal, FatalStart

SEGFAULT = "the worker process was killed by SIGSEGV (segmentation fault)"


def errors(variants, **options):
    study = config(variants=variants, compare={"seeds": 1}, engine={"compile": False})
    return {run["variant"]: run["error"] for run in heurkit.compare(study, **options)}


def test_a_crash_before_the_search_is_named_though_the_run_left_a_process():
    found = errors({"bad": {"problem": FatalStart()}, "good": {}}, workers=1)
    has_waited = Path("outlived").exists()
    Path("done").touch()
    assert (found, has_waited) == ({"bad": SEGFAULT, "good": None}, False)


def test_a_worker_that_dies_between_runs_fails_neither():
    with contextlib.closing(WorkerSlot()) as slot:
        (worker := slot.worker_for(PluginCode())).submit(os.getpid)
        os.kill(worker.answer(), signal.SIGKILL)
        wait_until(lambda: not worker.is_alive())
        (worker := slot.worker_for(PluginCode())).submit(abs, -3)
        assert worker.answer() == 3


def test_a_cluster_s_process_serves_the_next_run_and_ends_when_none_comes(monkeypatch):
    from heurkit._compare import cluster

    with cluster._borrowed_slot() as slot:
        worker = slot.worker_for(PluginCode())
    monkeypatch.setattr(cluster, "_IDLE_SECONDS", 0.01)
    with cluster._borrowed_slot() as slot:
        assert slot.worker_for(PluginCode()) is worker
    wait_until(lambda: not worker.is_alive())


def test_on_a_cluster_only_the_runs_that_kill_fail(tmp_path):
    import dask
    from distributed import LocalCluster

    contained = {
        "crashes": {"search": Fatal(signal=signal.SIGSEGV.value)},
        "preempted": {"search": Fatal(signal=signal.SIGTERM.value, once=str(tmp_path / "mark"))},
    }
    deadly = {"kills Dask": {"search": Fatal(signal=signal.SIGKILL.value, hits_parent=True)}}
    # One death makes Dask give up on all that the worker has, and it has all.
    settings = {"allowed-failures": 0, "worker-saturation": float("inf")}
    with (
        mock.patch.dict(os.environ),  # Dask leaves its workers' variables behind
        dask.config.set({f"distributed.scheduler.{key}": one for key, one in settings.items()}),
        LocalCluster(
            n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
    ):
        address = cluster.scheduler_address
        assert errors(contained, scheduler=address) == {"crashes": SEGFAULT, "preempted": None}
        found = errors(deadly | {"bystander": {}}, scheduler=address)
    assert found.pop("kills Dask").startswith("each Dask worker that ran it died; see the log")
    assert found == {"bystander": None}
