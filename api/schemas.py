"""Request bodies, which are checked, and the shapes of responses, which document them."""

from __future__ import annotations

from collections.abc import Hashable
from datetime import datetime
from functools import reduce
from operator import or_
from types import UnionType
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    Generic,
    Literal,
    Self,
    TypeVar,
    Union,
    get_args,
    get_origin,
    get_type_hints,
    is_typeddict,
)

from pydantic import AliasChoices, BaseModel, ConfigDict, Field, create_model, model_validator

from cyclecut.formats import ReadOptions
from cyclecut.solver.model.declared import descriptions
from cyclecut.solver.model.graph import Weight
from cyclecut.solver.model.options import Options
from cyclecut.solver.model.parameters import Parameter, from_values, parameters_of
from cyclecut.solver.model.result import Result
from cyclecut.solver.model.statistics import Statistics
from cyclecut.solver.progress import RunningGraph
from cyclecut.storage.queue.jobs import (
    MAX_PRIORITY,
    MAX_TAGS,
    MAX_TEXT_LENGTH,
    JobRequest,
    StoredJob,
)

from .http.parameters import BOUNDS, Size, json_type

Name = Annotated[str, Field(min_length=1, max_length=MAX_TEXT_LENGTH, pattern=r"^[^\x00-\x1f]*$")]
Tag = Name
JsonGraph = Annotated[
    Any,
    Field(
        description="Node-link JSON, or just its `edges` as pairs.",
        examples=[{"edges": [["a", "x"], ["x", "b"], ["b", "y"], ["y", "a"]]}],
    ),
]
Item = TypeVar("Item")


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class Schema(BaseModel):
    """The shape of an answer. The OpenAPI description calls `JobSchema` just `Job`."""

    def __init_subclass__(cls) -> None:
        # Generated clients take their class names from the description, so those must not change.
        cls.__name__ = cls.__qualname__ = cls.__name__.removesuffix("Schema")


def schema_of(stored: type) -> type[Schema]:
    """A base class with the fields of a dataclass. A subclass redeclares those that need more."""
    texts = descriptions(stored)
    fields: dict[str, Any] = {
        name: (kind, Field(description=texts.get(name)))
        for name, kind in get_type_hints(stored).items()
    }
    return create_model(stored.__name__, __base__=Schema, **fields)


def _request_field(parameter: Parameter, name: str) -> tuple[Any, Any]:
    if parameter.kind == "choices":
        spellings = AliasChoices(parameter.singular or name, name)
        return json_type(parameter), Field(
            [], validation_alias=spellings, description=parameter.help
        )
    defaults: dict[str, Any] = {"flag": False, "labels": [], "weights": []}
    return json_type(parameter), Field(
        defaults.get(parameter.kind), description=parameter.help, **BOUNDS.get(parameter.kind, {})
    )


def _answer_fields(declared: type) -> dict[str, Any]:
    return {name: (json_type(each), ...) for name, each in parameters_of(declared).items()}


_OPTIONS = parameters_of(Options)
_request_fields: dict[str, Any] = {
    parameter.singular or name: _request_field(parameter, name)
    for name, parameter in _OPTIONS.items()
}
_read_fields: dict[str, Any] = {
    name: _request_field(parameter, name) for name, parameter in parameters_of(ReadOptions).items()
}


class _Reads(Body):
    def reading(self) -> ReadOptions:
        return ReadOptions(**{name: getattr(self, name) for name in _read_fields})

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        self.reading()
        return self


if TYPE_CHECKING:
    FormatField = _Reads
    OptionFields = _Reads
    JobOptionsSchema = Schema
    JobReadingSchema = Schema
else:
    FormatField = create_model("FormatField", __base__=_Reads, **_read_fields)
    OptionFields = create_model("OptionFields", __base__=FormatField, **_request_fields)
    JobOptionsSchema = create_model("JobOptionsSchema", __base__=Schema, **_answer_fields(Options))
    JobReadingSchema = create_model(
        "JobReadingSchema", __base__=Schema, **_answer_fields(ReadOptions)
    )


