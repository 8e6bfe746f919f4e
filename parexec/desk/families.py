"""Families that know how long their steps last."""

import math
from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction

from parexec.desk.times import Time, clock, seconds
from parexec.family import Family
from parexec.problem import checks
from parexec.problem.model import value_of

_DRIFT = 0.05
"""How far a step's length may differ unnoticed, since no order runs quite to time."""


def with_duration(family: Family, duration: Time) -> Family:
    """A copy of ``family`` which records that its order lasts ``duration``, and saves that too.

    ``kappa``, ``nu`` and ``sigma`` are all per step. :func:`plan` can then refuse a duration whose
    steps are over 5% longer or shorter, unless it is given new values for them.
    """
    checks.instance("family", family, Family)
    return replace(family, step_seconds=float(seconds(duration, "duration") / family.order.steps))


def check_step(family: Family, step: Fraction, steps: int, given: Collection[str]) -> None:
    """Refuse steps of another length if a parameter not ``given`` would keep the family's value."""
    trained = family.step_seconds
    if trained is None or math.isclose(step, trained, rel_tol=_DRIFT):
        return
    stale = [n for n in ("kappa", "nu", "sigma") if n not in given and value_of(family.model, n)]
    if stale:
        duration = float(step * steps)
        advice = f"{steps} of its steps take {clock(steps * trained)}"
        fitting = round(duration / trained)
        if 1 <= fitting <= family.order.steps:
            advice += f", and {fitting} take {clock(fitting * trained)}"
        raise ValueError(
            f"duration={clock(duration)} makes steps of {clock(float(step))}. The family has "
            f"values of {', '.join(stale)} for steps of {clock(trained)}. "
            f"Keep that length: {advice}."
        )
