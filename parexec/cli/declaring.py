"""Commands made from tables of options, with their help in groups."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from parexec.cli.errors import clean_exit


@dataclass(frozen=True)
class Option:
    """A flag. Its value arrives as text, for ``numbers`` to read. Without a metavar it has none."""

    name: str
    metavar: str
    help: str
    default: str | None = None
    repeats: bool = False
    placed: bool = False
    """Whether it has no flag, and takes all the words that follow none."""


class Grouped(TyperCommand):
    """A command whose help lists its options under their groups' titles."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            other = "Arguments" if parameter.param_type_name == "argument" else "Other"
            if (record := parameter.get_help_record(ctx)) is not None:
                title = getattr(parameter, "rich_help_panel", None) or other
                name = record[0].removesuffix(" <list[str]>")  # the type of a list of files
                groups.setdefault(title, []).append((name, record[1]))
        for title, records in groups.items():
            with formatter.section(title):
                formatter.write_dl(records)


def declare(
    app: typer.Typer, name: str, summary: str, help: str, groups: Mapping[str, Sequence[Option]]
) -> None:
    """Add a command, which hands the options in ``groups`` to ``run`` in the module of its name."""

    def run(**given: Any) -> None:
        with clean_exit(given):
            import_module(f"parexec.cli.{name}").run(given)

    parameters = [_parameter(one, title) for title, options in groups.items() for one in options]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app.command(name, cls=Grouped, help=help, short_help=summary)(run)


def _parameter(one: Option, group: str) -> inspect.Parameter:
    kind: Any = list[str] | None if one.repeats else str | None
    details = typer.Option(metavar=one.metavar, help=one.help, rich_help_panel=group)
    default: str | bool | None = one.default
    if not one.metavar:
        kind, default = bool, False
        details = typer.Option(f"--{one.name}", help=one.help, rich_help_panel=group)
    if one.placed:
        kind, details = list[str] | None, typer.Argument(metavar=one.metavar, help=one.help)
    named = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(one.name, named, default=default, annotation=Annotated[kind, details])
