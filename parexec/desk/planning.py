"""From a market or a family, an order and a desk's terms, to a plan, and from that to the next."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from parexec import grid, solving
from parexec.calibration import Market
from parexec.desk import families, markets
from parexec.desk.costs.frontier import Frontier, frontier
from parexec.desk.costs.runs import without_noise
from parexec.desk.costs.table import cost_table
from parexec.desk.costs.trial import Chooser, Trial
from parexec.desk.day import lots
from parexec.desk.day.order import Day, Volume, read_day
from parexec.desk.day.terms import SIGNS, Terms
from parexec.desk.outlook import Outlook, completed, in_day, in_terms
from parexec.desk.output import cautions, sheets
from parexec.desk.output.contents import Contents
from parexec.desk.output.record import record
from parexec.desk.output.text import report
from parexec.evaluation.simulation import checked_paths
from parexec.family import Family
from parexec.problem import Model, Order, initial_deviation, is_affine
from parexec.reading.times.durations import Time
from parexec.reading.times.of_day import TimeOfDay, time_of_day
from parexec.support import checks
from parexec.support.defaults import PATHS as PATHS
from parexec.support.files import AnyPath

MAX_PATHS = 1_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Contents):
    """What :func:`plan` returns. Trades are positive sizes on either side.

    Attributes:
        model: The market.
        order: The order, with each step's volume and cap if it has any.
        trades: The trade of each step, in shares, within the limits and in whole lots. The first
            is the trade to make now. With noise the later ones are means, and move with the
            deviation.
        deviations: The expected deviation after each of those trades, in currency per share.
        costs: A row each for ``optimal`` (planning again at every step), ``fixed`` (sending
            ``trades`` unchanged; only if ``sigma > 0``), ``ignoring`` (the best plan that ignores
            the forecast, if there is one), ``LF``, ``VWAP`` and, with a volume curve, ``TWAP``.
            All keep the limits. ``paid`` is the sum of ``impact`` and any ``permanent``,
            ``forecast``, ``spread`` and ``fee``, in currency, and ``risk`` is its standard
            deviation. ``cost`` adds the ``urgency`` penalty. ``extra %`` is how much more the row
            costs than ``optimal``, and ``saving %`` is that as a part of the row's own cost.
        runs: The simulated paths of each row but ``fixed``, for :func:`parexec.plot.schedule`.
        warnings: What to check before trusting the plan, in a line each.
        terms: The side, the price, the limits and the charges, as they were read.
        timing: The number of steps, with their length and start in seconds if those are known.
    """

    _trial: Trial
    _day: Day
    _whole: float

    def replan(
        self,
        shares: float,
        d0: float | tuple[float, ...],
        steps: int | None = None,
        *,
        lot: float | None = None,
        min_trade: float | None = None,
        start: TimeOfDay | None = None,
    ) -> "Plan":
        """The plan for what is really left, within the same limits. It reuses what was solved.

        Its costs are measured against the price at its own start.

        Args:
            shares: The shares still to trade.
            d0: The deviation just after the latest trade, with the market's sign. For worked
                trades that is the deviation now, at the end of the latest step.
            steps: The trades still to come. One fewer than this plan has, by default.
            lot: Another lot, for when the shares left are not a whole number of lots. By default,
                this plan's.
            min_trade: Another minimum, for when a fill has left less than this plan's.
            start: The time of the next trade, in place of ``steps``.
        """
        changes: dict[str, Any] = {"lot": lot, "min_trade": min_trade}
        terms = replace(self.terms, **{name: v for name, v in changes.items() if v is not None})
        left = lots.left_of(shares, self._whole, terms.lot, self.order.shares)
        if start is not None:
            if steps is not None:
                raise ValueError("steps and start conflict: each says what is left. Give one.")
            steps = self.timing.steps_from(time_of_day(start, "start"))
        if steps is None and self.order.steps == 1:
            raise ValueError("This plan has no step left. Pass steps=1 to send the rest now.")
        steps = self.order.steps - 1 if steps is None else steps
        day = self._day.rest(left, steps, d0)
        initial_deviation(self.model, day.order)
        return _planned(self._trial, day, terms, self._whole)

    def frontier(self) -> Frontier:
        """Eight fixed schedules from patient to urgent, within this plan's lots and limits.

        It picks its own risk aversions. The plan must know its :attr:`risk`.
        """
        return self._frontier

    def with_schedule(self, choose: Chooser) -> "Plan":
        """This plan with the fixed schedule ``choose(purchase, terms)`` in place of the best one.

        Planning again asks ``choose`` again, for the purchase that is left.
        """
        trial = replace(self._trial, policy=None, ignoring=None, choose=choose)
        return _planned(trial, self._day, self.terms, self._whole)

    def to_dict(self) -> dict[str, Any]:
        """The plan in plain numbers and lists, as ``parexec plan --json`` prints it."""
        return record(self)

    def to_csv(self, path: AnyPath) -> None:
        """Write the schedule for a spreadsheet, as a workbook if ``path`` ends in ``.xlsx``.

        An old file is replaced only by a whole new one.
        """
        sheets.write(self, path)

    @cached_property
    def _frontier(self) -> Frontier:
        return frontier(self._trial, self.purchase, self.terms)

    def __repr__(self) -> str:
        return "\n".join([report(self), *(f"Warning: {line}" for line in self.warnings)])


def plan(
    market: Model | Family | Market,
    order: Order | float,
    *,
    side: str = "buy",
    lot: float | None = None,
    duration: Time | None = None,
    price: float | None = None,
    start: TimeOfDay | None = None,
    end: TimeOfDay | None = None,
    every: Time | None = None,
    volume: Volume | None = None,
    max_participation: float | None = None,
    max_trade: float | None = None,
    min_trade: float | None = None,
    spread: float | None = None,
    fee: float | None = None,
    d0: float | tuple[float, ...] | None = None,
    worked: bool = False,
    outlook: Outlook | None = None,
    method: str = "auto",
    paths: int = PATHS,
    seed: int = 0,
    **parameters: Any,
) -> Plan:
    """Plan a purchase or a sale, and measure its cost beside LF's and VWAP's.

    A sale is the mirror image of a purchase: the deviation, its shocks and the forecast change
    sign, and nothing else does. So a price above the mid-price, ``d0 > 0``, is bad for a buyer and
    good for a seller. Lots and limits are part of the optimisation, and hold on every path.

    Args:
        market: A model, which is solved here, or a trained family, which needs no training. A
            family from :func:`train` supplies its day's times, volume and limits. A market from
            :func:`parexec.calibrate` supplies the model, the volume, the price, the spread and
            the volatility.
        order: The order, or its number of shares if the times give the steps. With a family it may
            have fewer shares, fewer steps or a later ``start``, and any ``d0``: that is how to
            plan again part-way.
        side: ``"buy"`` or ``"sell"``.
        lot: The shares in a lot, which may be a fraction. The order must be whole lots.
        duration: The time for the order, as ``"30min"`` or a ``timedelta``. Times date the trades
            and do not change the market: see :func:`kappa_from_half_life`. With a family, keep
            the length of a step that it was trained for: see :func:`with_duration`.
        price: The price of a share, to show costs in basis points of the order's value, and to
            warn of an impact that is implausible.
        start: The time of day of the first trade, as ``"09:30"`` or a ``datetime.time``.
        end: When the last step ends. A time before ``start`` is on the next day.
        every: The time between trades.
        volume: The market's volume, which sets each step's impact: a :class:`VolumeCurve`, its
            file, a Series by time of day, or one number for each step. A curve's hours stand in
            for a missing ``start`` or ``end``.
        max_participation: The largest trade, as a fraction of its step's ``volume``.
        max_trade: The largest trade, in shares.
        min_trade: The smallest trade other than none, in shares.
        spread: The gap from bid to ask, in currency per share. Each share pays half of it.
        fee: A charge on each share, in currency.
        d0: The deviation one step before the first trade, in place of the order's. For worked
            trades it is the deviation at the moment when the first one begins.
        worked: Whether each trade is spread evenly through its step, and not sent as one block at
            its start. The schedule is then the best of that kind. See :class:`~parexec.Model`.
        outlook: The price's volatility and forecast, your risk aversion, and permanent impact.
        method: The solver for a model, as in :func:`~parexec.solve`.
        paths: The number of paths behind the means. Without noise one is enough.
        seed: The seed of the shocks, and of training if the model needs it.
        **parameters: The family's member, as in ``kappa=0.6``, or changes to the model.

    Example:
        >>> model, order = Model(kappa=0.5, eta=0.01), Order(shares=0.7, steps=3)
        >>> plan(model, order, side="sell", lot=0.1).trades.tolist()
        [0.3, 0.1, 0.3]
        >>> day = plan(model, 1000, start="23:00", end="02:00", every="1h", max_trade=350, lot=1)
        >>> day.times, day.trades.tolist()
        (['23:00', '00:00', '01:00'], [350.0, 300.0, 350.0])
    """
    if not isinstance(market, Model | Family | Market):
        raise ValueError(
            f"market is a {type(market).__name__}. It must be a Model, a Family or a Market."
        )
    if isinstance(market, Family) and method != "auto":
        raise ValueError(f"method={method!r} conflicts with a family, which is already solved.")
    outlook = Outlook() if outlook is None else outlook
    checks.instance("outlook", outlook, Outlook)
    if not isinstance(worked, bool | np.bool_):
        raise ValueError(f"worked={worked!r} is not allowed. It must be True or False.")
    given: dict[str, Any] = {"side": side, "price": price, "lot": lot, "spread": spread, "fee": fee}
    given |= {"min_trade": min_trade, "max_trade": max_trade}
    given |= {"max_participation": max_participation}
    family = market if isinstance(market, Family) else None
    volume = markets.own_volume(market, order) if volume is None else volume
    day = read_day(order, volume, family, d0, duration=duration, start=start, end=end, every=every)
    if isinstance(market, Market):
        given |= {n: getattr(market, n) for n in ("price", "spread") if given[n] is None}
        day, outlook = markets.scaled(day, market), completed(outlook, market)
        market = markets.model_of(market, day, **parameters)
    paths, seed = checks.whole("paths", paths, 2, MAX_PATHS), checks.random_seed(seed)
    terms = Terms(**given) if family is None else families.terms_of(family, given)
    trained = None if family is None else family.step_seconds
    terms = in_terms(outlook, terms, day.timing.step or trained)
    if outlook.risk_aversion is not None:
        parameters["nu"] = _urgency(outlook.risk_aversion, terms, market, parameters)
    if isinstance(market, Model):
        model = market.replace(**parameters, worked=worked or market.worked)
        day = in_day(outlook, day, terms.price, worked=model.worked)
        whole, partway = day.order.shares, False
    else:
        families.check_served(in_day(outlook, day, None, worked=False).order, worked=worked)
        if day.timing.step is not None:
            families.check_step(market, day.timing.step, day.order.steps, parameters)
        model, whole = market.market(**parameters), market.order.shares
        rest = replace(day.order, shares=lots.left_of(day.order.shares, whole, terms.lot))
        day = replace(day, order=families.served(market, rest, parameters))
        partway = rest.steps < market.order.steps
    initial_deviation(model, day.order)
    paths = checked_paths(paths, model, day.order) if model.sigma > 0 else 1
    purchase = terms.as_purchase(terms.limited(day.order, partway=partway))
    trial = Trial(model, None, paths, seed)
    if isinstance(market, Family):
        trial = replace(trial, policy=market.policy(terms.as_purchase(day.order), **parameters))
    elif method != "auto" or (model.sigma > 0 and _has_a_solver(model, purchase)):
        trial = replace(trial, policy=solving.solve(model, purchase, method, seed))
        if purchase.forecast is not None:
            blind = replace(purchase, forecast=None)
            trial = replace(trial, ignoring=solving.solve(model, blind, method, seed))
    return _planned(trial, day, terms, whole)


def _urgency(
    risk_aversion: float, terms: Terms, market: Model | Family, parameters: dict[str, Any]
) -> float:
    """The ``nu`` that stands for ``risk_aversion``, refused if ``nu`` is given too."""
    if "nu" in parameters or (isinstance(market, Model) and market.nu > 0):
        raise ValueError("risk_aversion and nu conflict: each sets the urgency. Give one.")
    if terms.variance is None:
        raise ValueError("risk_aversion needs the volatility, the price and the length of a step.")
    return risk_aversion * terms.variance


def _has_a_solver(model: Model, order: Order) -> bool:
    """Whether a policy can be found: past the grid, none is learned for worked trades or drift."""
    return grid.fits(model, order) or (not model.worked and order.forecast is None)


def _planned(trial: Trial, day: Day, terms: Terms, whole: float) -> Plan:
    """The plan for ``day``, which is all or the rest of an order for ``whole`` shares."""
    order = terms.limited(day.order, partway=True)
    model, purchase, sign = trial.model, terms.as_purchase(order), SIGNS[terms.side]
    trades, runs = trial.run(purchase, terms)
    costs = cost_table(runs, terms)
    sent = runs.pop("fixed", runs["optimal"])
    if model.sigma and is_affine(model):  # the mean of the paths is then the path without shocks
        sent = without_noise(trades[None], model, purchase)[0]
    deviations = sign * sent.total_deviations[:, 1:].mean(axis=0) + 0.0
    signed = {
        name: replace(run, order=order, deviations=sign * run.deviations, shocks=sign * run.shocks)
        for name, run in runs.items()
    }
    warnings = (
        *day.doubts,
        *cautions.of_the_law(model, day.timing),
        *cautions.of_the_curve(model, order, day.timing),
        *cautions.of_the_breaks(model, day.curve, day.timing),
        *cautions.of_the_impact(deviations, terms.price),
        *cautions.of_the_outlook(order, terms),
    )
    figures = model, order, trades, deviations, costs, signed, warnings
    return Plan(*figures, terms, day.timing, trial, day, whole)
