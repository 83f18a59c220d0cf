"""Puts the routes and the checks in front of them together."""

from fastapi import Depends, FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from cyclecut import __version__
from cyclecut.storage.database import Database
from cyclecut.worker.settings import Settings

from .http import spec
from .http.access import AccessGuard
from .http.bodies import BodyLimit
from .http.errors import refusals
from .http.failures import answer_refusal
from .http.lanes import Lanes
from .http.metrics import Metrics
from .http.request_log import RequestLog
from .http.session import Sessions
from .routes import downloads, jobs, monitoring, results, schedules, session, tables, web_page


def create_app(settings: Settings, database: Database) -> FastAPI:
    app = FastAPI(
        title="cyclecut",
        summary="Minimum feedback vertex sets for collections of graphs",
        version=__version__,
        openapi_url=None,  # Our own routes serve it and its page, also under a proxy's prefix.
        redirect_slashes=False,
        dependencies=[Depends(spec.refuse_unknown_parameters)],
        responses=refusals(401, 403, 422, 503),
        generate_unique_id_function=lambda route: route.name,
        exception_handlers={HTTPException: answer_refusal, RequestValidationError: answer_refusal},
    )
    app.state.settings = settings
    app.state.database = database
    app.state.lanes = Lanes(settings)
    app.state.metrics = Metrics(database)
    app.state.sessions = Sessions(settings, database)
    for module in (jobs, results, tables, downloads, schedules, monitoring, session, web_page):
        app.include_router(module.router)
    app.mount("/docs/static", StaticFiles(packages=[("fastapi_offline", "static")]))
    spec.describe(app, needs_token=settings.token is not None)

    # The last one added sees a request first.
    app.add_middleware(BodyLimit)
    app.add_middleware(AccessGuard, settings=settings, sessions=app.state.sessions)
    app.add_middleware(RequestLog, metrics=app.state.metrics)
    return app
