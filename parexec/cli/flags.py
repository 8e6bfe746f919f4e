"""From the flags as typed to an order and a market's parameters."""

import math
from collections.abc import Callable, Mapping
from datetime import timedelta
from functools import partial
from typing import Any

from parexec import desk
from parexec.cli.numbers import Span, number, number_or_span
from parexec.desk.parameters import TRADING_DAY
from parexec.desk.times import seconds
from parexec.family import Family
from parexec.problem import Model, Order, checks
from parexec.problem.model import PARAMETERS, checked_parameter
from parexec.problem.order import MAX_SOLVED_STEPS

Value = float | tuple[float, ...] | Span

_GIVES = {"half_life": "kappa", "depth": "eta", "daily_volume": "eta", "risk_aversion": "nu"}
_NEEDS = {
    "half_life": ("duration",),
    "depth": ("tick",),
    "daily_volume": ("volatility", "price"),
    "risk_aversion": ("volatility", "price", "duration"),
}
_SERVES = {
    "tick": ("depth",),
    "prefactor": ("daily_volume",),
    "day": ("risk_aversion",),
    "volatility": ("risk_aversion", "daily_volume"),
}
_ALPHAS = {"depth": 1.0, "daily_volume": 0.5}


def flag(name: str) -> str:
    """An argument's name as it is typed."""
    return "--" + name.replace("_", "-")


