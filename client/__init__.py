"""A typed client for a running cyclecut service."""

from .client import Client
from .connection import ServiceError
from .records import Job, Statistics, StoredResult

__all__ = ["Client", "Job", "ServiceError", "Statistics", "StoredResult"]
