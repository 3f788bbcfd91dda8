"""Comparisons, with real worker processes."""

import contextlib
import json
import os
import shutil
import signal
import socket
import subprocess
from pathlib import Path

import pytest

import heurkit
import warm
from support import (
    COMMAND,
    ROOT,
    STOPS,
    cli,
    fresh_cli,
    install_plugin,
    start_cli,
    wait_until,
    write,
)
from toys import SOURCE, VALLEY, Step, config

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

STUDY = (
    VALLEY
    + """
[search]
kind = "moody"
[engine]
compile = false
samples = 50
[compare]
seeds = 4
[variants.a]
[variants."<b>".acceptance]
kind = "metropolis"
"""
)
TOURS = """
[problem]
kind = "mtw-tsp"
[stop]
moves = 300
[compare]
instances = ["data/*.csv", { generate = { stops = 9 } }]
seeds = 3
[variants.a]
[variants.b.search]
kind = "anneal"
"""


def records(name="out/runs.jsonl"):
    return [json.loads(line) for line in Path(name).read_text().splitlines()]


def count_lines(name="out/runs.jsonl"):
    return Path(name).read_bytes().count(b"\n") if Path(name).exists() else 0


def outcomes(folder):
    runs = records(f"{folder}/runs.jsonl")
    return sorted(
        json.dumps(
            [
                r[key]
                for key in ("variant", "instance", "seed", "solution", "neighborhoods", "config")
            ]
        )
        for r in runs
    )


def held_after(count):
    """The option by which so many runs end, and the others wait until `tickets` is removed."""
    for number in range(count):
        write(f"tickets/{number}", "")
    return f"--set=search.tickets={Path('tickets').resolve()}"


@pytest.fixture
def env():
    write("c.toml", STUDY)
    return os.environ | install_plugin("valley", SOURCE)


def test_from_python_a_copy_shows_no_difference_and_a_worse_variant_does():
    variants = {"base": {}, "copy": {}, "stuck": {"neighborhoods": [Step(down=0.0)]}}
    comparison = heurkit.compare(config(variants=variants, compare={"seeds": 8}))
    verdicts = {row["variant"]: row["verdict"] for row in comparison.summary}
    assert verdicts == {
        "base": "baseline",
        "copy": "no clear difference",
        "stuck": "worse (large effect)",
    }
    assert [(row["variant"], row["seed"], row["cost"]) for row in comparison][-1] == (
        "stuck",
        8,
        20,
    )
    assert not list(Path().iterdir())


def test_a_sweep_is_a_variant_for_each_value_and_one_conclusion(quick_comparisons):
    variants = {"base": {}, "way": {"sweep": {"neighborhoods": {"1": {"down": [0, 0.5]}}}}}
    settings = {"neighborhoods.1.down": 0.5, "variants.way.problem.first": 30}
    comparison = heurkit.compare(config(variants=variants, compare={"seeds": 8}), settings=settings)
    costs = {(run["variant"], run["cost"]) for run in comparison}
    assert costs == {("base", 0), ("way down=0", 30), ("way down=0.5", 0)}
    assert comparison.conclusions == [
        "way against base, by neighborhoods.1.down: worse at 0; no clear difference at 0.5."
    ]


@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_after_an_interruption_only_what_is_missing_runs(env, name, code):
    arguments = ["compare", "c.toml", "--out", "out", held_after(2)]
    process = subprocess.Popen(
        [*COMMAND, *arguments], env=env, start_new_session=True, stderr=subprocess.PIPE
    )
    wait_until(lambda: count_lines() >= 2)
    (os.killpg if name == "SIGINT" else os.kill)(process.pid, getattr(signal, name))
    # The pipe closes only when the workers have gone too.
    assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == code
    kept = records()
    with Path("out/runs.jsonl").open("a") as file:
        file.write('{"format":1,"variant":"a","inst')
    Path("tickets").rmdir()
    done = cli(*arguments, env=env, draws=True)
    assert f"{len(kept)} runs are stored already; {8 - len(kept)} to run" in done.stderr
    assert len(records()) == 8
    assert all(record in records() for record in kept)
    assert "no clear difference" in done.stdout
    page = Path("out/report.html").read_text("utf-8")
    assert "<b>" not in page
    assert "http" not in page


