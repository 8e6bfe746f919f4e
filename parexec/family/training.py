"""Training a family over a range of markets."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from threadpoolctl import threadpool_limits

from parexec.family.effort import Effort, effort_for
from parexec.family.family import Family
from parexec.learning import Recipe
from parexec.learning.algorithm import backward_induction
from parexec.problem import Model, Order, Ranges, initial_deviation
from parexec.problem.order import MAX_SOLVED_STEPS
from parexec.support import checks
from parexec.support.memory import keep_freed_memory
from parexec.support.progress import with_bar


def train(
    model: Model,
    order: Order,
    vary: Mapping[str, tuple[float, float]] | None = None,
    seed: int = 0,
    *,
    recipe: Recipe | Callable[[int], Recipe] | None = None,
    start: Family | None = None,
    progress: bool | None = None,
) -> Family:
    """Learn the optimal policy for a whole range of markets, by the paper's Algorithm 1.

    Args:
        model: The values of the parameters that do not vary.
        order: The order, of at most 2,000 steps. The family serves smaller and shorter ones too.
        vary: ``(low, high)`` for any of ``kappa``, ``eta``, ``alpha``, ``nu``, ``sigma`` and
            ``zeta``.
        seed: On one machine, one seed gives one result, whatever the number of threads.
        recipe: How to learn. A function of the step ``n`` gives each step a recipe of its own.
            By default the effort is suited to the problem: little for a smooth value, more for
            concave impact or caps, and less again far from the end of a long order.
        start: A family to train further. Each fit begins from its fit for the same trades left,
            on fresh points, and it is not changed.
        progress: Whether to show a progress bar. By default one shows on a terminal or in
            a notebook, unless the environment has ``PAREXEC_PROGRESS=0``.

    Raises:
        TrainingError: If a fit fails.

    Example:
        >>> family = train(Model(kappa=1, eta=0.01), Order(100, steps=3), {"kappa": (0.4, 1)})
        >>> round(float(family.policy(kappa=0.5).trade(1, 100, 0)))
        40
    """
    initial_deviation(model, order)
    if model.worked or order.moves.any():
        what = "worked trades" if model.worked else "an order with a price forecast"
        raise ValueError(
            f"A family cannot be trained for {what}. Use solve or best_schedule for this market."
        )
    ranges = Ranges(model, {} if vary is None else vary)
    checks.whole("steps", order.steps, 1, MAX_SOLVED_STEPS)
    seed = checks.random_seed(seed)
    if start is not None:
        checks.instance("start", start, Family)
    if recipe is None:
        effort = effort_for(ranges, order)
    else:
        effort = Effort([_recipe_at(n, recipe) for n in range(max(order.steps - 1, 1), 0, -1)])
    recipes, earlier = effort.recipes, start.stages if start else ()
    learning = backward_induction(ranges, order, recipes[: order.steps - 1], seed, earlier)
    import scipy.linalg  # noqa: F401  (the limit below reaches only libraries that are loaded)

    keep_freed_memory()
    # The solver shares out its own work. Threads in BLAS would compete, and change the rounding.
    with threadpool_limits(1, "blas"):
        fits = tuple(with_bar(learning, "Training", order.steps - 1, progress))
    # A family trades with the haste that it was learned with.
    hastes = (getattr(each.search, "haste", 0) for each in recipes)
    stages = tuple(replace(fit, haste=haste) for fit, haste in zip(fits, hastes, strict=False))
    lookahead = recipes[-1].lookahead
    return Family(ranges, order, stages, lookahead, tune=effort.tune, polish=effort.polish)


def _recipe_at(n: int, recipe: Any) -> Recipe:
    chosen: Recipe = recipe(n) if callable(recipe) and recipe is not Recipe else recipe
    checks.instance("recipe", chosen, Recipe)
    return chosen
