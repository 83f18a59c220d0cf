"""How a check says no."""


class Refusal(Exception):
    """A claim is false, or its certificate does not show it."""


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise Refusal(otherwise)
