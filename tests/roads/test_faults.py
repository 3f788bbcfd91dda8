"""A server that fails, an address that is wrong, and credentials."""

import base64
import contextlib
import gzip
import json
import time
from pathlib import Path

import pytest

import heurkit
from heurkit._cli import main
from heurkit_routing_io._roads.osrm import progress
from osrm import free_port, stand_in
from support import cli, random_day, write
from tables import problem, read, table

SECONDS = [[0, 10, 20], [11, 0, 30], [21, 31, 0]]
GOOD = 200, {"code": "Ok", "durations": SECONDS}


def dripping(request):
    request.send(200, b"", {"Content-Length": 1000})
    for _ in range(100):
        request.wfile.write(b" ")
        time.sleep(0.02)


@pytest.mark.parametrize(
    "answer, cause, tries",
    [
        ((200, b"<html>Log in</html>"), "HTTP 200 OK, and sent a web page", 1),
        ((404, b"no"), "HTTP 404 Not Found, and sent something else", 1),
        ((200, [1]), "something else in place of OSRM's JSON", 1),
        ((502, b"<html>"), "HTTP 502 Bad Gateway (tried 4 times)", 4),
        ((400, {"code": "NoSegment", "message": "No road\x1b"}), "error NoSegment: No road", 1),
        ((400, {"code": "TooBig"}), "error TooBig", 2),
        ((401, b""), "HTTP 401 Unauthorized. Check the credentials", 1),
        ((302, b"", {"Location": "/elsewhere"}), "redirects to /elsewhere", 1),
        ((200, {"code": "Ok"}), "no valid durations", 1),
        ((200, {"code": "Ok", "durations": SECONDS[:2]}), "3 rows of 3 were asked for", 1),
        ((200, {"code": "Ok", "durations": [[-1] * 3] * 3}), "no valid durations", 1),
        ((200, b'{"code', {"Content-Length": 99}), "broke off the connection", 4),
        (lambda request: None, "broke off the connection", 4),
        (lambda request: time.sleep(2), "timed out", 2),
        (dripping, "did not answer within problem.roads_timeout, 0.5 s", 2),
    ],
)
def test_a_fault_exits_with_2_and_its_cause(answer, cause, tries, capsys):
    with stand_in(answer) as (server, requests):
        sets = f"--set=problem.roads={server}", "--set=problem.roads_timeout=0.5"
        assert main(["solve", str(write("stops.csv", table())), *sets]) == 2
    said = capsys.readouterr().err
    assert f"error: stops.csv: problem.roads: {server} " in said and cause in said
    assert len(requests) == tries


def test_a_server_that_is_down_or_has_no_https_says_so():
    with pytest.raises(heurkit.InputError, match="Check that the server is running"):
        read(table(), roads=f"http://127.0.0.1:{free_port()}")
    with stand_in(GOOD) as (server, _), pytest.raises(heurkit.InputError, match="serve https"):
        read(table(), roads=server.replace("http", "https"))


def test_a_passing_fault_is_tried_again_after_the_pause_that_was_asked_for(monkeypatch):
    pauses, packed = [], gzip.compress(json.dumps(GOOD[1]).encode())
    monkeypatch.setattr(time, "sleep", pauses.append)
    answers = (
        (503, b""),
        (429, b"", {"Retry-After": 7}),
        (200, packed, {"Content-Encoding": "gzip"}),
    )
    with stand_in(*answers) as (server, _):
        cost = problem(table(), roads=server).data.cost
    assert pauses == [0.01, 7]
    assert cost[0].tolist() == [0, 20, 10, 0]  # the server is given the places from west to east


def test_a_download_that_fails_goes_on_where_it_ended(caplog, monkeypatch):
    block = 200, {"code": "Ok", "durations": [[1] * 60] * 60}
    stops = "lat,lon\n" + "\n".join(f"50,{8 + n / 1000}" for n in range(120))
    caplog.set_level("INFO")
    monkeypatch.setattr(progress, "_FIRST_PAUSE", 0)
    with stand_in(block, block, block, (404, b""), block) as (server, requests):
        with pytest.raises(heurkit.InputError, match="404"):
            read(stops, roads=server)
        assert problem(stops, roads=server).data.cost.max() == 1
    assert len(requests) == 5 and requests[4].path == requests[3].path
    assert "for the roads between 120 places: 25%, about" in caplog.messages[1]


def test_odd_replies_and_a_profile_that_cannot_be_checked_are_spoken_of():
    odd = 200, {"code": "Ok", "durations": [[0] * 3] * 3, "distances": [[None] * 3] * 3}
    with stand_in(odd) as (server, _):
        zero, profile = read(table(), roads=server, vehicles=[{"profile": "bike"}]).warnings
        with pytest.raises(heurkit.InputError, match="gives no distances"):
            read(table(), roads=server, vehicles=[{"max_distance": 5}])
    assert zero.endswith("is 0.") and "say so with problem.roads.bike" in profile


