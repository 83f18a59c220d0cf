"""Logs as one JSON object a line on standard error, with secrets taken out."""

import json
import logging
import re
from datetime import UTC, datetime
from urllib.parse import unquote

from .settings import Settings

_URL_PASSWORD = re.compile(r"(://[^\s:/@]*:)(\S+)(@)|([?&]password=)([^\s&]+)")
_STANDARD_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message", "data"}
_LIBRARIES = ("alembic", "amqp", "celery", "httpcore", "httpx", "kombu", "sqlalchemy")


def redact(text: str, settings: Settings) -> str:
    """Mask the tokens, the webhook, the passwords in the settings, and the password of any URL."""
    whole = (settings.token, settings.read_token, settings.webhook_secret, settings.webhook_url)
    secrets = [secret.get_secret_value() for secret in whole if secret]
    for url in (settings.database_url, settings.broker_url, settings.webhook_url):
        for found in _URL_PASSWORD.finditer(url.get_secret_value() if url else ""):
            password = found[2] or found[5]
            secrets += [password, unquote(password)]
    for secret in sorted(secrets, key=len, reverse=True):
        text = text.replace(secret, "***")
    return _URL_PASSWORD.sub(lambda found: f"{found[1] or found[4]}***{found[3] or ''}", text)


class JsonFormatter(logging.Formatter):
    """Whatever is passed as `extra`, such as `job`, becomes a field."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings = settings

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC)
        entry: dict[str, object] = {
            "time": time.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
        }
        details = {key: value for key, value in vars(record).items() if key not in _STANDARD_FIELDS}
        details = {"message": record.getMessage(), **details}
        if record.exc_info:
            details["exception"] = self.formatException(record.exc_info)
        for key, value in details.items():
            plain = value is None or isinstance(value, int | float)
            entry[key] = value if plain else redact(str(value), self._settings)
        return json.dumps(entry)


def configure_logging(settings: Settings) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter(settings))
    logging.basicConfig(handlers=[handler], level=settings.log_level, force=True)
    logging.captureWarnings(True)
    for name in _LIBRARIES:
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.root.level))