class JobFields(OptionFields):
    name: Name | None = None
    priority: int = Field(0, ge=-MAX_PRIORITY, le=MAX_PRIORITY, description="Higher runs first.")
    tags: list[Tag] = Field([], max_length=MAX_TAGS)

    if TYPE_CHECKING:
        memory_limit: int | None

    def options(self) -> Options:
        values = {name: getattr(self, each.singular or name) for name, each in _OPTIONS.items()}
        return from_values(Options, values)

    @model_validator(mode="after")
    def _options_fit_together(self) -> Self:
        self.options()
        return self

    def request(self, idempotency_key: str | None) -> JobRequest:
        tags, reading = tuple(self.tags), self.reading()
        return JobRequest(self.options(), self.name, tags, self.priority, idempotency_key, reading)


class JobForm(JobFields):
    tags: list[Tag] = Field([], max_length=MAX_TAGS, validation_alias=AliasChoices("tag", "tags"))


class GraphsJob(JobFields):
    graphs: list[JsonGraph] = Field(min_length=1)


class PathsJob(JobFields):
    paths: list[Annotated[str, Field(min_length=1, max_length=4096)]] = Field(
        min_length=1, description="Files, folders or archives under the server's data folder."
    )


class Retry(Body):
    time_limit: Annotated[
        float | None, Field(description="A new limit for each graph.", **BOUNDS["seconds"])
    ] = None
    memory_limit: Size | None = Field(
        default=None, description="A new memory limit for each graph."
    )


class JobChange(Body):
    priority: int = Field(ge=-MAX_PRIORITY, le=MAX_PRIORITY, description="Higher runs first.")


class Lookup(Body):
    graph: JsonGraph
    directed: bool = Field(False, description="Find directed results with the same arcs.")
    arcs: bool = Field(False, description="Find arc sets, of graphs with the same edge weights.")


class Listing(BaseModel, Generic[Item]):
    items: list[Item]
    next: str | None = Field(description="The cursor of the next page; null on the last.")


class StatusCountsSchema(Schema):
    """A job that keeps vertices has a count of `infeasible` too."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, int]

    optimal: int
    bounded: int
    skipped: int
    invalid: int
    failed: int


class RunningGraphSchema(schema_of(RunningGraph)):  # type: ignore[misc]
    """A graph that a worker has been solving for a second or more."""


class JobSchema(schema_of(StoredJob)):  # type: ignore[misc]
    options: JobOptionsSchema
    total: int = Field(description="Graphs in the job.")
    completed: int = Field(description="Graphs that have a result.")
    counts: StatusCountsSchema
    notice: str | None = Field(description="Why the job is not moving, if it is not.")
    started_at: datetime | None = Field(description="When a worker first took it, or its retry.")
    rate: float | None = Field(description="Graphs a second, over about its last minute of work.")
    seconds_left: float | None = Field(description="At that rate.")
    seconds: float | None = Field(
        description="From its submit to its end, without pauses and the time before a retry."
    )
    unstored: int = Field(description="Results that were counted, but by `store_where` not stored.")
    assumed: int = Field(description="Results whose reading was assumed.")
    warned: int = Field(description="Results with a warning. They include the assumed ones.")
    reading: JobReadingSchema | None = Field(
        description="Its options for reading; null if a release before 0.3.0 stored it."
    )
    running: list[RunningGraphSchema] = Field(description="The slow graphs being solved now.")


class StatisticsSchema(schema_of(Statistics)):  # type: ignore[misc]
    """Counts of results: by status, by class, and by the set's size for each number of vertices."""

    unstored: int = Field(description="Of the total, those that `store_where` left unstored.")
    notice: str | None = Field(
        description="What the counts leave out, or why they are out of date."
    )


_NOTICE = Field(default_factory=str, description="Present if the answer leaves something out.")


class _Row(Schema):
    """It starts with the fields of `group_by`."""

    model_config = ConfigDict(extra="allow")


class GroupSchema(_Row):
    count: int
    least_fvs_size: int | None
    largest_fvs_size: int | None
    with_largest: int = Field(description="Results whose set has the largest size.")
    bounded: int = Field(description="Results whose set may not be minimum.")
    least_fas_size: int | None = Field(None, description="Present if any result has `arcs`.")
    largest_fas_size: int | None = Field(None, description="Likewise.")


class VertexSchema(_Row):
    vertex: str
    sets: int = Field(description="How many sets have it.")
    share: float = Field(description="Of the results that have a set.")


class GroupsSchema(Schema):
    items: list[GroupSchema]
    notice: str = _NOTICE