def test_a_crash_is_shown_retried_and_stops_no_other_run(env):
    done = cli("run", "c.toml", "--out", "out", env=env | {"CRASH": "c.toml"})
    assert done.returncode == 1
    assert "3/3, 1 failed" in done.stdout
    assert "the worker process was killed by SIGABRT (abort" in done.stderr
    assert [record["seed"] for record in records() if "error" in record] == [2, 2]
    assert (
        "6 runs are stored already; 2 to run"
        in cli("run", "c.toml", "--out", "out", env=env).stderr
    )
    assert [record.get("error") for record in records()] == [None] * 8


def test_a_slim_machine_with_no_pgrep_and_no_psutil(env):
    write("site/psutil.py", "raise ImportError")
    done = fresh_cli("compare", "c.toml", "--out", "out", env=env | {"PATH": "", "CRASH": "c.toml"})
    assert (done.returncode, len(records())) == (1, 8)
    assert "Traceback" not in done.stderr


def test_a_folder_grows_with_seeds_and_never_mixes_designs(quick_comparisons):
    write("data/day.csv", STOPS.read_bytes())

    def rerun(**settings):
        before = records() if count_lines() else []
        heurkit.compare(
            write("c.toml", TOURS), "out", workers=1, settings={"compare.seeds": 1} | settings
        )
        return [(r["variant"], r["instance"], r["seed"]) for r in records() if r not in before]

    assert len(rerun()) == 4
    first = records()
    assert {seed for _, _, seed in rerun(**{"compare.seeds": 2})} == {2}
    assert {variant for variant, _, _ in rerun(**{"variants.b.search.moves_per_step": 7})} == {"b"}
    assert len(records()) == 4
    rerun()
    assert records() == first
    write("data/day.csv", STOPS.read_text().replace("45.5590", "45.5591"))
    assert rerun() == [("a", "day.csv", 1), ("b", "day.csv", 1)]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"compare.baseline": "aa"}, "no variant 'aa'; did you mean 'a'"),
        ({"compare.seed": 3}, "did you mean 'seeds'"),
        ({"compare.instances": ["none/*"]}, "matches no file"),
        ({"variants.b.search.kind": "aneal"}, r"(?s)did you mean 'anneal'.*in variant 'b'"),
        ({"variants.b.sweep.stop.moves": 3}, "must hold one setting and a list"),
        ({"variants.b.sweep": {"stop.moves": [3], "stop.steps": [3]}}, "must hold one setting"),
        ({"variants.b.sweep.stop.moves": [3, 3.0]}, "3 is listed twice"),
        ({"variants.b.sweep.seed": [1, 2]}, "seed cannot be varied"),
        ({'variants.b.sweep."stop.move"': [3]}, r"(?s)did you mean 'moves'.*'b move=3'"),
        ({"variants.b.sweep.stop.moves": [3], "compare.baseline": "b"}, "such as 'b moves=3'"),
        ({}, "day.csv: no header"),
    ],
)
def test_a_faulty_design_is_refused_before_anything_runs(settings, message):
    write("data/day.csv", "words" if not settings else STOPS.read_bytes())
    with pytest.raises(heurkit.InputError, match=message):
        heurkit.compare(write("c.toml", TOURS), "out", settings=settings)
    assert not Path("out").exists()


def test_what_format_1_stored_still_opens(quick_comparisons):
    shutil.copytree(ROOT / "tests" / "fixtures" / "format-1", ".", dirs_exist_ok=True)
    stored = json.loads(Path("result.json").read_text())
    assert heurkit.Result.read("result.json").to_dict() == stored
    assert (
        heurkit.run("config.toml", start="result.json", moves=0).solution["tour"]
        == stored["solution"]["tour"]
    )
    assert heurkit.run(stored["config"], moves=0).config["temperature"] == stored["config"][
        "temperature"
    ] | {"quench": 0}
    before, summary = records("comparison/runs.jsonl"), Path("comparison/summary.csv").read_text()
    heurkit.compare("comparison.toml", "comparison")
    assert sorted(map(str, records("comparison/runs.jsonl"))) == sorted(map(str, before))
    now = Path("comparison/summary.csv").read_text().splitlines()
    assert [line.rsplit(",", 5)[0] for line in now] == summary.splitlines()  # but for new columns


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextlib.contextmanager
def cluster(workers, env):
    """A scheduler and workers on loopback, each in a folder where the client's files are not."""
    address = f"tcp://127.0.0.1:{(port := free_port())}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [
        ["scheduler", "--port", str(port)],
        *[["worker", address, "--nthreads", "1", "--no-nanny"]] * workers,
    ]
    Path("elsewhere").mkdir()
    processes = [warm.start("dask", *one, *local, cwd="elsewhere", env=env) for one in commands]
    try:
        from distributed import Client

        with Client(address, timeout=90) as client:
            client.wait_for_workers(workers, timeout=90)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.finish()


