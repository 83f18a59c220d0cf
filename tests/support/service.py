"""The `cyclecut` command and `cyclecut serve`, as real processes."""

import os
import re
import subprocess
import sys
from contextlib import suppress

import httpx

from tests.support.servers import wait_until

COMMAND = [sys.executable, "-m", "cyclecut.cli"]


def environment(home, **settings):
    """This process's environment, with these settings in place of the user's own."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("CYCLECUT_")}
    given = {name: str(value) for name, value in settings.items() if value is not None}
    return {**kept, "CYCLECUT_HOME": str(home), **given}


def cyclecut(environment, *arguments, **options):
    """Runs a command to its end. No command may end in a traceback."""
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    command = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done


class Service:
    """`cyclecut serve` on a free loopback port, which it keeps if restarted. A context manager."""

    def __init__(self, folder, workers=1, token=None, **settings):
        self.home = folder / "home"
        self.data_dir = folder / "data"
        self.data_dir.mkdir(parents=True, exist_ok=True)
        self.log = folder / "service.log"
        self.workers = workers
        self.token = token
        self.port = 0
        settings = {"CYCLECUT_DATA_DIR": self.data_dir, "CYCLECUT_TOKEN": token, **settings}
        self.environment = environment(self.home, **settings)

    def start(self):
        command = [*COMMAND, "serve", "--port", str(self.port), "--workers", str(self.workers)]
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                command, env=self.environment, stdout=subprocess.PIPE, stderr=log, text=True
            )
        with self.process.stdout as output:
            announced = re.search(r"http://[\d.]+:(\d+)", output.readline())
        if announced is None:
            self.process.wait()
            raise RuntimeError(f"the service did not start:\n{self.log.read_text()}")
        self.url, self.port = announced[0], int(announced[1])
        headers = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        self.http = httpx.Client(base_url=self.url, headers=headers, timeout=120, trust_env=False)
        self.http.get("/healthz")

    def stop(self):
        self.http.close()
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(60)
        self.process.kill()
        return self.process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def cyclecut(self, *arguments, **options):
        return cyclecut({**self.environment, "CYCLECUT_URL": self.url}, *arguments, **options)

    def submit(self, content, filename="graphs.g6", /, **fields):
        answer = self.http.post("/v1/jobs", files={"file": (filename, content)}, data=fields)
        assert answer.status_code == 202, answer.text
        return answer.json()

    def wait(self, job_id):
        def finished_job():
            job = self.http.get(f"/v1/jobs/{job_id}").json()
            return job["state"] not in ("queued", "running") and job

        return wait_until(finished_job, f"job {job_id} to finish")