class VerticesSchema(Schema):
    items: list[VertexSchema]
    notice: str = _NOTICE


class _Certificate(Schema):
    version: int
    weight: str = Field(default_factory=str, description="Present if the graph has weights.")
    proof: str = Field(default_factory=str, description="From version 2 on, the steps, in base64.")
    vertices: list[Any] = Field(default_factory=list, description="As `proof` numbers them.")


class OrderCertificateSchema(_Certificate):
    kind: Literal["order"]
    rows: list[Any]
    columns: list[Any]
    bounds: str = Field(default_factory=str, description="The recurrence's proof, in base64.")


class CycleCertificateSchema(_Certificate):
    kind: Literal["odd-cycle", "induced-cycle"]
    cycle: list[Any]


class DirectedCertificateSchema(_Certificate):
    kind: Literal["directed"]


class ArcsCertificateSchema(_Certificate):
    kind: Literal["arcs"]


CertificateSchema = (
    OrderCertificateSchema
    | CycleCertificateSchema
    | DirectedCertificateSchema
    | ArcsCertificateSchema
)


class ConstraintsSchema(Schema):
    keep: list[Any]
    delete: list[Any]
    choose_from: list[Any] = Field(default_factory=list, description="Present if it was given.")


def _in_json(hint: Any) -> Any:
    """The type of a result's field, as JSON has it."""
    if hint == Weight | None:
        return float | None
    if hint == Weight:
        return float
    if is_typeddict(hint):
        keys: Any = {key: (_in_json(each), ...) for key, each in get_type_hints(hint).items()}
        return create_model(hint.__name__.removesuffix("Json"), **keys)
    origin, parts = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        return reduce(or_, map(_in_json, parts))
    if origin in (list, tuple, dict):
        return origin[tuple(map(_in_json, parts))]
    return Any if hint is Hashable else hint


def _result_fields() -> dict[str, Any]:
    # Generated clients know these three by their released shapes.
    released = {
        "certificate": CertificateSchema | None,
        "analyses": dict[str, Any] | None,
        "constraints": ConstraintsSchema | None,
    }
    described = descriptions(Result)
    return {
        name: (released.get(name) or _in_json(hint), Field(description=described.get(name)))
        for name, hint in get_type_hints(Result).items()
    }


if TYPE_CHECKING:
    ResultSchema = Schema
else:
    ResultSchema = create_model(
        "ResultSchema",
        __base__=Schema,
        id=(int, ...),
        job=(int, ...),
        **_result_fields(),
        reused_from=(int | None, Field(description="The result whose optimum this one took over.")),
    )


# Generated clients know it by this name.
ResultListing = create_model(
    "Listing_Result_", __base__=Listing[ResultSchema], notice=(str, _NOTICE)
)


class ReadingSchema(Schema):
    format: str | None = Field(description="What the file was read as; null if it was not read.")
    evidence: str | None = Field(description="Why, if the file does not name its format.")
    columns: list[str] | None = Field(description="Of an edge list: those that hold the ends.")
    left_out: list[str] = Field(description="The parts of the file that are not in the graph.")
    edge_weights: str = Field(
        default_factory=str, description="For an arc set: where they are from."
    )
    first_edges: list[list[Any]] = Field(description="The ends of as many as `edges` asks for.")
    refusal: dict[str, Any] = Field(
        default_factory=dict, description="The `error` as a diagnostic, if it has a remedy."
    )


class NodeSchema(Schema):
    id: Any
    weight: float = Field(default_factory=float)
    role: str = Field(
        default_factory=str, description="With `optima`: always, sometimes, never or undecided."
    )
    share: float = Field(default_factory=float, description="Of the minimum sets, if it is known.")
    constraint: str = Field(
        default_factory=str, description="If it has one: keep, delete or choose_from."
    )
    cycle: int = Field(default_factory=int, description="Its place on a cycle of kept vertices.")


class EdgeSchema(Schema):
    source: Any
    target: Any
    weight: float = Field(default_factory=float, description="For an arc set, unless all weigh 1.")
    fas: bool = Field(default_factory=bool, description="Present if the arc is in the set.")
    constraint: str = Field(default_factory=str, description="For an arc set, as for a node.")


class NodeLinkGraphSchema(Schema):
    directed: bool
    nodes: list[NodeSchema]
    edges: list[EdgeSchema]
