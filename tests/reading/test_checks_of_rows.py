"""Rows that are no trades, or that come twice, are left out with a note, or refused."""

import numpy as np
import pandas as pd
import pytest

from tests.reading.reshaping import (
    as_bars,
    assert_same,
    flat,
    interleaved,
    notes,
    read,
    refused,
    saved,
    written,
)


def test_a_clean_tape_gets_no_note(tape):
    assert not {"notes", "other_rows"} & read(tape).read.keys()


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("type", "BID ASK TRADE"),
        ("what", "BEST_BID BEST_ASK Trade"),
        ("event", "bid offer last"),
        ("condition", "BID ASK TRADE"),
    ],
)
def test_quotes_among_the_trades_are_used_as_quotes(tmp_path, rows, heading, words):
    frames = (
        pd.DataFrame({"time": rows["time"], heading: word, "value": rows[name], "size": size})
        for word, name, size in zip(
            words.split(), ["bid", "ask", "price"], [17, 9, rows["size"]], strict=True
        )
    )
    found = read(saved(tmp_path, interleaved(*frames)))
    assert_same(found, rows)
    assert found.read["other_rows"] == {"quotes": 2 * len(rows)}
    for unquoted in ({"drop": {heading: words.split()[0]}}, {"columns": {"bid": "none"}}):
        assert read(tmp_path / "trades.csv", **unquoted).read["prices"] == "trades"


def test_rows_with_a_quote_and_no_trade_are_used_as_quotes(rows):
    quotes, trades = rows[["time", "bid", "ask"]], rows.drop(columns=["bid", "ask"])
    assert_same(read(interleaved(quotes, trades)), rows)
    early = quotes.assign(time=quotes["time"] - pd.Timedelta("1us"))
    assert_same(read([trades, interleaved(early.assign(bid=None), early.assign(ask=None))]), rows)


@pytest.mark.parametrize(
    ("heading", "usual", "odd", "reason"),
    [
        ("status", "ok", "Cancelled", "cancelled"),
        ("remark", None, "busted", "cancelled"),
        ("is_cancelled", False, True, "cancelled"),
        ("corr", "00", "08", "cancelled"),
        ("phase", "continuous", "Closing Auction", "auctions"),
        ("condition", "regular", "opening", "auctions"),
        *(("cond", "@", code, "auctions") for code in ("O", "Q", "@6 X", "@  M")),
        ("conditions", None, "M", "auctions"),
        ("conditions", "['@', 'I']", "['@', 'W']", "irregular"),
    ],
)
def test_a_flagged_row_is_left_out_however_late_it_comes(
    tmp_path, rows, heading, usual, odd, reason
):
    frame = interleaved(rows.assign(**{heading: usual}), rows[700:702].assign(**{heading: odd}))
    found = read(saved(tmp_path, frame))
    assert_same(found, rows)
    assert [reason in text for text in found.read["left_out"]] == [True]


def test_a_letter_that_most_trades_have_is_not_an_auction(rows):
    assert_same(read(rows.assign(condition=np.resize(["O", "AT"], len(rows)))), rows)


@pytest.mark.parametrize(
    ("heading", "trade", "other"),
    [
        ("type", "X", "Y"),
        ("event_type", 4, 1),
        ("action", "T", "A"),
        ("what", "trade", "rfq"),
        ("rec", "T", "Q"),
        ("art", "Handel", "Geld"),
    ],
)
def test_words_that_are_not_understood_are_settled_by_a_filter(rows, heading, trade, other):
    frame = interleaved(rows.assign(**{heading: trade}), rows.assign(**{heading: other, "size": 1}))
    refused(f"--keep '{heading}=VALUE'", frame)
    assert_same(read(frame, keep=f"{heading}={trade}"), rows)
    assert_same(read(frame, drop={heading: other}), rows)
    assert len(read(frame, keep={heading: "*"}).times) == len(frame)
    refused("holds only", frame, keep={heading: "typo"})
    refused("no table has", frame, keep={"typo": trade})


