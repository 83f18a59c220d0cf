"""The API in the test's own process, with the test doing the worker's part."""

from contextlib import contextmanager

import networkx as nx
from starlette.testclient import TestClient

from cyclecut.api.app import create_app
from cyclecut.storage.database import Database
from cyclecut.worker.settings import Settings
from tests.support.work import finish_jobs

SQUARE = {"edges": [["a", "x"], ["x", "b"], ["b", "y"], ["y", "a"]]}


def graph6(*graphs):
    return b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs)


def refused(response, status):
    """Checks the one shape of an error, and returns its message."""
    assert response.status_code == status, response.text
    (error,) = response.json().values()
    assert response.json() == {"error": {"code": error["code"], "message": error["message"]}}
    return error["message"]


class Api(TestClient):
    def __init__(self, settings, database):
        super().__init__(create_app(settings, database), base_url="http://localhost")
        self.database = database
        self.data_dir = settings.data_dir

    def read(self, path, **parameters):
        response = self.get(path, params=parameters or None)
        assert response.status_code == 200, response.text
        return response.json()

    def upload(self, content, filename="graphs.g6", headers=None, **fields):
        files = {"file": (filename, content)}
        return self.post("/v1/jobs", files=files, data=fields, headers=headers)

    def finish(self, submitted):
        """The results of a job, once it is solved."""
        assert submitted.status_code == 202, submitted.text
        finish_jobs(self.database)
        return self.read("/v1/results", job=submitted.json()["id"], limit=1000)["items"]

    def solve(self, *graphs, **fields):
        return self.finish(self.post("/v1/jobs", json={"graphs": graphs, **fields}))


@contextmanager
def open_api(url, folder, **settings):
    (folder / "data").mkdir(exist_ok=True)
    defaults = {"data_dir": folder / "data", "token": None, "broker_url": None, "allowed_hosts": ()}
    settings = Settings(database_url=url, home=folder, **defaults | settings)
    with Database(url) as database, Api(settings, database) as api:
        yield api
