"""Every setting with its default; each is read from `CYCLECUT_<NAME>` in the environment."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Literal

import platformdirs
from pydantic import Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

_PREFIX = "CYCLECUT_"
_BROKER_SCHEMES = ("redis://", "rediss://", "redis+socket://")

Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=_PREFIX, env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    database_url: SecretStr | None = None  # By default it is SQLite under `home`.
    broker_url: SecretStr | None = None  # By default a broker is embedded.
    home: Path = Field(default_factory=lambda: platformdirs.user_data_path("cyclecut"))
    data_dir: Path | None = None  # The API and schedules may read files only from this folder.
    url: str | None = None  # Commands talk to the service at this address.
    token: SecretStr | None = None
    allowed_hosts: Annotated[tuple[str, ...], NoDecode] = ()  # They are separated by commas.
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"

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

    @field_validator("home", "data_dir")
    @classmethod
    def _make_absolute(cls, value: Path | None) -> Path | None:
        return None if value is None else value.expanduser().absolute()

    @field_validator("broker_url")
    @classmethod
    def _check_broker(cls, value: SecretStr | None) -> SecretStr | None:
        if value is not None and not value.get_secret_value().startswith(_BROKER_SCHEMES):
            raise ValueError(f"must start with one of {', '.join(_BROKER_SCHEMES)}")
        return value

    @property
    def database(self) -> str:
        """The URL to open, password included."""
        if self.database_url is not None:
            return self.database_url.get_secret_value()
        from sqlalchemy import URL

        return URL.create("sqlite", database=str(self.home / "cyclecut.db")).render_as_string()

    @property
    def renewal_seconds(self) -> float:
        """Between renewals of a lease, which is also how a worker learns of a cancel."""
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