@pytest.mark.parametrize("ids", ["numbers", "text", None])
def test_downloads_that_overlap_count_each_trade_once(tmp_path, tape, ids):
    frame = tape.assign(trade_id={"text": "a" + tape.index.astype(str)}.get(ids, tape.index))
    frame = frame if ids else tape
    for overlap in (1500, 5):
        parts = [frame[: 2000 + overlap], frame[2000:]]
        found = read([saved(tmp_path, part, f"{n}.csv") for n, part in enumerate(parts)])
        assert_same(found, tape)
        assert found.read["left_out"]["that repeat other rows"]["rows"] == overlap


def test_files_joined_by_hand_lose_their_second_header_and_ask_about_twins(tmp_path, tape):
    path = tmp_path / "joined.csv"
    path.write_text(tape[:3000].to_csv(index=False) + tape[2000:].to_csv(index=False))
    refused("2,000 rows.*line 2002 .*--repeats drop", path)
    assert_same(read(path, repeats="drop"), tape)
    assert len(read(path, repeats="keep").times) == len(tape) + 1000


def test_identical_rows_that_may_be_separate_trades_are_kept(tape):
    some, every = interleaved(tape, tape[::2]), interleaved(tape, tape)
    assert_same(read(some), some)
    assert_same(read(some.assign(id=7)), some)
    assert_same(read(every.assign(trade_id=every.index + 1)), every)


def test_a_bar_comes_once():
    bars = as_bars(flat(("2025-01-06 09:30", 6), ("2025-01-07 09:30", 6)))
    assert read([bars[:500], bars[400:]]).read["volume"] == bars["volume"].sum()
    refused("same time.*--symbol", interleaved(bars, bars.assign(close=80)))


@pytest.mark.parametrize("columns", [{"time": "when"}, {"time": 6, "price": 1, "size": 2}])
def test_files_of_quotes_keep_their_own_columns(rows, columns):
    trades = rows.drop(columns=["time", "bid", "ask"]).assign(a=1, b=2, when=rows["time"])
    quotes = rows[["time", "bid", "ask"]].assign(time=rows["time"] - pd.Timedelta("1us"))
    assert_same(read([trades, quotes], columns=columns), rows)
    refused("no column 'typo'", [trades, quotes], columns={"time": "typo"})


@pytest.mark.parametrize("strays", [(400, 800), (400,), (400, 401)])
@pytest.mark.parametrize("column", [3, 6])
def test_a_stray_quotation_mark_is_named_with_its_line(tmp_path, rows, strays, column):
    lines = [line.split(",") for line in rows.assign(note="x").to_csv(index=False).splitlines()]
    for n in strays:
        lines[n - 1][column] = '"' + lines[n - 1][column]
    refused("quotation mark on line 400 ", written(tmp_path, "t.csv", map(",".join, lines)))


def test_a_cell_may_hold_a_line_break(tmp_path, rows):
    frame = rows.assign(note=np.resize(["", "", "", "", "a\nb"], len(rows)), venue="X")
    assert_same(read(saved(tmp_path, frame)), rows)


def test_downloads_that_round_their_times_differently_count_each_trade_once(tape):
    found = read([tape[:3000], tape[1500:].assign(time=tape["time"].dt.floor("s"))])
    assert (len(found.times), found.sizes.sum()) == (len(tape), tape["size"].sum())
    assert_same(read([tape[::2], tape[1::2]]), tape)


def test_closes_alone_are_bars():
    bars = as_bars(flat(("2025-01-06 09:30", 2)))
    assert read(bars[["time", "close", "volume"]]).read["kind"] == "bars"


def test_an_unfinished_bar_beside_its_finished_twin_is_named():
    bars = as_bars(flat(("2025-01-06 09:30", 6.5)))
    assert "Both count" in notes(read([bars[:100], bars[99:100].assign(volume=7), bars[100:]]))


def test_zero_bytes_in_a_text_are_refused_with_their_line(rows, tmp_path):
    lines = rows[:200].to_csv(index=False).splitlines()
    refused(
        "damaged on line 51", written(tmp_path, "a.csv", [*lines[:50], "\0" * 200, *lines[50:]])
    )
