"""Which results a job stores, if it has a condition on that."""

from cyclecut.solver.model.batch import Batch

from .expressions import parse_expression
from .fields import columns_of

# These need someone's attention or a retry, and a condition on their sets means little.
ALWAYS_STORED = ("invalid", "failed", "bounded")


def groups_to_store(store_where: str, batch: Batch) -> tuple[Batch, list[bool]]:
    """The same results in groups that are stored whole or not at all, and which are stored."""
    condition = parse_expression(store_where, "store_where")
    batch = batch.split_by(condition.fields)
    matches = condition.holds(columns_of(batch.groups, condition.fields), len(batch.groups))
    pairs = zip(batch.groups, matches, strict=True)
    return batch, [is_match or group.status in ALWAYS_STORED for group, is_match in pairs]
