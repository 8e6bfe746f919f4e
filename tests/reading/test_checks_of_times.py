"""Times and hours that no market could keep are corrected with a note, or refused."""

import pandas as pd
import pytest

from parexec.calibration.profile import profile_of
from tests.reading.reshaping import (
    HOUR,
    as_bars,
    assert_same,
    daily_volume,
    days_of,
    epoch,
    flat,
    notes,
    read,
    refused,
    saved,
    spelled,
)


def test_a_half_day_stays_out_of_the_curve():
    found = read(flat(*((f"2025-01-{6 + n:02} 10:00", 3 if n == 2 else 6) for n in range(5))))
    assert set(profile_of(found).volumes) == {500}
    assert "half days" in notes(found)
    assert "2025-01-08" in notes(found)


@pytest.mark.parametrize("start", ["2025-01-06 18:00", "2025-01-06 00:00"])
@pytest.mark.parametrize("hours", [60, 24])
def test_a_market_that_never_closes_is_corrected_for_part_of_a_day(start, hours):
    assert daily_volume(read(flat((start, hours)))) == 144_000


@pytest.mark.parametrize("form", ["epoch", "Z", "bare", "bars"])
def test_a_change_of_the_markets_clocks_asks_for_its_zone(tape, form):
    local = tape.assign(time=tape["time"] + pd.Timedelta(days=59))  # 6 to 8 March
    local.loc[local["time"].dt.day == 8, "time"] += pd.Timedelta(days=2)
    local = flat(("2025-03-07 09:30", 6.5), ("2025-03-10 09:30", 6.5)) if form == "bars" else local
    zoned = local["time"].dt.tz_localize("America/New_York").dt.tz_convert("UTC")
    utc = local.assign(time=zoned.dt.tz_localize(None))
    data = {
        "epoch": utc.assign(time=epoch(utc, "ms")),
        "Z": spelled(utc, "%Y-%m-%dT%H:%M:%S.%fZ"),
        "bare": utc,
        "bars": as_bars(utc.assign(time=zoned)),
    }[form]
    refused("--written-in UTC" if form == "bare" else "Name the market's zone", data)
    found = read(data, zone="America/New_York", written_in="UTC" if form == "bare" else None)
    assert found.times.tolist() == epoch(local, "ns").tolist()


def test_files_on_different_clocks_are_refused(tape):
    first, second, third = days_of(tape)
    refused("--trust days", [first, second.assign(time=second["time"] + 5 * HOUR), third])
    offsets = [spelled(first, "%Y-%m-%d %T.%f-05:00"), spelled(second, "%Y-%m-%d %T.%fZ")]
    refused("several clocks", offsets)


def test_an_evening_session_belongs_to_the_next_working_day():
    dates = pd.bdate_range("2025-01-03", periods=6).strftime("%Y-%m-%d")
    sessions = [(f"{date} 21:00", 2) for date in dates[:-1]]
    sessions += [(f"{d} {at}", h) for d in dates[1:] for at, h in [("09:00", 2.5), ("13:30", 1.5)]]
    found = read(flat(*sessions))
    assert (len(profile_of(found).dates), daily_volume(found), notes(found)) == (5, 36_000, "")


