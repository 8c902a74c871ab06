"""One real scheduler and its workers, as processes on loopback, with TLS and no shared folder."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
import trustme

import planner
from planner.decision.rank import rank
from planner.reliability.runs.keys import engine
from planner.reliability.runs.runner import current
from tests.cli import radial
from tests.engine import ROOT
from tests.reliability.runs.small import digits, study


class Machines:
    def __init__(self, folder):
        self.folder, self.workers = folder, []
        authority = trustme.CA()
        own = authority.issue_cert("planner.example")
        self.tls = {name: folder / f"{name}.pem" for name in ("tls_ca_file", "tls_cert", "tls_key")}
        pems = (authority.cert_pem, own.cert_chain_pems[0], own.private_key_pem)
        for pem, path in zip(pems, self.tls.values(), strict=True):
            pem.write_to_path(path)
        self.flags = [f"--{name.replace('_', '-')}={path}" for name, path in self.tls.items()]
        card = folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port=0", f"--scheduler-file={card}")
        wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        self.address = json.loads(card.read_text())["address"]

    def start(self, role, *arguments):
        local = ["--protocol=tls", "--host=127.0.0.1", "--dashboard-address=127.0.0.1:0"]
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", "--no-dashboard"]
        home = self.folder / f"{role}{len(self.workers)}"
        home.mkdir()
        environment = os.environ | {"PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(home)}
        with (home / "log.txt").open("wb") as log:
            return subprocess.Popen(
                [*command, *local, *self.flags, *arguments], cwd=home, env=environment, stderr=log
            )

    @contextmanager
    def running(self, workers, **more):
        """With so many workers, which are started if need be. Gives Dask's client."""
        while len(self.alive()) < workers:
            self.workers.append(self.start("worker", self.address, "--no-nanny", "--nthreads=1"))
        with planner.running(scheduler=self.address, **self.tls | more):
            client = current().cluster.client
            wait_until(lambda: len(client.nthreads()) >= workers)
            yield client

    def alive(self):
        return [worker for worker in self.workers if worker.poll() is None]

    def kill(self, *processes):
        for process in processes:
            process.kill()
            process.wait()


def wait_until(ready):
    deadline = time.monotonic() + 120
    while not ready():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(scope="module")
def machines(tmp_path_factory):
    started = Machines(tmp_path_factory.mktemp("cluster"))
    yield started
    started.kill(*started.workers, started.scheduler)


@pytest.fixture
def workbook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    radial.write_workbook("radial.xlsx")


@pytest.mark.parametrize(
    ("analysis", "settings"),
    [
        (planner.assess, {"variance_reduction": "auto", "split": True, "simulated_years": 300}),
        (planner.rank, {"method": "enumeration", "enumeration_order": 1}),
        (planner.appraise, {"sensitivity_load_pct": 0}),
        (planner.expand, {"search_years": 20}),
    ],
)
def test_results_equal_the_local_ones(machines, monkeypatch, analysis, settings):
    local = digits(analysis(study(**settings)))
    monkeypatch.delattr("planner.reliability.runs.runner.simulate_batch")
    with machines.running(2):
        assert digits(analysis(study(**settings))) == local


def test_the_command_uses_the_cluster_and_its_checkpoints_serve_a_local_run(machines, workbook):
    with machines.running(2):
        pass
    radial.planner("rank", "radial.xlsx", *radial.QUICK, "--out=local")
    cluster = (f"--scheduler={machines.address}", *machines.flags)
    radial.planner("rank", "radial.xlsx", *radial.QUICK, *cluster)
    assert digits(radial.results()) == digits(radial.results("local"))
    assert "Reused 100 %" in radial.planner("rank", "radial.xlsx", *radial.QUICK).stderr


def test_another_version_is_refused_at_the_start_and_by_each_task(machines, monkeypatch):
    with machines.running(2):
        monkeypatch.setitem(engine(), "planner", "99.0")
        with pytest.raises(planner.ClusterError, match=r"just joined\) has planner .* planner 99"):
            planner.assess(study())
    refusal = r"\(tls://127.0.0.1:\d+\) has planner \S+, and this computer has planner 99.0\. "
    with pytest.raises(planner.ClusterError, match=refusal), machines.running(2):
        pass


def test_screen_is_refused(machines):
    with machines.running(2), pytest.raises(planner.StudyError, match="screen cannot run on a"):
        planner.screen(study())


def test_a_scheduler_of_another_authority_is_refused(machines, tmp_path):
    trustme.CA().cert_pem.write_to_path(other := tmp_path / "other.pem")
    with (
        pytest.raises(planner.ClusterError, match="the authority that signed it"),
        machines.running(2, tls_ca_file=other, wait_s=1),
    ):
        pass


def test_a_worker_killed_on_the_way_changes_nothing(machines):
    typed = study(simulated_years=4000)

    def kill_one(progress):
        if progress.years == 1000:
            wait_until(lambda: all(client.has_what().values()))  # so it takes results with it
            machines.kill(machines.alive()[0])

    with machines.running(2) as client:
        found = digits(rank(typed, kill_one))
    assert len(machines.alive()) == 1
    assert found == digits(rank(typed))


def test_losing_every_worker_or_the_scheduler_ends_in_a_remedy(machines, workbook):
    def killing(victims):
        return lambda progress: progress.years and machines.kill(*victims())

    long_run = study(simulated_years=100_000)
    with machines.running(1, wait_s=1) as client:
        with pytest.raises(planner.ClusterError, match="has no workers"):
            rank(long_run, killing(machines.alive))
        machines.kill(machines.scheduler)
        wait_until(lambda: client.status != "running")
        with pytest.raises(planner.ClusterError, match="was lost"):
            rank(long_run)


def test_an_address_where_nothing_listens(workbook):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{ours.getsockname()[1]}"
        ended = radial.planner(
            "rank", "radial.xlsx", "--scheduler", address, "--wait-s=1", status=1
        )
    assert f"No Dask scheduler accepted a connection at {address}." in ended.stderr


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--scheduler=", "is not the address of a scheduler"),
        ("--scheduler=127.0.0.1:port", "is not the address of a scheduler"),
        ("--scheduler=tls://127.0.0.1:0", "is not the address of a scheduler"),
        ("--wait-s=5", "--wait-s is for a cluster"),
        ("--scheduler=tcp://{ours} --tls-cert=radial.xlsx", "Begin the address with tls://"),
        ("--scheduler=tls://{ours}", "needs certificates"),
        ("--scheduler=tls://{ours} --tls-ca-file=no.pem --tls-cert=no.pem", "does not exist"),
        ("--scheduler=tls://{ours} --tls-ca-file=ca.pem --tls-cert=ca.pem", "lacks its own key"),
        ("--scheduler=tcp://{ours}", "-m pip install distributed"),
    ],
)
def test_faults_on_this_machine_are_refused_before_connecting(workbook, monkeypatch, flags, said):
    monkeypatch.setitem(sys.modules, "distributed", None)
    trustme.CA().cert_pem.write_to_path("ca.pem")
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        typed = flags.format(ours=f"127.0.0.1:{ours.getsockname()[1]}").split()
        assert said in radial.refused("rank", "radial.xlsx", *typed)
