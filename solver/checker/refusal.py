"""How a check says no."""


class Refusal(Exception):
    """A claim is false, or its certificate does not show it."""


# Python raises the others for a value that it cannot compare, convert or print, such as a
# signalling NaN, an integer of a million digits, or deeply nested lists. That is refused too.
REFUSALS = (Refusal, ArithmeticError, RecursionError, TypeError, ValueError)


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise Refusal(otherwise)


def reason_for(error: Exception) -> str:
    is_worded = isinstance(error, Refusal)
    return str(error) if is_worded else f"it is malformed ({type(error).__name__}: {error})"
