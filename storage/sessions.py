"""The browsers that are signed in. Every API process asks here, so a sign-out holds for all."""

from collections.abc import Collection

from sqlalchemy import delete, insert, or_, select

from .columns import now
from .database import Database
from .models import SessionRow


def start_session(database: Database, digest: bytes, seconds: float) -> None:
    row = insert(SessionRow).values(digest=digest, expires_at=now() + seconds)
    database.write_at_once(row)


def find_session(database: Database, digests: Collection[bytes]) -> bytes | None:
    """The one of these that belongs to a session which has not ended."""
    query = select(SessionRow.digest).where(
        SessionRow.digest.in_(digests), SessionRow.expires_at > now()
    )
    with database.read() as connection:
        return connection.scalar(query)


def end_sessions(database: Database, digests: Collection[bytes]) -> None:
    """Removes these, and all that have expired."""
    ended = or_(SessionRow.digest.in_(digests), SessionRow.expires_at <= now())
    database.write_at_once(delete(SessionRow).where(ended))