def test_a_cluster_gives_the_local_results_and_survives_a_killed_worker(env):
    write("data/day.csv", STOPS.read_bytes())
    write("t.toml", TOURS)
    assert cli("compare", "t.toml", "--out", "local", env=env).returncode == 0
    with cluster(2, env) as (address, workers):
        done = cli("compare", "t.toml", "--out", "remote", "--scheduler", address, env=env)
        assert done.returncode == 0, done.stderr
        assert outcomes("remote") == outcomes("local")
        tuning = "tune.ranges.temperature.quench=[0.1, 0.5]", "tune.batch=1", "tune.test_seeds=3"
        flags = [*(f"--set={setting}" for setting in tuning), "--scheduler", address]
        assert cli("tune", "t.toml", *flags, env=env).returncode == 0
        assert count_lines("results/t-tuned/trials.csv") == 1 + 2 * 3

        arguments = ["compare", "c.toml", "--out", "out", held_after(1)]
        process = start_cli(*arguments, "--scheduler", address, env=env)
        wait_until(lambda: count_lines() >= 1)
        workers[0].kill()
        Path("tickets").rmdir()
        assert process.finish().returncode == 0
        assert [record.get("error") for record in records()] == [None] * 8


def test_a_worker_with_old_code_stores_nothing_and_the_last_worker_is_missed(env):
    write("site/floors.py", "FLOORS = {'x': 0.0}")
    source = "import floors\n" + SOURCE.replace("rng.between(20, 40)", "20 + floors.FLOORS['x']")
    install_plugin("valley", source)
    with cluster(1, env) as (address, workers):
        arguments = ["compare", "c.toml", "--out", "out", "--scheduler", address]
        assert cli(*arguments, env=env).returncode == 0
        write("elsewhere/floors.py", "FLOORS = {'x': 0.0}")  # which only the worker finds
        write("site/floors.py", "FLOORS = {'x': 0.5}")
        done = cli(*arguments, env=env)
        assert (done.returncode, records()) == (2, [])
        assert "has other plugin code than this machine" in done.stderr

        write("elsewhere/floors.py", "FLOORS = {'x': 0.5}")  # and it needs no restart
        impatient = {"heurkit._compare.cluster._WORKER_SECONDS": 1}
        process = start_cli(*arguments, held_after(1), env=env, patches=impatient)
        wait_until(lambda: count_lines() >= 1)
        workers[0].kill()
        done = process.finish()
    assert done.returncode == 2
    assert "lost its last worker" in done.stderr
    assert "it has no workers" in done.stderr
    assert records()


def test_a_worker_without_the_plugin_and_an_absent_scheduler_are_named(env):
    with cluster(1, os.environ) as (address, _):
        done = cli("compare", "c.toml", "--scheduler", address, env=env)
    assert done.returncode == 2
    assert "lacks 'hop' of valley 1.0" in done.stderr
    impatient = {"heurkit._compare.cluster._CONNECT_SECONDS": 0.1}
    done = cli("compare", "c.toml", "--scheduler", address, env=env, patches=impatient)
    assert done.returncode == 2
    assert f"--scheduler {address}: no Dask scheduler answers" in done.stderr


def test_a_missing_extra_is_named_with_its_command(env):
    write("site/distributed.py", "raise ImportError")
    done = cli("compare", "c.toml", "--scheduler", "tcp://127.0.0.1:1", env=env)
    assert done.returncode == 2
    assert "pip install 'heurkit[cluster]'" in done.stderr
