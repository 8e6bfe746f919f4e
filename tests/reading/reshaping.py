"""Helpers that write a known tape in another shape, and compare what is read with it."""

import numpy as np
import pandas as pd
import pytest

from parexec.calibration.profile import profile_of
from parexec.reading.options import Options
from parexec.reading.tape import read_tape

HOUR = pd.Timedelta("1h")


def read(data, **options):
    return read_tape(data, Options(**options))


def saved(folder, frame, name="trades.csv", **options):
    frame.to_csv(folder / name, index=False, **options)
    return folder / name


def written(folder, name, lines):
    (folder / name).write_text("\n".join(lines) + "\n")
    return folder / name


def epoch(rows, unit):
    return rows["time"].dt.as_unit("ns").astype("int64") // pd.Timedelta(1, unit).value


def spelled(rows, pattern):
    return rows.assign(time=rows["time"].dt.strftime(pattern))


def days_of(rows):
    return [day for _, day in rows.groupby(rows["time"].dt.date)]


def interleaved(*frames):
    """One row from each of ``frames`` in turn, by their index."""
    return pd.concat(frames).sort_index(kind="stable").reset_index(drop=True)


def daily_volume(tape):
    return profile_of(tape).volumes.sum()


def notes(tape):
    return " ".join(tape.read.get("notes", ()))


def assert_same(tape, rows, *, mids=True):
    assert tape.times.tolist() == epoch(rows, "ns").tolist()
    assert (tape.sizes == rows["size"]).all()
    assert (tape.signs == np.where(rows["side"] == "buy", 1, -1)).all()
    if mids:
        np.testing.assert_allclose(tape.prices, (rows["bid"] + rows["ask"]) / 2, atol=1e-9)
    assert_accounted_for(tape)


def assert_accounted_for(tape):
    """Every row that was read is in the tape, or is counted under some reason."""
    left_out = sum(part["rows"] for part in tape.read["left_out"].values())
    others = sum(tape.read.get("other_rows", {}).values())
    assert tape.read["rows"] == len(tape.times) + left_out + others


def refused(pattern, data, **options):
    with pytest.raises(ValueError, match=pattern):
        read(data, **options)


def flat(*sessions, every="1min"):
    """A trade of 100 shares each minute of these sessions, each a start and a number of hours."""
    spans = (
        pd.date_range(start, freq=every, periods=int(h * HOUR / pd.Timedelta(every)))
        for start, h in sessions
    )
    times = np.concatenate(list(spans))
    return pd.DataFrame({"time": times, "price": 50 + np.arange(len(times)) % 2 / 100, "size": 100})


def as_bars(frame):
    prices = dict.fromkeys(["open", "high", "low", "close"], frame["price"])
    return pd.DataFrame({"time": frame["time"], **prices, "volume": frame["size"]})
