"""JSON in which decimal weights stay exact, both ways."""

from collections.abc import Hashable
from decimal import Decimal
from typing import Any

import msgspec

encode = msgspec.json.Encoder(decimal_format="number").encode
decode = msgspec.json.Decoder(float_hook=Decimal).decode


def with_floats(label: Any) -> Hashable:
    """Undoes what JSON does to a label: a tuple comes back as a list, and a float as a Decimal."""
    if isinstance(label, list | tuple):
        return tuple(map(with_floats, label))
    return float(label) if isinstance(label, Decimal) else label
