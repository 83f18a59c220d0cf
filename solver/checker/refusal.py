"""How a check says no."""


class Refusal(Exception):
    """A claim is false, or its certificate does not show it."""
