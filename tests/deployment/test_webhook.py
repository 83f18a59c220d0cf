"""Notices of ended jobs, received by a server of the test's own."""

import os
import ssl
import time
from base64 import b64encode

import pytest
from sqlalchemy import update
from standardwebhooks import Webhook, WebhookVerificationError

from cyclecut.storage.models import NoticeRow
from cyclecut.storage.queue import notices
from cyclecut.worker.settings import Settings
from cyclecut.worker.webhook import sending_notices
from tests.api.harness import SQUARE, open_api, refused
from tests.support.cluster import Cluster
from tests.support.servers import wait_until
from tests.support.service import COMMAND, Service, cyclecut, environment
from tests.support.surroundings import Receiver, SocksProxy, make_certificate
from tests.support.workloads import count_rows

KEY = b"\x00a key of twenty-four b\xff"
SECRET = "whsec_" + b64encode(KEY).decode()


def hooked(receiver):
    return {"CYCLECUT_WEBHOOK_URL": receiver.url, "CYCLECUT_WEBHOOK_SECRET": SECRET}


@pytest.fixture(autouse=True)
def no_proxy_of_this_machine(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


def job_in(request):
    """Checks the signature as a receiver would."""
    path, headers, body = request
    assert path.endswith("/hook/s3cret-path")
    return Webhook(SECRET).verify(body, dict(headers))["data"]


def test_a_notice_is_tried_until_it_is_taken_even_across_a_restart(tmp_path):
    with Receiver(307, *[500] * 100) as receiver:
        service = Service(tmp_path, CYCLECUT_LOG_LEVEL="debug", **hooked(receiver))
        with service:
            job = service.wait(service.submit(b"Cr\nbroken\n", name="two")["id"])
            wait_until(lambda: len(receiver.requests) >= 2, "a second try", 30)
            assert "cyclecut_unsent_notices 1.0" in service.http.get("/metrics").text
        receiver.statuses.clear()
        with service:
            wait_until(lambda: "notice sent" in service.log.read_text(), "the delivery")
    assert len({headers["webhook-id"] for _, headers, _ in receiver.requests}) == 1
    for told in map(job_in, receiver.requests):
        assert told == {name: job[name] for name in told}
    assert not any(secret in service.log.read_text() for secret in ("s3cret", SECRET))


def test_run_sends_its_notice_before_it_ends(tmp_path):
    with Receiver() as receiver:
        cyclecut(environment(tmp_path, **hooked(receiver)), "run", "-", input="Cr\n", check=True)
    assert [job_in(request)["state"] for request in receiver.requests] == ["done"]


def test_a_worker_on_a_shared_broker_sends_notices(tmp_path, redis_server):
    with (
        Receiver() as receiver,
        Cluster(tmp_path, f"sqlite:///{tmp_path}/db", redis_server) as cluster,
    ):
        hook = {"webhook_url": receiver.url, "webhook_secret": SECRET}
        job = cluster.submit([b"Cr"])
        cluster.start([*COMMAND, "worker", "--workers", "1"], **hook)
        assert job_in(wait_until(lambda: receiver.requests, "the notice", 30)[0])["id"] == job


def test_each_end_is_told_once_by_several_senders(database_url, tmp_path):
    with Receiver() as receiver, open_api(database_url, tmp_path) as api:
        api.solve(SQUARE)  # Nobody has asked for notices yet.
        settings = Settings(
            database_url=database_url, webhook_url=receiver.url, webhook_secret=SECRET
        )
        with sending_notices(settings), sending_notices(settings):
            api.upload(b"Cr")
            api.post("/v1/jobs/2/cancel")
            api.post("/v1/jobs/2/cancel")
            api.finish(api.post("/v1/jobs/2/retry"))
            for _ in range(10):
                api.solve(SQUARE)
            wait_until(lambda: not count_rows(api.database, NoticeRow), "the deliveries")
        assert "unknown field" in refused(api.upload(b"Cr", webhook_url=receiver.url), 422)
    ends = sorted((job["id"], job["state"]) for job in map(job_in, receiver.requests))
    assert ends == [(2, "cancelled"), *((job, "done") for job in range(2, 13))]


def test_a_notice_is_given_up_after_three_days(tmp_path, caplog):
    url = f"sqlite:///{tmp_path}/db"
    with Receiver(500) as receiver, open_api(url, tmp_path) as api:
        notices.ask_for_notices(api.database)
        api.solve(SQUARE)
        api.database.write_at_once(update(NoticeRow).values(created_at=time.time() - 3 * 86_401))
        with sending_notices(
            Settings(database_url=url, webhook_url=receiver.url, webhook_secret="s")
        ):
            pass
        assert (len(receiver.requests), count_rows(api.database, NoticeRow)) == (1, 0)
    assert "given up" in caplog.text


@pytest.mark.parametrize("kind", ["http", "socks"])
def test_notices_and_commands_go_through_the_environments_proxy(tmp_path, kind):
    """The name belongs to no host, so only a proxy of the test's own can lead to it."""
    with Receiver() as receiver, SocksProxy(receiver.server_port) as socks:
        proxy = socks.url if kind == "socks" else f"http://127.0.0.1:{receiver.server_port}"
        proxies = {"ALL_PROXY": proxy, "NO_PROXY": "localhost,fd00::/8"}
        hook = hooked(receiver) | {"CYCLECUT_WEBHOOK_URL": "http://a.invalid/hook/s3cret-path"}
        with Service(tmp_path, **hook, **proxies) as service, SocksProxy(service.port) as way:
            job = service.submit(b"Cr")["id"]
            assert job_in(wait_until(lambda: receiver.requests, "the notice", 30)[0])["id"] == job
            assert service.http.get("/healthz").json()["checks"]["notices"] == "ok"
            remote = {"CYCLECUT_URL": "http://b.invalid", "ALL_PROXY": way.url}
            assert "Host" in cyclecut(service.environment | remote, "jobs").stderr
    assert (socks.hosts, way.hosts) == (["a.invalid"] * (kind == "socks"), ["b.invalid"])


def test_a_proxy_that_cannot_be_used_is_named_and_shows_in_the_health(tmp_path):
    settings = {"CYCLECUT_WEBHOOK_URL": "http://a.invalid/", "CYCLECUT_WEBHOOK_SECRET": SECRET}
    with Service(tmp_path, ALL_PROXY="socks4://me:hunter2@127.0.0.1:1", **settings) as service:
        service.submit(b"Cr")
        wait_until(lambda: "notices" in service.http.get("/healthz").json()["down"], "it", 30)
        done = cyclecut(service.environment | {"CYCLECUT_URL": "http://b.invalid"}, "jobs")
    assert done.returncode == 2
    for told in done.stderr, service.log.read_text():
        assert "ALL_PROXY must look like" in told and "hunter2" not in told


def test_a_receiver_on_loopback_is_trusted_by_the_environments_certificate(tmp_path):
    certificate, key = make_certificate(tmp_path, "receiver")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    receiver = Receiver()
    receiver.socket = context.wrap_socket(receiver.socket, server_side=True)
    receiver.url = receiver.url.replace("http:", "https:")
    with receiver:
        settings = environment(tmp_path, SSL_CERT_FILE=certificate, **hooked(receiver))
        cyclecut(settings, "run", "-", input="Cr\n", check=True)
    assert [job_in(request)["state"] for request in receiver.requests] == ["done"]


def test_an_answer_that_trickles_holds_up_no_later_notice(tmp_path):
    with Receiver("trickle") as receiver, Service(tmp_path, **hooked(receiver)) as service:
        service.submit(b"Cr")
        wait_until(lambda: receiver.requests, "the first try", 30)
        service.submit(b"Cr")
        wait_until(lambda: len(receiver.requests) == 3, "both notices", 45)
    assert sorted(job_in(request)["id"] for request in receiver.requests) == [1, 1, 2]
    assert "no answer came within 10 s" in service.log.read_text()


def test_a_secret_without_its_prefix_is_warned_of_and_signs_as_it_did(tmp_path):
    with Receiver() as receiver:
        settings = hooked(receiver) | {"CYCLECUT_WEBHOOK_SECRET": "plainsecret1"}
        done = cyclecut(environment(tmp_path, **settings), "run", "-", input="Cr\n", check=True)
        with Service(tmp_path, workers=0, **settings) as service:
            assert service.log.read_text().count("does not start with whsec_") == 1
    assert done.stderr.count("does not start with whsec_") == 1
    ((_, headers, body),) = receiver.requests
    with pytest.raises(WebhookVerificationError):
        Webhook("plainsecret1").verify(body, dict(headers))
    assert Webhook("whsec_" + b64encode(b"plainsecret1").decode()).verify(body, dict(headers))
