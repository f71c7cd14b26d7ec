import json
import os
import re
import socket
import stat
import subprocess
from pathlib import Path

from conftest import PROGRAM, wait_until


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_it_listens_on_loopback_with_a_new_token_each_time(open_study):
    workbench = open_study("example")
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[0-9a-f]{32}/", workbench.address)
    lines = [line.split() for name in ("tcp", "tcp6") if Path("/proc/net", name).exists()
             for line in Path("/proc/net", name).read_text().splitlines()]
    port = f":{workbench.url.port:04X}"
    assert [line[1] for line in lines if line[1].endswith(port) and line[3] == "0A"] == ["0100007F" + port]
    workbench.kill()
    assert open_study().url.path != workbench.url.path


def test_a_request_needs_the_token_and_our_own_host_and_origin(open_study):
    workbench = open_study("example")
    token, port = workbench.url.path, workbench.url.port
    other = token[:-2] + ("1" if token[-2] == "0" else "0") + "/"
    for path in ["/", "/state", other + "state", token[:9] + "/state"]:
        assert workbench.request("GET", path)[0] == 403
    for headers in [{"Host": f"shop.example:{port}"}, {"Host": f"127.0.0.1.shop.example:{port}"}, {"Origin": "null"},
                    {"Origin": "http://shop.example"}, {"Origin": f"http://127.0.0.1:{port + 1}"}]:
        assert workbench.request("GET", "data", headers=headers)[0] == 403
        assert workbench.request("POST", "plan", "{}", headers)[0] == 403
    assert workbench.get("state")["job"] is None
    tunnelled = {"Host": "localhost:8080", "Origin": "http://localhost:8080"}
    assert workbench.request("POST", "stop", "{}", tunnelled)[0] == 200


def test_what_is_too_large_is_refused_before_it_is_sent(open_study):
    workbench = open_study()
    for path, header, status in [("file?name=a.csv", "Content-Length: 1000000001", b"413"),
                                 ("mapping", "Content-Length: 4000001", b"413"),
                                 ("file?name=a.csv", "Transfer-Encoding: chunked", b"411"),
                                 ("file?name=a.csv", "Content-Length: 9\r\nContent-Encoding: gzip", b"411")]:
        with socket.create_connection(("127.0.0.1", workbench.url.port), timeout=120) as connection:
            head = f"POST {workbench.url.path}{path} HTTP/1.1\r\nHost: localhost\r\n{header}\r\n\r\n"
            connection.sendall(head.encode())
            assert connection.recv(12).endswith(status)
    assert workbench.request("POST", "mapping", "[" * 100_000)[0] == 400
    assert workbench.get("data")["sheets"] == []


def test_nothing_outside_the_folder_is_read_or_written(open_study, tmp_path):
    outside = tmp_path / "outside.csv"
    outside.write_text("dc,latitude,longitude\nSecret,1,2\n")
    workbench = open_study("example")
    before = files_in(tmp_path)
    stamp = workbench.get("state")["stamp"]
    for name in ["../outside.csv", str(outside), "workbench/mapping.csv", ".hidden.csv", "dcs.csv", "run.sh"]:
        assert workbench.request("POST", f"file?name={name}", "x")[0] == 400
    for name in ["../outside.csv", str(outside)]:
        assert workbench.post("sheet", stamp=stamp, source=name, rows=[["x"]])["status"] == 400
        assert workbench.request("GET", f"rows?source={name}&from=0")[0] == 400
    assert workbench.post("remove", stamp=stamp, file="dcs.csv")["status"] == 400
    assert workbench.request("GET", "view?run=../..")[0] == 400
    assert workbench.request("GET", "runs/../../outside.csv")[0] == 404
    assert files_in(tmp_path) == before
    for verb, file in [("append", "../../outside.csv"), (" Append", str(outside)),
                       ("append", "new-/../../../outside.csv")]:
        assert workbench.post("what-if", edits=[{"edit": verb, "table": "dcs", "value": file}])["status"] == 400

    (workbench.folder / "link.csv").symlink_to(outside)
    data = workbench.get("data")
    assert "Secret" not in json.dumps(data) and "leads outside the study's folder" in data["errors"][0]


