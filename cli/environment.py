"""The settings, as a command reads them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .errors import WrongUse

if TYPE_CHECKING:
    from ..worker.settings import Settings


def load_settings() -> Settings:
    from pydantic import ValidationError

    from ..worker.settings import Settings

    try:
        return Settings()
    except ValidationError as error:
        problems = (
            f"CYCLECUT_{str(problem['loc'][0]).upper()}: "
            + problem["msg"].removeprefix("Value error, ")
            for problem in error.errors()
        )
        raise WrongUse("; ".join(problems)) from None
