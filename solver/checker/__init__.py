"""Checks a result against its graph. It imports only the standard library, and searches nothing.

Read `results`, then `graph_class`, then `minimality`. docs/certificates.md has the formats.
"""

from .results import Verification, check

__all__ = ["Verification", "check"]
