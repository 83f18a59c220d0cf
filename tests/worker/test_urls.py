import random
from urllib.parse import quote

import pytest
from kombu import Connection
from pydantic import ValidationError
from sqlalchemy import make_url

from cyclecut.worker.logs import redact
from cyclecut.worker.settings import Settings


def passwords(characters):
    generator = random.Random(1)
    return ["pw" + "".join(generator.choices(characters, k=8)) for _ in range(300)]


def test_the_broker_library_reads_the_password_that_was_meant():
    for password in passwords("ab/@:?#[];&=+ é"):
        for written in (password, quote(password, safe="")):
            settings = Settings(broker_url=f"rediss://me:{written}@broker:6380/3")
            read = Connection(settings.broker_url.get_secret_value())
            place = (read.userid, read.password, read.hostname, read.port, read.virtual_host)
            assert place == ("me", password, "broker", 6380, "3")
            assert redact(password, settings) == "***"
            assert Settings(broker_url=settings.broker_url).broker_url == settings.broker_url


def test_the_database_library_reads_the_password_that_was_meant():
    for password in passwords("ab/@:?#&=+"):
        settings = Settings(database_url=f"postgresql://me:{password}@db:5433/name?sslmode=require")
        read = make_url(settings.database)
        assert (read.password, read.host, read.port, read.database) == (
            password,
            "db",
            5433,
            "name",
        )


@pytest.mark.parametrize(
    "url",
    [
        "redis+socket:///run/user@1000/redis.sock?virtual_host=2",
        "redis://:a@one:1/0;redis://:b@two:2/0",
        "rediss://broker?ssl_cert_reqs=CERT_NONE",
        "redis://[::1]",
    ],
)
def test_a_broker_url_that_was_right_stays_as_it_is(url):
    assert Settings(broker_url=url).broker_url.get_secret_value() == url


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me@corp:pw@db/name",
        "postgresql://me:pw@db/name?application_name=a@b",
        "postgresql://me:pw@db?application_name=a@b",
        "postgresql:///name?host=/run/user@1000",
        "sqlite:////home/a@b@c/cyclecut.db",
    ],
)
def test_a_database_url_that_was_right_means_the_same(url):
    assert make_url(Settings(database_url=url).database) == make_url(url)


@pytest.mark.parametrize(
    "given",
    [
        {"broker_url": "redis://:sesame"},
        {"broker_url": "redis://:sesame@broker/zero"},
        {"broker_url": "rediss://:sesame@broker?ssl_cert_reqs=off"},
        {"webhook_url": "ftp://sesame", "webhook_secret": "s"},
        {"webhook_url": "https://host/sesame"},
        {"webhook_url": "https://host", "webhook_secret": "whsec_sesame!"},
        {"read_token": "sesame"},
        {"read_token": "sesame", "token": "sesame"},
    ],
)
def test_a_setting_that_cannot_work_is_refused_without_its_secret(given):
    with pytest.raises(ValidationError) as refusal:
        Settings(**given)
    assert "sesame" not in str(refusal.value)
