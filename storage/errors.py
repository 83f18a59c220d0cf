"""What storage raises. Every message is fit to show to a user and holds no secret."""


class StorageError(Exception):
    pass


class DatabaseUnavailable(StorageError):
    """The database cannot be used just now; the same call may work later."""


class DiskFull(DatabaseUnavailable):
    """The database has no room to write. What it already holds is whole."""


class NotFound(StorageError):
    pass


class Conflict(StorageError):
    """The request does not fit the present state."""


class IdempotencyConflict(Conflict):
    """An idempotency key came again with other graphs or options."""