def test_a_route_that_cannot_be_read_costs_only_the_drawing(caplog):
    with stand_in(GOOD) as (server, requests):
        result = heurkit.solve(write("s.csv", table()), moves=9, settings={"problem.roads": server})
        result.write("one.geojson")
        result.write("other.geojson")
    assert len(requests) == 2 and "distance" not in result.solution
    assert ["not as OSRM writes it" in message for message in caplog.messages] == [True]
    with pytest.raises(heurkit.InputError, match="gives no distances"):
        read(table(), roads=server, vehicles=[{"max_distance": 5}])


@pytest.mark.parametrize(
    "tail, path",
    [
        ("/", "/table/v1/car/8,50;"),
        ("/osrm/", "/osrm/table/v1/car/8,50;"),
        ("/osrm/route/v1/driving/", "/osrm/table/v1/driving/8,50;"),
    ],
)
def test_an_address_may_have_a_path(tail, path):
    with stand_in(GOOD) as (server, requests):
        read(table(), roads=server + tail)
    assert requests[0].path.startswith(path)


@pytest.mark.parametrize(
    "content, settings, cause",
    [
        (table(), {"roads": "ann:hunter2@localhost:5000"}, "with http:// or https:// in front"),
        (table(), {"roads": ""}, "must be the address"),
        (table(), {"roads": 5000}, "must be the address"),
        (table(), {"roads": {}}, "no address for the profile 'car'"),
        (table(), {"roads": "http://ann:1/hunter2@localhost"}, "/ as %2F"),
        (table(), {"roads": "http://localhost:99999"}, "not a valid address"),
        (table(), {"roads": "http://localhost?***"}, "give them again"),
        (table(), {"speed": 20}, "problem.speed has no effect beside problem.roads"),
        (table(), {"matrix": "times.csv"}, "problem.matrix has no effect beside"),
        (table(), {"roads": None, "roads_timeout": 5}, "no effect without problem.roads"),
        ("x,y\n0,0\n1,1", {}, "needs latitude and longitude"),
        (json.dumps(random_day(1, 2)), {}, "no effect beside the file's matrices"),
        ("2\n0 1\n1 0\n0 9\n0 5", {}, "does not apply to a TSPTW matrix"),
    ],
)
def test_what_cannot_go_by_road_is_refused_before_any_request(content, settings, cause):
    with stand_in(GOOD) as (server, requests), pytest.raises(heurkit.InputError) as refusal:
        read(content, **{"roads": server} | settings)
    assert cause in str(refusal.value) and "hunter2" not in str(refusal.value)
    assert not requests


def with_credentials(server):
    return server.replace("//", "//ann:hunter2%21@") + "/hunter2hunter2hunter2?key=hunter2"


def test_credentials_reach_the_server_and_no_output():
    write("stops.csv", table({"lon": [8 + time.time() % 1, 8.03, 8.01]}))  # never in the cache
    with stand_in(GOOD) as (server, requests):
        config = f'[problem]\ninstance = "stops.csv"\nroads = "{with_credentials(server)}"\n'
        outs = "--out=plan.json", "--out=plan.html", "--trace=trace.html"
        runs = [cli("run", write("run.toml", config), "--moves=50", *outs)]
        again = f"--set=problem.roads={with_credentials(server)}"
        write("study.toml", config + "[compare]\nseeds = 1")
        runs.append(
            cli(
                "compare",
                "study.toml",
                "--out=study",
                "--moves=50",
                "--workers=1",
                again,
                draws=True,
            )
        )
    assert [run.returncode for run in runs] == [0, 0]
    assert base64.b64decode(requests[0].headers["Authorization"][6:]) == b"ann:hunter2!"
    assert requests[0].path.startswith("/hunter2hunter2hunter2/table/")
    assert requests[0].path.endswith("&key=hunter2")
    written = [path for path in Path().rglob("*") if path.is_file() and path.suffix != ".toml"]
    texts = [*(path.read_text("latin-1") for path in written), *(r.stdout + r.stderr for r in runs)]
    assert len(written) > 6 and not any("hunter2" in text for text in texts)


def test_credentials_that_a_server_repeats_are_not_shown():
    def echo(request):
        return 403, {"message": f"{request.path} {request.headers['Authorization']} hunter2!"}

    with stand_in(echo) as (server, _), pytest.raises(heurkit.InputError) as refusal:
        read(table(), roads=with_credentials(server))
    assert "/***/table/v1/car/" in str(refusal.value) and "key=*** Basic *** ***" in str(
        refusal.value
    )
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize("flag", ["problem.roads=", "--set=problem.matrix=", "--set=", "--time="])
def test_an_address_in_the_wrong_place_loses_its_credentials_too(flag, capsys):
    with contextlib.suppress(SystemExit):
        main(["solve", str(write("stops.csv", table())), f"{flag}http://ann:hunter2@127.0.0.1"])
    said = capsys.readouterr().err
    assert "127.0.0.1" in said and "hunter2" not in said
