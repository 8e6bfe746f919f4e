"""How a command ends when something goes wrong."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NoReturn

import typer

import parexec
from parexec.cli.flags import flag


@contextmanager
def clean_exit(options: Mapping[str, object]) -> Iterator[None]:
    """End with one line: status 2 for bad input, 1 for a failure and 130 for Ctrl-C.

    A message that opens with the name of an option that was given has it spelled as a flag.
    """
    try:
        yield
    except KeyboardInterrupt:
        _stop("Interrupted.", 130)
    except parexec.TrainingError as error:
        _stop(f"Error: {error}", 1)
    except ValueError as error:
        name, equals, rest = str(error).partition("=")
        _stop(
            f"Error: {flag(name) if options.get(name) not in (None, ()) else name}{equals}{rest}", 2
        )
    except BrokenPipeError:
        raise  # Typer ends quietly when the reader has gone
    except OSError as error:
        _stop(f"Error: {error}", 1)
    except MemoryError:
        _stop("Error: Out of memory. Try fewer --paths or --steps.", 1)


def _stop(message: str, status: int) -> NoReturn:
    typer.echo(message, err=True)
    raise typer.Exit(status)
