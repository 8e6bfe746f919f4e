"""Sizes, prices and sides that no market could give are corrected with a note, or refused."""

import numpy as np
import pandas as pd
import pytest

from tests.reading.reshaping import (
    assert_accounted_for,
    assert_same,
    days_of,
    interleaved,
    notes,
    read,
    refused,
    saved,
)


@pytest.mark.parametrize("daily", [True, False])
@pytest.mark.parametrize("order", [1, -1])
def test_a_running_total_is_turned_into_sizes(tape, daily, order):
    totals = tape.groupby(tape["time"].dt.day * daily)["size"].cumsum()
    frame = tape.drop(columns="size").assign(volume=totals)
    found = read(interleaved(frame, frame[::7])[::order])
    assert_same(found, tape)
    assert "'volume' is a running total" in notes(found)
    assert read(frame, sizes="each").read["volume"] == totals.sum()


def test_a_running_total_that_begins_part_way_loses_only_its_first_row(tape):
    assert_same(read(tape.assign(size=tape["size"].cumsum())[500:]), tape[501:])


def test_a_total_that_is_not_clearly_running_is_refused(tape):
    totals = tape["size"].cumsum()
    refused("fall on line 102.*--sizes each", tape.assign(size=totals.mask(tape.index == 100, 1e5)))
    refused("hardly change.*--sizes each", tape.assign(size=10**7 + tape["size"]))


def test_a_size_in_money_or_a_price_in_tiny_units_is_refused(rows):
    refused("'Volume .USD.'.*--size-column", rows.rename(columns={"size": "Volume (USD)"}))
    raw = rows.assign(**{name: (rows[name] * 1e9).round() for name in ("price", "bid", "ask")})
    refused("--price-scale", raw)
    assert_same(read(raw, price_scale=1e9), rows)


@pytest.mark.parametrize("quoted", [True, False])
def test_the_makers_side_is_named(tape, quoted):
    makers = tape.assign(side=np.where(tape["side"] == "buy", "S", "B"))
    makers = makers if quoted else makers.drop(columns=["bid", "ask"])
    refused(f"contradict its {'quotes' if quoted else 'prices'}.*--buy=S", makers)
    assert_same(read(makers, buy="S"), tape, mids=quoted)
    assert (read(makers, trust="sides").signs == -read(tape).signs).all()


def test_sides_that_say_nothing_are_named(tape):
    refused("same side.*--side-column none", tape.assign(side="buy"))
    assert_same(read(tape.assign(side="buy"), columns={"side": "none"}), tape)
    assert "chance" in notes(read(tape.assign(side=np.resize(["buy", "sell"], len(tape)))))


@pytest.mark.parametrize(
    ("buy", "sell", "third", "flag"),
    [
        *(("Buy", "Sell", third, None) for third in ("Buy/Sell", "neutral", "mid", "X")),
        (1, -1, 2, None),
        (1, 2, 0, "1"),
        ("ask", "bid", "between", "ask"),
    ],
)
def test_a_third_side_is_unknown(rows, buy, sell, third, flag):
    sides = pd.Series(np.where(rows["side"] == "buy", buy, sell)).mask(rows.index % 9 == 0, third)
    found = read(rows.assign(side=sides), buy=flag)
    assert_same(found, rows)
    assert found.read["signed_by"]["the quotes"] == len(rows[::9])


@pytest.mark.parametrize("ratio", ["2", "3/2", "1/10"])
def test_a_split_is_named_with_the_flag_that_adjusts_for_it(tape, ratio):
    factor = np.where(tape["time"] < "2025-01-08", pd.eval(ratio), 1)
    old = tape.assign(size=tape["size"] / factor)
    old[["price", "bid", "ask"]] *= factor[:, None]
    refused(f"--split 2025-01-08={ratio}\\.", old)
    found, known = read(old, split=f"2025-01-08={ratio}"), read(tape)
    np.testing.assert_allclose([found.prices, found.sizes], [known.prices, known.sizes])
    assert len(read(old, trust="prices").times) == len(tape)


