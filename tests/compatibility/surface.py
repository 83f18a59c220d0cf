"""Lists what programs can rely on, one fact a line, so that two releases can be compared.

A later release may add lines. It may never lose one.
"""

import dataclasses
import inspect
import tempfile
from importlib import import_module

import typer

from cyclecut.api.app import create_app
from cyclecut.cli.main import app
from cyclecut.storage.database import Database
from cyclecut.worker.settings import Settings

PUBLIC_MODULES = ("cyclecut", "cyclecut.solver", "cyclecut.client")
PROTOCOL_METHODS = ("__bool__", "__enter__", "__exit__", "__str__")
SCHEMA_FACTS = ("type", "default", "minimum", "maximum", "exclusiveMinimum", "maxLength")


def surface():
    with tempfile.TemporaryDirectory() as folder, Database(f"sqlite:///{folder}/db") as database:
        service = create_app(Settings(), database)
        metrics = service.state.metrics.render().decode()
    return sorted(
        {
            *python_names(),
            *commands("cyclecut", typer.main.get_command(app)),
            *routes(service.openapi()),
            *settings(),
            *(f"metric {line[7:]}" for line in metrics.splitlines() if line.startswith("# TYPE")),
        }
    )


def public_objects():
    """Each exported name, and each public member of an exported class."""
    for module in map(import_module, PUBLIC_MODULES):
        for name in getattr(module, "__all__", ()):
            value = getattr(module, name)
            yield f"{module.__name__}.{name}", value
            if inspect.isclass(value):
                for member, item in members(value):
                    yield f"{module.__name__}.{name}.{member}", item


def members(cls):
    for base in cls.__mro__:
        if base.__module__.startswith("cyclecut"):
            for name, item in vars(base).items():
                is_public = not name.startswith("_") or name in PROTOCOL_METHODS
                if is_public and (inspect.isfunction(item) or isinstance(item, property)):
                    yield name, item


def keywords(function, parameter):
    """The names that a `**settings: Unpack[...]` parameter takes."""
    (typed_dict,) = eval(parameter.annotation, function.__globals__).__args__
    return list(typed_dict.__annotations__)


def python_names():
    for name, value in public_objects():
        yield f"python {name}"
        if dataclasses.is_dataclass(value):
            yield from (f"python {name}.{field.name}" for field in dataclasses.fields(value))
        if callable(value) and not name.endswith("__"):
            yield from (f"python {name}({argument})" for argument in arguments(value))


def arguments(function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind is parameter.VAR_KEYWORD:
            yield from keywords(function, parameter)
            continue
        yield parameter.name
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{parameter.name} at {place}"
        if parameter.default is not parameter.empty:
            yield f"{parameter.name}={parameter.default!r}"


def commands(path, command):
    yield f"command {path}"
    positional = [each for each in command.params if each.param_type_name == "argument"]
    for place, argument in enumerate(positional):
        yield f"command {path} argument {place}" + ", repeatable" * (argument.nargs < 0)
    for option in (each for each in command.params if each.param_type_name == "option"):
        kind = "flag" if option.is_flag else "repeatable" if option.multiple else "value"
        for spelling in option.opts + option.secondary_opts:
            yield f"command {path} {spelling}: {kind}, default {option.default!r}"
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(f"{path} {name}", inner)


def routes(spec):
    """A named schema is listed once, since generated clients take their class names from it."""
    for name, schema in spec["components"]["schemas"].items():
        yield from schema_facts(f"schema {name}", schema)
    for path, operations in spec["paths"].items():
        for method, operation in operations.items():
            route = f"route {method.upper()} {path}"
            yield f"{route} is called {operation['operationId']}"
            for parameter in operation.get("parameters", ()):
                place = f"{route} {parameter['in']} {parameter['name']}"
                yield from schema_facts(place, parameter["schema"])
            bodies = {"takes": operation.get("requestBody", {})}
            for status, answer in operation["responses"].items():
                if status.startswith("2"):
                    yield f"{route} answers {status}"
                    bodies[f"answers {status}"] = answer
            for role, body in bodies.items():
                for media_type, content in body.get("content", {}).items():
                    place = f"{route} {role} {media_type}"
                    yield from schema_facts(place, content.get("schema", {}))


def schema_facts(place, schema):
    facts = [f"{key} {schema[key]!r}" for key in SCHEMA_FACTS if key in schema]
    facts += [f"may be {value!r}" for value in schema.get("enum", ())]
    if "$ref" in schema:
        facts.append(schema["$ref"].rpartition("/")[2])
    yield place
    yield from (f"{place}: {fact}" for fact in facts)
    for choice in schema.get("anyOf", []) + schema.get("oneOf", []):
        yield from schema_facts(place, choice)
    if "items" in schema:
        yield from schema_facts(f"{place}[]", schema["items"])
    for name, field in schema.get("properties", {}).items():
        yield from schema_facts(f"{place} .{name}", field)


def settings():
    for name, field in Settings.model_fields.items():
        default = "by platform" if field.default_factory else repr(field.default)
        yield f"setting CYCLECUT_{name.upper()}, default {default}"
