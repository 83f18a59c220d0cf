"""A deletion whose vertex is chosen only when the rest of the set is known."""

from __future__ import annotations

NO_PARTNER = -1


class Fold(int):
    """The original id of a vertex that a rule removed. It is deleted unless its neighbours all are.

    Those are a `clique` and maybe a `partner`. If one of the clique is kept, so is the partner. The
    vertex's weight is what the rule paid, so a list of ids with folds among them has its true
    weight.
    """

    clique: list[int]
    partner: int
    is_partner_gone: bool  # The rule removed the partner too, and paid all its weight.

    def __new__(
        cls,
        own_id: int,
        clique: list[int],
        partner: int = NO_PARTNER,
        is_partner_gone: bool = False,
    ) -> Fold:
        fold = super().__new__(cls, own_id)
        fold.clique, fold.partner, fold.is_partner_gone = clique, partner, is_partner_gone
        return fold


def unfolded(original_ids: list[int]) -> list[int]:
    """Resolves the folds. Each depends on those made after it, so these must come first."""
    deleted = {own_id for own_id in original_ids if not isinstance(own_id, Fold)}
    for fold in original_ids:
        if not isinstance(fold, Fold):
            continue
        if not deleted.issuperset(fold.clique):
            deleted.add(int(fold))
            deleted.discard(fold.partner)
        elif fold.is_partner_gone:
            deleted.add(fold.partner)
        elif fold.partner != NO_PARTNER and fold.partner not in deleted:
            deleted.add(int(fold))
    return sorted(deleted)
