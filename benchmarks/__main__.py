"""Run parts of the benchmark, and exit with 1 if a target is missed."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from benchmarks import (
    calibration,
    cases,
    chapters,
    costs,
    devices,
    effort,
    exact,
    families,
    plans,
    reference,
    reinforcement,
    speed,
    tapes,
)
from benchmarks.report import Report, machine

_RECORDS = Path(__file__).with_name("results")
_PARTS: dict[str, Callable[[int], Report]] = {
    "grid": lambda _: reference.run(),
    "exact": exact.run,
    "plans": plans.run,
    "speed": speed.run,
    "families": lambda seeds: families.run(cases.SHORT, seeds)[0],
    "horizons": families.horizons,
    "devices": devices.run,
    "reinforcement": reinforcement.run,
    "calibration": lambda _: calibration.run(),
    "costs": lambda _: costs.run(),
    "chapters": lambda _: chapters.run(),
    "effort": lambda _: effort.run(),
}


def main(
    parts: Annotated[
        list[str] | None,
        typer.Argument(help=f"Any of {', '.join(_PARTS)}, tapes. By default, all but effort."),
    ] = None,
    seeds: Annotated[int, typer.Option(min=1, max=100, help="Trainings of each family.")] = 3,
    record: Annotated[bool, typer.Option(help="Replace the tables that the book shows.")] = False,
    folder: Annotated[
        Path | None, typer.Option(exists=True, file_okay=False, help="Real tapes, for 'tapes'.")
    ] = None,
) -> None:
    """Measure speed, memory and regret. Leave the machine idle meanwhile."""
    runners, missed = dict(_PARTS), []
    if folder is not None:
        runners["tapes"] = lambda _: tapes.run(folder, record)
    for part in parts or ():
        if part not in runners:
            raise typer.BadParameter(
                "tapes needs --folder." if part == "tapes" else f"no {part!r}."
            )
    for part in parts or [part for part in runners if part != "effort"]:
        report = runners[part](seeds)
        report.notes.append(machine())
        typer.echo(f"## {part}\n\n{report}")
        missed += report.missed
        if record:
            (_RECORDS / f"{part}.md").write_text(str(report), encoding="utf-8")
    if missed:
        raise SystemExit(f"Missed: {'; '.join(missed)}")


if __name__ == "__main__":
    typer.run(main)
