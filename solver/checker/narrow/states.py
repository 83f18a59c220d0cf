"""A *state* tells which of up to 15 vertices are deleted, and which of the others are connected.

It is a number with one hexadecimal digit for each vertex, at the vertex's *seat*. The digit is 0 if
the vertex is deleted or the seat is empty. Otherwise it is 1 plus the lowest seat of all that are
connected to the vertex. A *mask* is a number with the digit 1 at some seats and 0 at the others.
"""

SEATS = 15
FIRST_SEAT = 0x1
EVERY_SEAT = 0x111111111111111
UNCONNECTED = 0xFEDCBA987654321
CYCLE = -1  # This stands for a state whose connections close a cycle.


def digit_at(state: int, seat: int) -> int:
    return state >> 4 * seat & 15


def mask_of(seat: int) -> int:
    return FIRST_SEAT << 4 * seat


def survivors(state: int) -> int:
    """The mask of the digits that are not 0."""
    return (state | state >> 1 | state >> 2 | state >> 3) & EVERY_SEAT


def seated(state: int, mask: int) -> int:
    """These empty seats get vertices that are connected to nothing."""
    return state | UNCONNECTED & 15 * mask


def connected(state: int, seat: int, other: int) -> int:
    """With a new path between two survivors."""
    one, two = digit_at(state, seat), digit_at(state, other)
    if one == two:
        return CYCLE
    return _replaced(state, max(one, two), min(one, two))


def vacated(state: int, seat: int) -> int:
    """With this seat empty. The others stay connected as they were."""
    digit = digit_at(state, seat)
    state -= digit * mask_of(seat)
    if digit == seat + 1:
        for other in range(seat + 1, SEATS):
            if digit_at(state, other) == digit:
                return _replaced(state, digit, other + 1)
    return state


def overlaid(state: int, second: int) -> int:
    """Two forests with no edge in common. Where both have a vertex, they agree on its deletion."""
    state = seated(state, survivors(second) & ~survivors(state))
    seat = 0
    while second and state != CYCLE:
        if 0 < second & 15 <= seat:
            state = connected(state, seat, (second & 15) - 1)
        second, seat = second >> 4, seat + 1
    return state


def _replaced(state: int, old: int, new: int) -> int:
    return state + (new - old) * (EVERY_SEAT - survivors(state ^ old * EVERY_SEAT))
