"""Training a family for a desk's day."""

from collections.abc import Mapping
from typing import Any

from parexec import solving
from parexec.calibration import Market
from parexec.desk import families, markets
from parexec.desk.day.order import Volume, read_day
from parexec.desk.day.terms import Terms
from parexec.family import Family
from parexec.problem import Model, Order
from parexec.reading.times.durations import Time
from parexec.reading.times.of_day import TimeOfDay


def train(
    model: Model | Market,
    order: Order | float,
    vary: Mapping[str, tuple[float, float]] | None = None,
    *,
    duration: Time | None = None,
    start: TimeOfDay | None = None,
    end: TimeOfDay | None = None,
    every: Time | None = None,
    volume: Volume | None = None,
    lot: float | None = None,
    min_trade: float | None = None,
    max_trade: float | None = None,
    max_participation: float | None = None,
    spread: float | None = None,
    fee: float | None = None,
    **options: Any,
) -> Family:
    """Train a family for a day's volume and limits, and record the day's terms in it.

    The family saves them too. :func:`plan` then takes them from it, and given a later ``start`` or
    fewer steps it plans the rest of that day. The day's arguments are those of :func:`plan`.

    Args:
        model: The values of the parameters that do not vary. A calibrated market supplies
            them and the volume, and its intervals are the default for ``vary``.
        order: The order, or its number of shares if the times give the steps.
        vary: ``(low, high)`` for each parameter that varies.
        **options: Passed to :func:`parexec.train`, such as ``seed``.
    """
    terms = Terms(
        lot=lot,
        min_trade=min_trade,
        max_trade=max_trade,
        max_participation=max_participation,
        spread=spread,
        fee=fee,
    )
    volume = markets.own_volume(model, order) if volume is None else volume
    day = read_day(order, volume, duration=duration, start=start, end=end, every=every)
    if isinstance(model, Market):
        day = markets.scaled(day, model)
        vary = markets.ranges_of(model, day) if vary is None else vary
        model = markets.model_of(model, day)
    family = solving.train(model, terms.limited(day.order), vary, **options)
    return families.with_day(family, day.timing, terms)
