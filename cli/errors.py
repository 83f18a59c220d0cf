"""Exit statuses, and the errors that end a command with one."""

SOME_INPUT_FAILED = 1
WRONG_USE = 2
SET_TOO_HEAVY = 3


class CommandError(Exception):
    """The command could not do its work."""

    status = SOME_INPUT_FAILED


class WrongUse(CommandError):
    status = WRONG_USE


class Interrupted(SystemExit):
    """Ctrl-C or SIGTERM. No library catches a `SystemExit`, so every `finally` gets its turn."""

    def __init__(self, signal: int) -> None:
        super().__init__(128 + signal)
