"""Reads the bodies that hold graphs, and acts on them. A helper process may run any of this."""

import os
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import IO, Any, TypeVar, get_origin

from pydantic import AliasChoices, BaseModel, ValidationError

from cyclecut.formats import (
    InvalidGraph,
    ReadOptions,
    Record,
    Run,
    each_record,
    json_records,
    runs_in_paths,
    runs_in_streams,
)
from cyclecut.formats.member_files import values_in
from cyclecut.solver import allowance
from cyclecut.solver.json_codec import encode
from cyclecut.storage.database import Database
from cyclecut.storage.queue.jobs import StoredJob
from cyclecut.storage.results.omissions import list_notice
from cyclecut.storage.results.queries import load_results
from cyclecut.worker.settings import Settings
from cyclecut.worker.submission import submit

from . import schemas
from .data_folder import data_folder, inside_data_folder
from .http import json_body
from .http.errors import ApiError, describe
from .http.multipart import LIST_PARTS, Form, ReceivedFile
from .http.paging import Paging, listing
from .http.parameters import check_memory_limit
from .stored.answers import with_notice
from .stored.graphs import graph_in
from .stored.lookup import keys_of_graph, of_same_size

_JSON_SOURCE = "graphs.json"

Model = TypeVar("Model", bound=BaseModel)


def store_job(
    body: Form | ReceivedFile, settings: Settings, database: Database, idempotency_key: str | None
) -> StoredJob:
    records: Iterable[Record | Run]
    fields, records = _job_in(body, settings)
    check_memory_limit(fields.memory_limit, settings)
    if allowance.applies():  # Nothing may be stored before the job has shown that it is light.
        records = list(map(_in_time, records))
    return submit(database, records, fields.request(idempotency_key))


def write_lookup(
    body: Form | ReceivedFile,
    database: Database,
    job: int | None,
    isomorphic: bool,
    page: Paging,
    file: IO[bytes],
) -> None:
    try:
        record, reading = _only_record(body)
        graph = graph_in(record)
    except InvalidGraph as error:
        raise ApiError(422, str(error)) from None
    where = of_same_size(graph, job, reading.arcs)
    keys = keys_of_graph(database, graph, where, isomorphic, page.last_id or 0)
    content = listing(load_results(database, list(islice(keys, page.limit + 1))), page.limit)
    content["items"] = [stored.to_dict() for stored in content["items"]]
    file.write(encode(with_notice(content, list_notice(database, where))))


def _in_time(record: Record | Run) -> Record | Run:
    allowance.spend(record.graphs)
    return record


def _job_in(
    body: Form | ReceivedFile, settings: Settings
) -> tuple[schemas.JobFields, Iterator[Record | Run]]:
    if isinstance(body, Form):
        form = _checked_form(schemas.JobForm, body.fields, body.lists)
        return form, _form_records(body, form.reading())
    whole = json_body.read(body)
    members = json_body.members(whole)
    if members is None:
        content = json_body.items(whole)
        if isinstance(content, list):
            content = {"graphs": content}
    elif "paths" in members:
        named = checked(schemas.PathsJob, json_body.decoded(whole))
        return named, _server_records(named, settings)
    elif not members.keys().isdisjoint(("nodes", "edges", "links")):
        # The body is a bare node-link file, whose `name` and `directed` describe its graph.
        settings_only = schemas.JobFields.model_fields.keys() - {"name", "directed"}
        if misplaced := sorted(members.keys() & settings_only):
            raise ApiError(422, f'{misplaced[0]}: to set it, wrap the graph in {{"graphs": [...]}}')
        content = {"graphs": [whole]}
    else:
        content = {
            key: json_body.items(value) if key == "graphs" else json_body.decoded(value)
            for key, value in members.items()
        }
    given = checked(schemas.GraphsJob, content)
    return given, json_records(map(json_body.graph, given.graphs), _JSON_SOURCE, given.reading())


def _server_records(job: schemas.PathsJob, settings: Settings) -> Iterator[Record | Run]:
    paths = [inside_data_folder(settings, path) for path in job.paths]
    for given, path in zip(job.paths, paths, strict=True):
        if not os.path.exists(path):
            raise ApiError(404, f"there is no {given!r} in the data folder")
    return runs_in_paths(paths, job.reading(), data_folder(settings))


def _form_records(form: Form, reading: ReadOptions) -> Iterator[Record | Run]:
    return runs_in_streams(((file.open(), file.filename) for file in form.files), reading)


def _only_record(body: Form | ReceivedFile) -> tuple[Record, ReadOptions]:
    if isinstance(body, Form):
        reading = _checked_form(schemas.FormatField, body.fields, body.lists).reading()
        records = list(islice(each_record(_form_records(body, reading)), 2))
    else:
        whole = json_body.read(body)
        members = json_body.members(whole)
        content = (
            json_body.decoded(whole)
            if members is None
            else {
                key: value if key == "graph" else json_body.decoded(value)
                for key, value in members.items()
            }
        )
        given = checked(schemas.Lookup, content)
        reading = ReadOptions(directed=given.directed, arcs=given.arcs)
        records = list(json_records([json_body.graph(given.graph)], "graph", reading))
    if len(records) != 1:
        raise ApiError(422, "a lookup takes exactly one graph")
    return records[0], reading


def checked(model: type[Model], content: object, *, strict: bool = True) -> Model:
    try:
        return model.model_validate(content, strict=strict)
    except ValidationError as error:
        raise ApiError(422, describe(error.errors())) from None


def _checked_form(
    model: type[Model], fields: Iterable[tuple[str, str]], lists: Iterable[ReceivedFile]
) -> Model:
    known = {}
    for name, field in model.model_fields.items():
        alias = field.validation_alias
        for spelling in alias.choices if isinstance(alias, AliasChoices) else [name]:
            known[str(spelling)] = field
    content: dict[str, Any] = {}
    for name, value in fields:
        declared = known.get(name)
        if declared and not value:  # A browser sends a blank field as an empty one.
            continue
        if declared and get_origin(declared.annotation) is list:
            content.setdefault(name, []).append(value)
        elif name in content:
            raise ApiError(422, f"{name}: given more than once")
        else:
            content[name] = value
    for file in lists:
        name, parameter = LIST_PARTS[file.filename]
        allowance.spend(file.size)
        try:
            values = values_in(file.open().read(), parameter)
            if file.size and not values and parameter.file == name:  # It would pass for no list.
                raise ValueError("it lists nothing")
        except ValueError as error:
            raise ApiError(422, f"{file.filename}: {error}") from None
        content.setdefault(name, []).extend(values)
    return checked(model, content, strict=False)
