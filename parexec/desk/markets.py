"""What a calibrated market says of one order's day: the scale of its volume, and its model."""

from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from typing import Any

import numpy as np

from parexec.calibration import Market
from parexec.desk.day.order import Day
from parexec.problem import Model, Order
from parexec.reading import curve as curves
from parexec.reading.curve import VolumeCurve

_MINUTE, _MINUTES = Fraction(60), 1440


def own_volume(market: object, order: Order | float) -> VolumeCurve | None:
    """The volume that ``market`` supplies, if it is calibrated and ``order`` has none."""
    if isinstance(market, Market) and getattr(order, "volume", None) is None:
        return market.volume
    return None


def scaled(day: Day, market: Market) -> Day:
    """``day`` with its volume on the market's scale, on which eta is the impact at the mean.

    A curve gives the shape of its own hours. Its level is taken to be the market's in those hours,
    so a curve for part of the day, or in another unit, leaves eta as it was measured.
    """
    order, step = day.order, day.timing.step
    if order.volume is None:
        return day
    if market.crowd is not None and order.elasticity is None:
        order = replace(order, elasticity=market.crowd.elasticity)
    if day.curve is not None and day.curve != market.volume and step is not None:
        own, usual = (_by_minute(curve, day) for curve in (day.curve, market.volume))
        if (both := (own > 0) & (usual > 0)).any():
            level = own[both].sum() / usual[both].sum()
            order = replace(order, mean_volume=level * market.mean_rate * float(step))
    return replace(day, order=order)


def participation(market: Market, order: Order, step: float) -> float:
    """The order's size over the market's usual volume during its steps of ``step`` seconds."""
    steps = float(order.steps)
    if order.volume is not None and order.mean_volume is not None:
        steps = float(np.sum(np.asarray(order.volume, float))) / order.mean_volume
    return order.shares / (steps * step * market.mean_rate)


def model_of(market: Market, day: Day, **changes: Any) -> Model:
    """The model that ``day``'s order meets in ``market``, with ``changes``."""
    if {"kappa", "eta", "alpha", "law"} <= changes.keys():
        return Model(**changes)
    return market.model(**_asked(market, day), **changes)


def ranges_of(market: Market, day: Day) -> dict[str, tuple[float, float]]:
    """The intervals of that model's parameters, for a family to learn."""
    return market.ranges(**_asked(market, day))


def _asked(market: Market, day: Day) -> dict[str, Any]:
    if day.timing.step is None:
        raise ValueError("A calibrated market needs the length of a step. Give every or duration.")
    step = float(day.timing.step)
    rate = participation(market, day.order, step)
    return {"every": timedelta(seconds=step), "participation": rate}


def _by_minute(curve: VolumeCurve, day: Day) -> np.ndarray:
    closed = VolumeCurve(curve.times, curve.volumes, float(curves.hours(curve, day.timing.end)[1]))
    return curves.by_step(closed, Fraction(0), _MINUTE, _MINUTES)[0]
