"""The service behind a real nginx."""

import re
import sqlite3
import ssl
import subprocess
from contextlib import closing
from urllib.parse import urljoin

import httpx
import pytest

from tests.support.service import Service, cyclecut
from tests.support.surroundings import Nginx, program

TOKEN = "open-sesame-1234"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
GRAPHS = 6000


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    """The last result of job 2 cannot be read, so an export of it fails near its end."""
    with Service(tmp_path_factory.mktemp("proxied"), token=TOKEN) as service:
        for _ in range(2):
            service.wait(service.submit(b"Cr\n" * GRAPHS)["id"])
        with closing(sqlite3.connect(service.home / "cyclecut.db")) as database, database:
            database.execute(
                "UPDATE results SET fvs = '[' WHERE id = (SELECT max(id) FROM results)"
            )
        yield service


@pytest.mark.parametrize("directives", ["", "proxy_http_version 1.1;"])
def test_a_part_of_an_export_never_passes_for_the_whole(service, directives):
    with Nginx(service, directives) as nginx:
        environment = service.environment | {"CYCLECUT_URL": nginx.url}

        def exports(job):
            yield cyclecut(environment, "results", job, "--format", "jsonl")
            command = [program("curl"), "--noproxy", "*", "-fsS", "--oauth2-bearer", TOKEN]
            url = f"{nginx.url}/v1/jobs/{job}/export"
            yield subprocess.run([*command, url], capture_output=True, text=True)

        assert [(each.returncode, each.stdout.count("\n")) for each in exports(1)] == [
            (0, GRAPHS)
        ] * 2
        assert [each.returncode != 0 for each in exports(2)] == [True, True]


@pytest.mark.parametrize("version", ["--http1.0", "--http1.1"])
@pytest.mark.parametrize(
    "directives", [None, "proxy_http_version 1.1; proxy_set_header X-Forwarded-Prefix /a;"]
)
def test_a_cut_export_fails_whichever_version_the_proxys_client_speaks(
    service, directives, version
):
    with Nginx(service, directives) as nginx:
        trust = [] if directives else ["--cacert", nginx.certificate]
        command = [program("curl"), "--noproxy", "*", "-fsS", "--oauth2-bearer", TOKEN, *trust]
        whole, cut = (
            subprocess.run(
                [*command, version, f"{nginx.url}/v1/jobs/{job}/export"], capture_output=True
            )
            for job in (1, 2)
        )
    assert (whole.returncode, whole.stdout.count(b"\n")) == (0, GRAPHS)
    assert cut.returncode != 0


def test_the_client_trusts_the_certificates_that_the_environment_names(service):
    with Nginx(service) as nginx:

        def jobs(certificates):
            settings = {"CYCLECUT_URL": nginx.url, "SSL_CERT_FILE": str(certificates)}
            return cyclecut(service.environment | settings, "jobs")

        assert jobs(nginx.certificate).returncode == 0
        assert "CERTIFICATE_VERIFY_FAILED" in jobs("").stderr
        assert "SSL_CERT_FILE=/missing.crt" in jobs("/missing.crt").stderr


def test_the_documented_configuration_keeps_its_sub_path(service):
    with Nginx(service) as nginx:
        trust = ssl.create_default_context(cafile=nginx.certificate)
        with httpx.Client(headers=BEARER, verify=trust, trust_env=False, timeout=60) as http:
            large = b"a b\n" + b"# more than nginx takes by default\n" * 40_000
            for route, body in (
                ("jobs", {"files": {"file": ("large.edges", large)}}),
                ("schedules", {"json": {"cron": "@daily", "path": "in"}}),
            ):
                made = http.post(f"{nginx.url}/v1/{route}", **body)
                location = urljoin(nginx.url, made.headers["location"])
                assert location == f"{nginx.url}/v1/{route}/{made.json()['id']}"
                assert http.get(location).status_code == 200

            docs = f"{nginx.url}/docs"
            links = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", http.get(docs).text)
            assert len(links) >= 3
            assert {http.get(urljoin(docs, link)).status_code for link in links} == {200}
            assert http.get(f"{nginx.url}/openapi.json").json()["servers"] == [{"url": "/cyclecut"}]
            with pytest.raises(httpx.RemoteProtocolError):
                http.get(f"{nginx.url}/v1/jobs/2/export")


@pytest.mark.parametrize("prefix", ["//elsewhere.example", "/a/../b", "x", "/a b"])
def test_a_prefix_that_is_no_plain_path_is_ignored(service, prefix):
    headers = {"X-Forwarded-Prefix": prefix}
    made = service.http.post("/v1/jobs", json={"edges": [[1, 2]]}, headers=headers)
    assert made.headers["location"] == f"/v1/jobs/{made.json()['id']}"


def test_a_port_that_the_proxy_drops_from_host_does_not_stop_a_sign_in(service):
    with Nginx(service, "proxy_set_header Host $host;") as nginx:
        own, neighbour = {"Origin": nginx.url}, {"Origin": "http://127.0.0.1:1"}
        with httpx.Client(base_url=nginx.url, trust_env=False) as browser:
            assert browser.post("/v1/session", headers=own | BEARER).status_code == 204
            assert browser.post("/v1/jobs/1/cancel", headers=own).status_code == 200
            # A page on another port of the same host is sent the same cookies.
            assert browser.post("/v1/jobs/1/cancel", headers=neighbour).status_code == 403
            wrong = {"Authorization": "Bearer wrong"}
            assert browser.post("/v1/session", headers=own | wrong).status_code == 401
