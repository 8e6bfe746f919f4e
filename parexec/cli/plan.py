"""``parexec plan``."""

import json
from typing import Annotated

import typer

import parexec as px
from parexec import desk
from parexec.cli import errors, options, outputs
from parexec.cli.flags import Flags
from parexec.cli.options import option
from parexec.desk.planning import PATHS


def plan(
    context: typer.Context,
    shares: options.Shares = None,
    steps: options.Steps = None,
    side: Annotated[str, option("buy|sell", "Side of the order.")] = "buy",
    lot: Annotated[
        str | None, option("N", "Shares in a lot, such as 100 or 0.1. Trades are whole lots.")
    ] = None,
    d0: options.D0 = None,
    kappa: options.Kappa = None,
    zeta: options.Zeta = None,
    eta: options.Eta = None,
    alpha: options.Alpha = None,
    nu: options.Nu = None,
    sigma: options.Sigma = None,
    duration: options.Duration = None,
    half_life: options.HalfLife = None,
    price: options.Price = None,
    depth: options.Depth = None,
    tick: options.Tick = None,
    daily_volume: options.DailyVolume = None,
    prefactor: options.Prefactor = None,
    risk_aversion: options.RiskAversion = None,
    volatility: options.Volatility = None,
    day: options.Day = None,
    family: Annotated[
        str | None,
        option("FILE", "A file from 'parexec train'. It supplies whatever is not given."),
    ] = None,
    method: Annotated[
        str | None,
        option("auto|grid|neural", "Solver. auto takes the grid if there is one decay rate."),
    ] = None,
    paths: options.Paths = str(PATHS),
    seed: options.Seed = "0",
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object and nothing else.")
    ] = False,
    csv: Annotated[str | None, option("FILE", "Write the schedule for a spreadsheet.")] = None,
    plot: Annotated[str | None, option("FILE", "Draw the schedule: .png, .svg or .pdf.")] = None,
) -> None:
    """Show the trade to make now, the schedule, and the saving over VWAP and LF.

    VWAP makes equal trades. LF, the linear feedback, plans as if impact were linear.
    To plan again part-way, give --family with the --shares and --steps left, and --d0.
    A step must last as long as it did in training.

    \b
    Example:
      parexec plan --shares 100000 --steps 10 --kappa 0.4 --eta 1/500 --alpha 0.9 --nu 1e-4
    """
    with errors.clean_exit(context.params):
        flags = Flags(context.params)
        outputs.check_files(read={"family": family}, write={"csv": csv, "plot": plot})
        if family is not None and method is not None:
            raise ValueError("--family and --method conflict: a family is already solved.")
        market: px.Model | px.Family
        if family is None:
            flags.require("shares", "steps", "kappa", "eta")
            order = flags.order()
            market, member = flags.model(flags.parameters(order.steps, ranges=False)), {}
        else:
            market = px.load(family)
            order = flags.order(market.order)
            member = flags.member(market, order.steps)
        result = desk.plan(
            market,
            order,
            side=side,
            lot=flags.number("lot"),
            duration=duration,
            price=flags.number("price"),
            method="auto" if method is None else method,
            paths=flags.number("paths"),
            seed=flags.number("seed"),
            **member,
        )
        if csv is not None:
            result.to_csv(csv)
        if plot is not None:
            outputs.save_figure(plot, lambda: px.plot.schedule(result.runs))
        typer.echo(json.dumps(result.to_dict(), allow_nan=False) if as_json else result)
