from datetime import datetime

import pytest

from cyclecut.worker.schedules.times import InvalidSchedule, next_fire_time


def fire_times(cron, zone, start, count):
    """In UTC."""
    time, times = datetime.fromisoformat(start + "Z"), []
    for _ in range(count):
        time = next_fire_time(cron, zone, time)
        times.append(f"{time:%m-%d %H:%M}")
    return times


def test_a_local_time_is_kept_across_the_change_of_clocks():
    times = fire_times("0 9 * * *", "America/New_York", "2026-03-07 00:00", 2)
    assert times == ["03-07 14:00", "03-08 13:00"]


def test_a_time_that_is_skipped_fires_after_the_gap():
    times = fire_times("30 2 * * *", "Europe/Berlin", "2026-03-28 00:00", 3)
    assert times == ["03-28 01:30", "03-29 01:00", "03-30 00:30"]


def test_a_time_that_is_repeated_fires_once():
    times = fire_times("30 2 * * *", "Europe/Berlin", "2026-10-24 12:00", 2)
    assert times == ["10-25 00:30", "10-26 01:30"]
    assert fire_times("30 2 * * *", "Europe/Berlin", "2026-10-25 01:10", 1) == ["10-26 01:30"]


def test_an_hourly_schedule_fires_in_both_passes_of_a_repeated_hour():
    times = fire_times("30 * * * *", "Europe/Berlin", "2026-10-25 00:00", 3)
    assert times == ["10-25 00:30", "10-25 01:30", "10-25 02:30"]


def test_nicknames():
    assert fire_times("@monthly", "UTC", "2026-01-15 00:00", 1) == ["02-01 00:00"]


@pytest.mark.parametrize(
    ("cron", "zone", "said"),
    [
        ("daily", "UTC", "five fields"),
        ("* * * * * *", "UTC", "five fields"),
        ("61 * * * *", "UTC", "minute"),
        ("0 0 30 2 *", "UTC", "day"),
        ("*/0 * * * *", "UTC", "minute"),
        ("² * * * *", "UTC", "wrong"),
        ("* * * * *", "Mars/Olympus", "time zone"),
        ("* * * * *", "Europe", "time zone"),
        ("* * * * *", "../UTC", "time zone"),
    ],
)
def test_nonsense_is_refused(cron, zone, said):
    with pytest.raises(InvalidSchedule, match=said):
        fire_times(cron, zone, "2026-01-01 00:00", 1)
