import json
import logging
import os
import subprocess
import sys

import pytest
from pydantic import ValidationError

from cyclecut.worker.logs import JsonFormatter
from cyclecut.worker.settings import Settings

SETTINGS = Settings(
    database_url="postgresql://me:open%20sesame@db/cyclecut",
    broker_url="redis://:hunter2@broker/0",
    token="t0ken-t0ken",
    allowed_hosts="a.example, b.example",
    retention_days=2,
)


def test_a_log_line_is_json_with_its_job_and_without_secrets():
    try:
        raise RuntimeError("password 'open sesame' refused\nby amqp://you:other-secret@host")
    except RuntimeError:
        fields = {"msg": "t0ken-t0ken", "job": 7, "url": "?hunter2", "exc_info": sys.exc_info()}
    line = JsonFormatter(SETTINGS).format(logging.makeLogRecord(fields))
    entry = json.loads(line)
    assert "\n" not in line
    assert (entry["job"], entry["message"], entry["url"]) == (7, "***", "?***")
    assert "password '***' refused\nby amqp://you:***@host" in entry["exception"]


def test_settings_and_their_errors_show_no_secret():
    assert not any(secret in repr(SETTINGS) for secret in ("sesame", "hunter2", "t0ken"))
    with pytest.raises(ValidationError, match="must start with") as refusal:
        Settings(broker_url="amqp://me:sesame@broker")
    assert "sesame" not in str(refusal.value)


def test_settings_reach_another_process_unchanged(monkeypatch):
    monkeypatch.setattr(os, "environ", SETTINGS.environment())
    assert Settings() == SETTINGS


@pytest.mark.parametrize("error", ["SystemExit(130)", "KeyboardInterrupt", "OSError"])
def test_only_a_failure_in_the_connection_pool_is_logged(error, tmp_path):
    program = f"""
from contextlib import suppress
from sqlalchemy import event
from cyclecut.storage.engines import make_engine

def fail(*_):
    raise {error}

engine = make_engine("sqlite:///{tmp_path}/db")
event.listen(engine, "reset", fail)
with suppress(SystemExit, KeyboardInterrupt):
    engine.connect().close()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert (b"Traceback" in done.stderr) == (error == "OSError")
