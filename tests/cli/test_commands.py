"""The real command, in real processes."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import heurkit
from support import COMMAND, STOPS, cli, cli_json, fresh_cli, install_plugin, wait_until, write
from toys import SOURCE, VALLEY

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@pytest.fixture(autouse=True)
def _warm():
    heurkit.solve(STOPS, moves=1)


def test_help_loads_no_heavy_library():
    done = cli("--help", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "new-plugin" in done.stdout
    assert "argparse" in done.stderr
    assert not re.search(r"\b(numpy|numba|scipy|matplotlib|rich|jinja2)\b", done.stderr)


def test_piped_it_is_quiet_and_json_is_the_whole_output():
    done = fresh_cli("solve", STOPS, "--json", "--moves", 500, "--seed", 3)
    result = json.loads(done.stdout)
    assert (done.returncode, done.stderr) == (0, "")
    assert (result["format"], result["seed"], result["moves"], result["stopped"]) == (
        1,
        3,
        500,
        "moves",
    )
    assert heurkit.run(result["config"]).solution == result["solution"]


@posix_only
def test_a_terminal_shows_progress():
    import pty

    ours, theirs = pty.openpty()
    env = os.environ | {"TERM": "xterm"}
    process = subprocess.Popen(
        [*COMMAND, "solve", STOPS, "--time", "0.6"], stdout=theirs, stderr=theirs, env=env
    )
    os.close(theirs)
    seen = b""
    while b"feasible" not in seen:
        seen += os.read(ours, 4096)
    assert process.wait() == 0
    assert all(
        word in seen for word in (b"Temperature", b"Pressure", b"Best penalty", b"Improving")
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "none.toml"], "none.toml: no such file"),
        (["run", STOPS], "not valid TOML.*use heurkit solve"),
        (["solve", "."], "cannot be read"),
        (["solve", STOPS, "--time", "-1"], "stop.seconds: must be at least 0"),
        (["solve", STOPS, "--workers", "0"], "workers: must be"),
        (["solve", STOPS, "--set", "windows"], "write it as table.key=value"),
        (["solve", STOPS, "--time", "999", "--out", "no/r.json"], "there is no folder no"),
        (["solve", STOPS, "--time", "999", "--out", "r.pdf"], "the suffix picks the format"),
        (["solve", "s.csv", "--time", "999", "--out", "./s.csv"], "it is an input of this run"),
        (["check", "swop"], "did you mean 'swap'"),
        (["new-plugin", "swap"], "heurkit already uses this name"),
        (["new-plugin", "../x"], "a name is small letters"),
    ],
)
def test_bad_input_exits_2_with_one_message(arguments, message):
    write("s.csv", STOPS.read_bytes())
    done = cli(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert re.fullmatch(f"heurkit: error: .*{message}.*\n", done.stderr)


def test_init_writes_what_runs_as_solve_does_and_overwrites_nothing():
    assert cli("init").returncode == 0
    lunch = '{ name = "lunch", window = "11:30-13:00", duration = 45 }'
    day = "--set", "problem.objective=duration", "--set", f"problem.breaks=[{lunch}]"
    ran, solved = (
        cli_json(*command, "--moves", 900)
        for command in (["run", "heurkit.toml"], ["solve", "stops.csv", *day])
    )
    assert (ran["solution"], ran["neighborhoods"]) == (solved["solution"], solved["neighborhoods"])
    assert ran["complete"] and ran["solution"]["totals"]["breaks"] == 45
    assert ran["solution"]["totals"]["wait"] < 15
    write("stops.csv", "mine")
    assert cli("init").returncode == 2
    assert Path("stops.csv").read_text() == "mine"


def test_a_trace_in_each_format():
    traces = [f"--trace=t.{suffix}" for suffix in ("csv", "html", "png")]
    result = cli_json("solve", STOPS, "--moves", 2000, *traces)
    assert len(Path("t.csv").read_text().splitlines()) == 1 + result["steps"]
    assert Path("t.html").read_text("utf-8").count("<polyline") == 6
    assert Path("t.png").read_bytes().startswith(b"\x89PNG")


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_ends_the_search_with_the_best_so_far(name):
    env = os.environ | install_plugin("valley", SOURCE) | {"STARTED": "started"}
    config = write("c.toml", VALLEY + '[search]\nkind = "moody"')
    command = [*COMMAND, "run", config, "--time", "900", "--json", "--out", "r.json", "--debug"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, env=env)
    wait_until(Path("started").exists)
    process.send_signal(getattr(signal, name))
    printed = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, printed["stopped"]) == (130, "interrupted")
    assert printed["moves"] > 0
    assert json.loads(Path("r.json").read_text()) == printed


@posix_only
def test_a_full_disk_loses_neither_the_old_file_nor_the_result():
    import resource

    write("r.json", "old")
    limit = (500, 500)
    done = cli("solve", STOPS, "--moves", 900, "--out", "r.json", env={"TMPDIR": "."},
               preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit))  # fmt: skip
    assert done.returncode == 1
    assert "r.json: was not written" in done.stderr
    assert json.loads(done.stderr[done.stderr.index("{") :])["feasible"]
    assert [(path.name, path.read_text()) for path in Path().iterdir() if path.is_file()] == [
        ("r.json", "old")
    ]


@pytest.mark.parametrize("command", [["solve", STOPS, "--moves=900"], ["plugins", "--json"]])
def test_a_closed_pipe_gives_no_traceback(command):
    process = subprocess.Popen([*COMMAND, *command], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_an_ascii_terminal_gives_no_traceback():
    table = write("s.csv", "name,x,y\nDépôt\x1b[2J,0,0\n北京\x1b[2J,3,4\n")
    heurkit.solve(table, moves=1)  # compiles
    done = cli("solve", table, "--moves", 100, env={"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stderr) == (0, "")
    assert "D?p?t" in done.stdout
    assert "\x1b" not in done.stdout


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")
@pytest.mark.parametrize(
    "content",
    [
        "1000000000\n0",
        "DIMENSION: 1000000000",
        "[" * 10**6,
        "id,x,y\n" + "".join(f"{n},0,0\n" for n in range(20_000)),
    ],
    ids=range(4),
)
def test_a_huge_claim_is_refused_under_a_cap_on_memory_and_time(content):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (1 << 29, 1 << 29))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    done = cli("solve", write("huge", content), preexec_fn=cap, env={"OPENBLAS_NUM_THREADS": "1"})
    assert done.returncode == 2
    assert re.search("limit of|nested too deeply", done.stderr)
