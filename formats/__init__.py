"""Bytes to graphs, in two steps: cut files into records, then parse each record."""

from .containers.folders import list_files, read_paths
from .content import fingerprint, same_content
from .readers.graph6 import to_graph6
from .readers.json.node_link import json_records, to_node_link
from .readers.xml.graphml import to_graphml
from .reading import read_stream
from .record import InvalidGraph, Record
from .registry import FORMATS, expected_work, parse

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
