"""The routes that an operator's probes call."""

from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from pydantic import BaseModel, Field

from cyclecut.api import schemas
from cyclecut.api.dependencies import DatabaseDep, SettingsDep
from cyclecut.storage.errors import DatabaseUnavailable
from cyclecut.storage.queue.notices import notices_arrive
from cyclecut.storage.queue.workers import Worker, list_workers, live_workers
from cyclecut.worker.broker import broker_fault

router = APIRouter(tags=["service"])

Check = Literal["ok", "down", "unknown"]


class Health(BaseModel):
    status: Literal["ok", "degraded", "down"] = Field(
        description="Degraded: no live worker, or notices do not arrive."
    )
    checks: dict[str, Check] = Field(
        description="For `database`, `broker` and `workers`; with a webhook, for `notices` too."
    )
    down: list[str] = Field(description="The checks that failed.")


class Readiness(BaseModel):
    ready: bool


@router.head("/readyz", include_in_schema=False)
@router.get(
    "/readyz", responses={503: {"model": Readiness, "description": "The database is down."}}
)
def readiness(database: DatabaseDep, response: Response) -> Readiness:
    """For load balancers: whether requests can be served, which takes only the database."""
    try:
        live_workers(database)
    except DatabaseUnavailable:
        response.status_code = 503
        return Readiness(ready=False)
    return Readiness(ready=True)


@router.get("/v1/workers", response_model=schemas.Listing[Worker])
def get_workers(database: DatabaseDep) -> dict[str, Any]:
    """The workers that are alive, each with the jobs that it is working on."""
    return {"items": list_workers(database), "next": None}


@router.head("/healthz", include_in_schema=False)
@router.get(
    "/healthz",
    responses={503: {"model": Health, "description": "The database or the broker is down."}},
)
def health(database: DatabaseDep, settings: SettingsDep, response: Response) -> Health:
    """Names what is down. It needs no token, so it gives no address and no reason."""
    checks: dict[str, Check] = {"database": "ok", "broker": _check(not broker_fault(settings))}
    try:
        checks["workers"] = _check(live_workers(database) > 0)
        if (arrive := notices_arrive(database)) is not None:
            checks["notices"] = _check(arrive)
    except DatabaseUnavailable:
        checks |= {"database": "down", "workers": "unknown"}
    down = [name for name, check in checks.items() if check == "down"]
    if "database" in down or "broker" in down:
        response.status_code = 503
        return Health(status="down", checks=checks, down=down)
    return Health(status="degraded" if down else "ok", checks=checks, down=down)


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(request: Request) -> Response:
    """Prometheus metrics."""
    return Response(request.app.state.metrics.render(), media_type="text/plain; version=0.0.4")


def _check(up: bool) -> Check:
    return "ok" if up else "down"