def test_a_mapping_of_the_user_stays_and_a_stale_tab_overwrites_nothing(open_study):
    workbench = open_study("example")
    own = "Table;Column;Scale\ndcs;fixed_cost;2\n"
    (workbench.folder / "mapping.csv").write_text(own)
    data = workbench.get("data")
    assert data["mapping"] == [["dcs", "fixed_cost", "", "2", ""]]
    assert workbench.post("mapping", stamp=data["stamp"], lines=[["dcs", "fixed_cost", "", "3", ""]])["status"] == 200
    assert "have changed since" in workbench.post("mapping", stamp=data["stamp"], lines=[])["error"]
    assert (workbench.folder / "mapping.csv").read_text() == own
    data = workbench.get("data")
    assert (data["mapping"][0][3], data["options"]) == ("3", ["--mapping", "workbench/mapping.csv"])


def test_undone_runs_go_but_not_a_file_that_the_user_put_there(open_study):
    workbench = open_study("example")
    runs = [workbench.finish("what-if", edits=[{"edit": "close", "item": dc}])["run"] for dc in ("Recife", "Belém")]
    notes = workbench.folder / "workbench" / runs[0] / "notes.txt"
    notes.write_text("mine")
    assert workbench.post("reset")["status"] == 200
    assert list(notes.parent.iterdir()) == [notes]
    assert not (workbench.folder / "workbench" / runs[1]).exists()


def test_a_solve_without_a_plan_leaves_the_earlier_one(open_study):
    workbench = open_study("example")
    first = workbench.folder / "workbench" / workbench.finish("plan")["run"]
    (workbench.folder / "settings.csv").write_text("setting,value\nmax_open_dcs,1\n")
    assert [workbench.finish("plan")["status"] for _ in range(2)] == ["infeasible"] * 2
    assert (first / "report.html").exists()


def test_a_new_dc_means_the_same_to_a_command_with_a_decimal_comma(open_study):
    workbench = open_study()
    tables = {"dcs": "dc;fixed_cost;x;y\nA;1,125;0;0\n", "customers": "customer;x;y\nShop;10;0\n",
              "demand": "customer;quantity\nShop;1\n", "rates": "leg;cost_per_km\ncustomer;1\n"}
    for name, text in tables.items():
        (workbench.folder / f"{name}.csv").write_text(text)
    workbench.post("reading", stamp=workbench.get("state")["stamp"], decimal="comma")
    view = workbench.finish("what-if", edits=workbench.post("new-dc", name="B", like="A", at=[0, 9.875])["edits"])
    assert view["cost"] == 1.125 + 0.125
    workbench.run(f"echelon scenarios . workbench/{view['run']}.csv --decimal comma --out again")
    assert json.loads((workbench.folder / "again/01-what-if/summary.json").read_text())["cost"] == view["cost"]


def test_a_folder_or_a_port_that_is_taken_is_refused(open_study, tmp_path):
    workbench = open_study("example")
    for arguments, words in [([workbench.folder], "is open in another workbench"),
                             (["--port", str(workbench.url.port)], "cannot be had")]:
        done = subprocess.run([PROGRAM, "open", "--no-browser", *arguments], cwd=tmp_path, capture_output=True,
                              text=True, timeout=120)
        assert done.returncode == 2 and words in done.stderr


def test_the_browser_gets_the_token_in_a_private_file(open_study, tmp_path):
    opener = tmp_path / "xdg-open"
    opener.write_text(f'#!/bin/sh\necho "$@" > {tmp_path}/part && mv {tmp_path}/part {tmp_path}/opened\n')
    opener.chmod(0o755)
    workbench = open_study(arguments=["."],
                           environment={**os.environ, "DISPLAY": ":none", "PATH": f"{tmp_path}:{os.environ['PATH']}"})
    wait_until((tmp_path / "opened").exists)
    file = Path((tmp_path / "opened").read_text().strip())
    assert workbench.address in file.read_text() and stat.S_IMODE(file.stat().st_mode) == 0o600
    assert workbench.request("GET", "")[0] == 200
    assert not file.exists()