class Flags:
    """The options that were given, checked against each other."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self._given = {name: text for name, text in options.items() if text not in (None, (), [])}
        for parameter in PARAMETERS:
            if len(sources := [n for n in _sources(parameter) if n in self._given]) > 1:
                raise ValueError(
                    f"{' and '.join(map(flag, sources))} conflict: each sets {parameter}. Give one."
                )
        for name, needs in _NEEDS.items():
            if name in self._given and (missing := [n for n in needs if n not in self._given]):
                raise ValueError(f"{flag(name)} needs {' and '.join(map(flag, missing))}.")
        for name, users in _SERVES.items():
            if name in self._given and self._given.keys().isdisjoint(users):
                raise ValueError(
                    f"{flag(name)} does nothing without {' or '.join(map(flag, users))}."
                )
        if "duration" in self._given:
            seconds(self._given["duration"], "duration")

    def require(self, *names: str) -> None:
        """Refuse to go on unless each of ``names`` is given, or a flag that stands in for it."""
        missing = [_sources(n) for n in names if self._given.keys().isdisjoint(_sources(n))]
        if missing:
            listed = "; ".join(" or ".join(map(flag, sources)) for sources in missing)
            raise ValueError(f"Missing: {listed}.")

    def number(self, name: str, default: Any = None) -> Any:
        """The value of a flag that takes one number, or ``default`` if it was not given."""
        return number(self._given[name], name) if name in self._given else default

    def order(self, default: Order | None = None) -> Order:
        """The order, with what was not given taken from ``default``."""
        given: dict[str, Any] = {
            name: self.number(name) for name in ("shares", "steps") if name in self._given
        }
        if d0 := tuple(number(text, "d0") for text in self._given.get("d0", ())):
            given["d0"] = d0 if len(d0) > 1 else d0[0]
        if given.get("shares", 0) < 0:
            raise ValueError(
                f"shares={given['shares']:.12g} is not allowed. It must be above 0; "
                "a sale is planned with --side sell."
            )
        if "steps" in given:
            checks.whole("steps", given["steps"], 1, MAX_SOLVED_STEPS)
        return Order(**{**(vars(default) if default else {}), **given})

    def parameters(self, steps: int, *, ranges: bool) -> dict[str, Value]:
        """The model's parameters that were given, directly or through a desk's numbers."""
        values = {name: self._value(name, ranges) for name in PARAMETERS if name in self._given}
        for name in filter(self._given.__contains__, _GIVES):
            values[_GIVES[name]] = _mapped(self._converter(name, steps), self._value(name, ranges))
            if name in _ALPHAS and values.setdefault("alpha", _ALPHAS[name]) != _ALPHAS[name]:
                raise ValueError(
                    f"--alpha conflicts with {flag(name)}, which gives eta for "
                    f"alpha = {_ALPHAS[name]:g} only. Leave it out, or give --eta."
                )
        return values

    def model(self, parameters: Mapping[str, Value]) -> Model:
        """The market with these ``parameters``, in the middle of any that is a range."""
        kappa = parameters["kappa"]
        if isinstance(kappa, tuple) and "zeta" not in parameters:
            name = flag("kappa" if "kappa" in self._given else "half_life")
            raise ValueError(
                f"{name} is given {len(kappa)} times, which means {len(kappa)} decay rates. "
                "Give their weights with --zeta."
            )
        return Model(**{name: _middle(name, value) for name, value in parameters.items()})

    def member(self, family: Family, steps: int) -> dict[str, Any]:
        """The parameters that were given, as ``family`` takes them. Refused outside its ranges."""
        values: dict[str, Any] = self.parameters(steps, ranges=False)
        for name in values:
            if isinstance(values[name], float):
                # Parameters are printed to six digits, and what is printed can be typed back.
                ends = family.ranges.bounds(name)
                near = (end for end in ends if math.isclose(end, values[name], rel_tol=1e-5))
                values[name] = next(near, values[name])
        try:
            family.market(**values)
        except ValueError as error:
            refused = str(error).partition("=")[0]
            for source in self._given.keys() & _sources(refused)[1:]:
                raise ValueError(
                    f"{error} Here {refused} comes from {flag(source)}: leave that out to plan "
                    f"with the family's {refused}."
                ) from None
            raise
        return values

    def _value(self, name: str, ranges: bool) -> Value:
        given = self._given[name]
        texts = [given] if isinstance(given, str) else list(given)
        read = _seconds if name == "half_life" else number
        if spans := [text for text in texts if ":" in text]:
            if not ranges:
                raise ValueError(
                    f"{name}={spans[0][:40]!r} is a range. A plan is for one market: give one "
                    "value, or learn the range with 'parexec train'."
                )
            if len(texts) > 1:
                raise ValueError(f"{flag(name)} is repeated, so none of its values can be a range.")
            return number_or_span(texts[0], name, read)
        values = tuple(read(text, name) for text in texts)
        return values if len(values) > 1 else values[0]

    def _converter(self, name: str, steps: int) -> Callable[[float], float]:
        timing = {"duration": self._given.get("duration", ""), "steps": steps}
        stock = {"volatility": self.number("volatility"), "price": self.number("price")}
        if name == "half_life":
            return lambda time: desk.kappa_from_half_life(timedelta(seconds=time), **timing)
        if name == "depth":
            return partial(desk.eta_from_depth, tick=self.number("tick"))
        if name == "daily_volume":
            return partial(
                desk.eta_from_square_root_law, prefactor=self.number("prefactor", 1.0), **stock
            )
        day = self._given.get("day", TRADING_DAY)
        return partial(desk.nu_from_risk_aversion, day=day, **stock, **timing)


def _sources(parameter: str) -> list[str]:
    return [parameter, *(name for name, gives in _GIVES.items() if gives == parameter)]


def _seconds(text: str, name: str) -> float:
    return float(seconds(text, name))


def _mapped(convert: Callable[[float], float], value: Value) -> Value:
    if isinstance(value, Span):
        return Span(*sorted([convert(value.low), convert(value.high)]))
    return tuple(map(convert, value)) if isinstance(value, tuple) else convert(value)


def _middle(name: str, value: Value) -> Any:
    if not isinstance(value, Span):
        return value
    low, high = checked_parameter(name, value.low), checked_parameter(name, value.high)
    return math.sqrt(low * high) if name == "eta" else (low + high) / 2
