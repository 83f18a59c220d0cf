"""No Docker engine is needed: the file's own commands and settings run as local processes."""

import re
import subprocess
import sys
import tomllib
from contextlib import ExitStack
from pathlib import Path

import httpx
import psycopg
import pytest
import yaml

from tests.support.servers import RedisServer, free_port, wait_until
from tests.support.service import COMMAND, environment

ROOT = Path(__file__).parents[2]
COMPOSE = ROOT / "docker-compose.yml"
SECRETS = {"POSTGRES_PASSWORD": "a1" * 24, "REDIS_PASSWORD": "b2" * 24, "CYCLECUT_TOKEN": "c3" * 24}
VARIABLE = re.compile(r"\$\{(\w+):([-?])([^}]*)\}")


def services(replacements=()):
    text = VARIABLE.sub(lambda v: SECRETS[v[1]] if v[2] == "?" else v[3], COMPOSE.read_text())
    for old, new in dict(replacements).items():
        assert old in text
        text = text.replace(old, new)
    return yaml.safe_load(text)["services"]


def local(command):
    return {"cyclecut": COMMAND, "python": [sys.executable]}[command[0]] + command[1:]


def test_the_file_fits_the_compose_schema():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    done = subprocess.run([*check, COMPOSE], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_no_secret_has_a_default():
    uses = {(name, kind) for name, kind, _ in VARIABLE.findall(COMPOSE.read_text())}
    assert {use for use in uses if use[0] in SECRETS} == {(name, "?") for name in SECRETS}


def test_every_service_is_checked_and_workers_share_no_disk():
    all_services = services()
    assert set(all_services) == {"postgres", "redis", "api", "scheduler", "worker"}
    assert all(service["healthcheck"]["test"] for service in all_services.values())
    assert not all_services["worker"].keys() & {"volumes", "ports", "container_name"}
    published = [port for service in all_services.values() for port in service.get("ports", ())]
    assert published == ["127.0.0.1:8000:8000"]


def test_the_image_is_not_root_and_gets_every_package():
    assert re.findall(r"^USER (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == ["10001"]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    folders = project["tool"]["setuptools"]["package-dir"].values()
    let_in = set((ROOT / ".dockerignore").read_text().splitlines())
    assert {f"!{folder}" for folder in folders} <= let_in


class ComposeRedis(RedisServer):
    def command(self):
        return super().command() + services()["redis"]["command"][1:]

    def client(self):
        client = super().client()
        client.connection_pool.connection_kwargs["password"] = SECRETS["REDIS_PASSWORD"]
        return client


@pytest.mark.queue
def test_the_services_work_together(tmp_path, postgres_server):
    with psycopg.connect(postgres_server.url(), autocommit=True) as connection:
        connection.execute("CREATE USER cyclecut")
        connection.execute("CREATE DATABASE cyclecut OWNER cyclecut")
    (tmp_path / "data").mkdir()
    (tmp_path / "data/graphs.g6").write_text("Cr\nBw\n")
    port = free_port()
    with ExitStack() as running:
        redis = running.enter_context(ComposeRedis())
        here = services(
            {
                "@postgres:5432": f"@127.0.0.1:{postgres_server.port}",
                "@redis:6379": f"@127.0.0.1:{redis.port}",
                "0.0.0.0": "127.0.0.1",
                '"8000"': f'"{port}"',
                ":8000/": f":{port}/",
                ": /data": f": {tmp_path}/data",
            }
        )
        log = running.enter_context((tmp_path / "log").open("ab"))
        processes, checks = [], []
        for number, name in enumerate(("api", "scheduler", "worker", "worker")):
            settings = environment(tmp_path / f"home-{number}", **here[name]["environment"])
            options = {"env": settings, "stdout": log, "stderr": log}
            processes.append(subprocess.Popen(local(here[name]["command"]), **options))
            running.callback(processes[-1].wait)
            running.callback(processes[-1].kill)
            checks.append((local(here[name]["healthcheck"]["test"][1:]), options))
        headers = {"Authorization": f"Bearer {SECRETS['CYCLECUT_TOKEN']}"}
        http = httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False)
        running.enter_context(http)

        def passes(check):
            return subprocess.run(check[0], **check[1]).returncode == 0

        wait_until(lambda: (tmp_path / "log").read_text().count("worker started") == 2, "workers")
        for check in checks[:3]:
            wait_until(lambda check=check: passes(check), "a health check to pass")
        assert http.get("/v1/jobs").status_code == 401
        http.headers.update(headers)
        http.post("/v1/schedules", json={"cron": "@yearly", "path": "."}).raise_for_status()
        with psycopg.connect(postgres_server.url("cyclecut")) as connection:
            connection.execute("UPDATE schedules SET next_run_at = 0")
        wait_until(lambda: http.get("/v1/stats").json()["by_status"]["optimal"] == 2, "results")

        for process in processes:
            process.terminate()
        assert [process.wait(60) for process in processes] == [0] * 4
        with psycopg.connect(postgres_server.url("cyclecut")) as connection:
            connection.execute("UPDATE schedules SET next_run_at = 0")
        assert not passes(checks[1])
        assert not passes(checks[2])
    logged = (tmp_path / "log").read_text()
    assert not any(secret in logged for secret in SECRETS.values())
    assert not list(tmp_path.glob("home-*/*.db"))