def test_several_symbols_are_never_merged(tmp_path, tape):
    first, second, _ = days_of(tape)
    named = [first.assign(symbol="AAA"), second.assign(symbol="BBB")]
    refused("'AAA' and 'BBB'.*--symbol", named)
    assert_same(read(named, symbol="BBB"), second)
    other = first.assign(time=first["time"] + pd.Timedelta("1ms"), size=3)
    other[["price", "bid", "ask"]] += 1
    refused("several instruments", [first, other])
    both = interleaved(first.assign(name="AAA"), other.assign(name="BBB"))
    assert_same(read(both, columns={"symbol": "name"}, symbol="AAA"), first)


def test_a_day_in_another_unit_is_named(tape):
    lots = tape.assign(size=tape["size"] / np.where(tape["time"].dt.day == 7, 100, 1))
    assert "--skip-days 2025-01-07" in notes(read(lots))
    assert_same(read(lots, skip_days="2025-01-07"), tape[tape["time"].dt.day != 7])


@pytest.mark.parametrize(
    ("bid", "ask"), [(-2, 2), (1, 1), (0.02, 0)], ids=["wide", "spike", "crossed"]
)
def test_a_quote_that_cannot_be_right_gives_no_mid_price(rows, bid, ask):
    dirty = rows.copy()
    dirty.loc[400, ["bid", "ask"]] += [bid, ask]
    found = read(dirty)
    assert np.flatnonzero(np.isnan(found.prices)).tolist() == [400]
    assert found.spread == pytest.approx(0.01)
    assert_accounted_for(found)


def test_a_few_negative_sizes_are_not_sales(tape):
    found = read(interleaved(tape, tape[::10].assign(size=-tape["size"])))
    assert_same(found, tape)
    assert "negative size" in notes(found)


def test_a_wide_spread_is_not_a_second_instrument(tape):
    wide = tape.drop(columns=["bid", "ask"]).assign(price=tape["price"] + (tape["side"] == "buy"))
    assert len(read(wide).times) == len(tape)


def test_files_that_are_named_after_different_symbols_are_pointed_out(tmp_path, tape):
    pairs = zip(["AAPL", "MSFT"], days_of(tape), strict=False)
    paths = [saved(tmp_path, day, f"{name}_{len(day)}.csv") for name, day in pairs]
    assert "'AAPL' and 'MSFT'" in notes(read(paths))


def test_a_gap_in_a_running_total_is_not_a_new_start(tape):
    totals = tape.groupby(tape["time"].dt.day)["size"].cumsum()
    missing = tape.index % 400 == 200
    assert read(tape.assign(size=totals.mask(missing, 0))).sizes.sum() == tape["size"].sum()
    refused("they fall on line", tape.assign(size=totals.mask(missing, 1)))


@pytest.mark.parametrize("size", [50_000, 2**32 - 1])
def test_a_trade_that_shapes_the_curve_by_itself_is_named(tape, size, tmp_path):
    file = saved(tmp_path, tape.assign(size=tape["size"].mask(tape.index == 777, size)))
    assert "line 779" in notes(read(file))
    assert f"--drop 'size={size}'" in notes(read(file))
    assert_same(read(file, drop=f"size={size}"), tape.drop(777))


def test_quotes_in_another_unit_are_named_as_such(tape):
    refused("quotes are 100 times", tape.assign(bid=100 * tape["bid"], ask=100 * tape["ask"]))


def test_sides_that_are_reversed_in_one_file_are_not_reversed_in_all(tape):
    *right, last = days_of(tape)
    tables = [*right, last.assign(side=np.where(last["side"] == "buy", "sell", "buy"))]
    refused(r"\(the maker\). To find .* --side-column none", tables)
    assert_same(read(tables, columns={"side": "none"}), tape)
