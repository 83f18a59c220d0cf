"""Responses that FastAPI's own would get wrong."""

from __future__ import annotations

from typing import Any

from starlette.responses import JSONResponse

from cyclecut.solver.json_codec import encode


class ExactJson(JSONResponse):
    """Writes decimal weights digit for digit. Return it from the route, or FastAPI rounds them."""

    def render(self, content: Any) -> bytes:
        return encode(content)


def attachment(filename: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{filename}"'}
