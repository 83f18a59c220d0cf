"""When a cron expression next fires."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from cronsim import CronSim, CronSimError

_NICKNAMES = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
}


class InvalidSchedule(ValueError):
    """Its message starts with the name of the field."""


def next_fire_time(cron: str, timezone: str, after: datetime) -> datetime:
    """The first time later than `after`, in UTC.

    As in Debian's cron, a time that daylight saving skips fires right after the gap, and one
    that it repeats fires once, unless the minute or the hour field starts with `*`.
    """
    expression = _NICKNAMES.get(cron, cron)
    if len(expression.split()) != 5:
        raise InvalidSchedule(
            f"cron: the expression {cron!r} needs five fields: minute, hour, day, month, weekday"
        )
    start = after.astimezone(_zone(timezone))
    try:
        for local in CronSim(expression, start):
            # From within a repeated hour, cronsim may name that hour's first pass.
            if local.astimezone(UTC) > after:
                return local.astimezone(UTC)
    except (CronSimError, ValueError) as error:
        cause = str(error).lower()
        raise InvalidSchedule(f"cron: the expression {cron!r} is wrong: {cause}") from None
    raise InvalidSchedule(f"cron: the expression {cron!r} never fires")


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InvalidSchedule(
            f"timezone: unknown time zone {name!r}; use a name such as UTC or Europe/Berlin"
        ) from None
