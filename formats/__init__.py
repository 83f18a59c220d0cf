"""Bytes to graphs, in two steps: cut files into records, then parse each record."""

from .containers.folders import list_files
from .content import fingerprint, same_content
from .readers.json.node_link import json_records
from .reading import read_paths, read_stream
from .record import InvalidGraph, Record
from .registry import FORMATS, expected_work, parse
from .writers.graph6 import to_graph6
from .writers.graphml import to_graphml
from .writers.node_link import to_node_link

__all__ = [
    "FORMATS",
    "InvalidGraph",
    "Record",
    "expected_work",
    "fingerprint",
    "json_records",
    "list_files",
    "parse",
    "read_paths",
    "read_stream",
    "same_content",
    "to_graph6",
    "to_graphml",
    "to_node_link",
]