@pytest.mark.parametrize("dated_by", ["name", "column"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_night_under_one_date_stays_in_order(tmp_path, tape, dated_by, order):
    nights = [day.assign(time=day["time"] + 11 * HOUR) for day in days_of(tape)]
    bare = [spelled(night, "%H:%M:%S.%f")[::order] for night in nights]
    if dated_by == "name":
        data = [saved(tmp_path, night, f"2025-01-0{6 + n}.csv") for n, night in enumerate(bare)]
    else:
        data = pd.concat([night.assign(date=20250106 + n) for n, night in enumerate(bare)][::order])
    assert_same(read(data), pd.concat(nights))


@pytest.mark.parametrize("name", ["trades.csv", "from-2025-01-06.csv"])
def test_times_of_day_that_start_again_are_refused(tmp_path, tape, name):
    path = saved(tmp_path, spelled(tape, "%H:%M:%S.%f"), name)
    refused(f"start again on line {len(days_of(tape)[0]) + 2},", path)


def test_hhmmss_is_read_and_is_never_taken_for_seconds(rows):
    whole = rows.assign(time=rows["time"].dt.floor("s"))
    frame = whole.assign(
        time=spelled(whole, "%H%M%S")["time"].astype(int), date=whole["time"].dt.date
    )
    assert_same(read(frame), whole)
    refused("Leave out --time-unit", frame, time_unit="s")
    seconds = frame.assign(time=epoch(whole, "s") % 86_400)
    refused("Give --time-unit s if", seconds)
    assert_same(read(seconds, time_unit="s"), whole)


@pytest.mark.parametrize(
    ("every", "heading", "flag"),
    [("1min", "time", None), ("30min", "end", None), ("30min", "time", "end")],
)
def test_bars_that_are_stamped_at_their_end_are_moved_to_their_start(every, heading, flag):
    bars = as_bars(flat(("2025-01-06 09:30", 2), ("2025-01-06 13:00", 2), every=every))
    late = bars.assign(time=bars["time"] + pd.Timedelta(every)).rename(columns={"time": heading})
    assert read(late, bar_time=flag).times.tolist() == read(bars).times.tolist()
    assert read(bars).times.tolist() == epoch(bars, "ns").tolist()


def test_a_day_with_longer_hours_and_a_mistyped_year_are_named():
    days = [(f"2025-01-{6 + n:02} 10:00", 9 if n == 2 else 6) for n in range(5)]
    assert "2025-01-08 covers hours" in notes(read(flat(*days)))
    found = read(flat(*days[:2], ("2035-01-08 03:00", 0.02)))
    assert (daily_volume(found), "2035" in notes(found)) == (36_000, True)


def test_a_12_hour_clock_without_am_and_pm_is_read_by_the_order_of_its_rows(tape):
    assert_same(read(spelled(tape, "%Y-%m-%d %I:%M:%S.%f")), tape)


def test_a_night_under_one_date_is_followed_in_a_single_column_too(tape):
    night = tape.assign(time=tape["time"] + 11 * HOUR)
    clock = night["time"] - night["time"].dt.normalize()
    assert_same(read(night.assign(time=tape["time"].dt.normalize() + clock)), night)
    day = flat(("2025-01-06 00:00", 24))
    pages = read(pd.concat([day[600:], day[:600]]))
    assert pages.times.tolist() == epoch(day, "ns").tolist()


def test_times_that_a_spreadsheet_has_rounded_are_refused(tape, tmp_path):
    file = saved(tmp_path, tape.assign(time=epoch(tape, "ms").map("{:.5E}".format)))
    refused("too coarse.*--trust order", file)
    assert len(read(file, trust="order").times) == len(tape)
    refused("too coarse", tape.assign(time=tape["time"].dt.normalize()))
    assert not notes(read(tape.assign(time=tape["time"].dt.floor("min"))))


@pytest.mark.parametrize("blank", ["1970-01-01", "1900-01-01"])
def test_a_date_that_stands_for_none_is_not_a_day(tape, blank):
    times = tape["time"].mask(tape.index == 77, pd.Timestamp(blank))
    assert_same(read(tape.assign(time=times)), tape.drop(77))


@pytest.mark.parametrize(("every", "hours"), [("1h", 7), ("2h", 6), ("4h", 8), ("30min", 6.5)])
def test_long_bars_do_not_open_the_market_early(every, hours):
    sessions = [(f"2025-01-0{day} 09:30", hours) for day in (6, 7, 8)]
    profile = profile_of(read(as_bars(flat(*sessions, every=every))))
    assert profile.opens == (9.5 * HOUR).value
    assert profile.width * len(profile.volumes) == (hours * HOUR).value


def test_times_of_day_that_pandas_saved_as_durations_are_read(rows, tmp_path):
    dates = rows["time"].dt.normalize()
    assert_same(read(saved(tmp_path, rows.assign(date=dates, time=rows["time"] - dates))), rows)
