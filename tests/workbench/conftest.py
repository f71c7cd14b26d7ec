"""A workbench of the real program on a copy of a study, and a real browser on its page."""

import http.client
import json
import os
import shlex
import shutil
import subprocess
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest

ROOT = Path(__file__).parents[2]
PROGRAM = os.environ.get("ECHELON_PROGRAM", str(ROOT / "build/echelon"))


def wait_until(find, what="it"):
    deadline = time.monotonic() + 120
    while not (found := find()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.03)
    return found


class Workbench:
    def __init__(self, folder, arguments=(".", "--no-browser"), environment=None):
        self.folder = folder
        self.process = subprocess.Popen([PROGRAM, "open", *arguments], cwd=folder, stdout=subprocess.PIPE, text=True,
                                        env=environment)
        self.address = self.process.stdout.readline().strip()
        self.url = urlsplit(self.address)

    def request(self, method, path, body=None, headers=None):
        """The path is from the address, unless it begins with a slash."""
        connection = http.client.HTTPConnection(self.url.hostname, self.url.port, timeout=120)
        connection.request(method, path if path.startswith("/") else self.url.path + path, body, headers or {})
        response = connection.getresponse()
        return response.status, response.read().decode(errors="replace")

    def get(self, path):
        status, text = self.request("GET", path)
        assert status == 200, text
        return json.loads(text)

    def post(self, action, **request):
        status, text = self.request("POST", action, json.dumps(request))
        return {"status": status, **json.loads(text)}

    def finish(self, action, **request):
        """Gives the view of the run that it starts."""
        assert self.post(action, **request) == {"status": 200}
        wait_until(lambda: self.get("state")["job"]["has_ended"], action)
        job = self.get("state")["job"]
        assert "error" not in job
        return self.get(f"view?run={job['run']}")

    def run(self, line):
        """A command as the page shows it."""
        return subprocess.run([PROGRAM, *shlex.split(line)[1:]], cwd=self.folder, capture_output=True, text=True)

    def kill(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture
def open_study(tmp_path):
    """Opens a copy of a folder of instances/, or else the folder as it is."""
    opened = []

    def start(instance=None, **options):
        folder = tmp_path / "study"
        if instance:
            shutil.copytree(ROOT / "instances" / instance, folder)
        folder.mkdir(exist_ok=True)
        opened.append(Workbench(folder, **options))
        return opened[-1]

    yield start
    running = [one.process for one in opened if one.process.poll() is None]
    for process in running:
        process.terminate()
        process.communicate(timeout=120)
    assert [process.returncode for process in running] == [0] * len(running)
