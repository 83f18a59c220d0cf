"""Every setting with its default; each is read from `CYCLECUT_<NAME>` in the environment."""

import os
from base64 import b64decode
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal

import platformdirs
from pydantic import AfterValidator, Field, SecretStr, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from cyclecut.solver.model.parameters import size_in_bytes

from . import urls

_PREFIX = "CYCLECUT_"

Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
AbsolutePath = Annotated[Path, AfterValidator(lambda path: path.expanduser().absolute())]


def _normalised_by(normalise: Callable[[str], str]) -> AfterValidator:
    return AfterValidator(lambda url: url and SecretStr(normalise(url.get_secret_value())))


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=_PREFIX, env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    # By default the database is SQLite under `home`, and a broker is embedded.
    database_url: Annotated[SecretStr | None, _normalised_by(urls.database_url)] = None
    broker_url: Annotated[SecretStr | None, _normalised_by(urls.broker_url)] = None
    home: AbsolutePath = Field(default_factory=lambda: platformdirs.user_data_path("cyclecut"))
    data_dir: AbsolutePath | None = None  # The API and schedules read files only from this folder.
    url: str | None = None  # Commands talk to the service at this address.
    token: SecretStr | None = None
    read_token: SecretStr | None = None  # This one can change nothing.
    webhook_url: Annotated[SecretStr | None, _normalised_by(urls.webhook_url)] = None
    webhook_secret: SecretStr | None = None
    allowed_hosts: Annotated[tuple[str, ...], NoDecode] = ()  # They are separated by commas.
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"

    # The API refuses a higher memory limit, and a worker lowers a job's limit to this. If it is not
    # set, the API allows the default limit, and workers follow the job.
    max_memory_limit: int | None = None
    retention_days: Positive | None = None  # By default, ended jobs stay until they are deleted.
    lease_seconds: Positive = 15.0  # A worker that is silent for this long counts as dead.
    sweep_seconds: Positive = 0.1  # A worker looks for new and lost work this often.
    slice_seconds: Positive = 0.5  # After this long, a task commits and hands back the rest.
    # A running graph gets this long after SIGTERM.
    drain_seconds: Annotated[float, Field(ge=0)] = 5.0
    # A schedule takes a file once it has not changed for this long.
    settle_seconds: Annotated[float, Field(ge=0)] = 3.0

    @field_validator("allowed_hosts", mode="before")
    @classmethod
    def _split_hosts(cls, value: object) -> object:
        return value.replace(",", " ").split() if isinstance(value, str) else value

    @field_validator("log_level", mode="before")
    @classmethod
    def _capitalise(cls, value: object) -> object:
        return value.upper() if isinstance(value, str) else value

    @field_validator("max_memory_limit", mode="before")
    @classmethod
    def _read_size(cls, value: object) -> int | None:
        try:
            return None if value is None else size_in_bytes(value)
        except ValueError:  # Its message quotes the value, which no error about a setting may do.
            raise ValueError("must be a size such as 500M, 4G or 2GiB") from None

    @field_validator("read_token")
    @classmethod
    def _check_read_token(cls, value: SecretStr | None, info: ValidationInfo) -> SecretStr | None:
        if value is not None and info.data.get("token") in (None, value):
            raise ValueError(
                "is for the service, beside a CYCLECUT_TOKEN that differs from it; "
                "a reader gives it as CYCLECUT_TOKEN"
            )
        return value

    @field_validator("webhook_secret")
    @classmethod
    def _check_webhook_secret(
        cls, value: SecretStr | None, info: ValidationInfo
    ) -> SecretStr | None:
        if value is not None:
            _signing_key(value)
        elif info.data.get("webhook_url") is not None:
            raise ValueError("must be set with CYCLECUT_WEBHOOK_URL, since every notice is signed")
        return value

    @property
    def tokens(self) -> list[str]:
        """Those that the service accepts. A second one may only read."""
        return [secret.get_secret_value() for secret in (self.token, self.read_token) if secret]

    @property
    def webhook_key(self) -> bytes:
        assert self.webhook_secret is not None
        return _signing_key(self.webhook_secret)

    @property
    def proofs(self) -> Path:
        """The folder of proofs that were rebuilt."""
        return self.home / "proofs"

    @property
    def database(self) -> str:
        """The URL to open, password included."""
        if self.database_url is not None:
            return self.database_url.get_secret_value()
        from sqlalchemy import URL

        return URL.create("sqlite", database=str(self.home / "cyclecut.db")).render_as_string()

    @property
    def renewal_seconds(self) -> float:
        """The time between renewals of a lease. A failed renewal tells a worker of a cancel."""
        return min(1.0, self.lease_seconds / 5)

    def environment(self) -> dict[str, str]:
        """The variables that give another process these same settings, secrets included."""
        variables = {}
        for name, value in self:
            if isinstance(value, SecretStr):
                value = value.get_secret_value()
            elif isinstance(value, tuple):
                value = ",".join(value)
            variables[_PREFIX + name.upper()] = "" if value is None else str(value)
        return variables


def _signing_key(secret: SecretStr) -> bytes:
    """Standard Webhooks writes a key as `whsec_` and base64. Any other text is the key itself."""
    text = secret.get_secret_value()
    if not text.startswith("whsec_"):
        return os.fsencode(text)
    try:
        key = b64decode(text.removeprefix("whsec_"), validate=True)
    except ValueError:
        key = b""
    if not key:
        raise ValueError("must have base64 after `whsec_`")
    return key
