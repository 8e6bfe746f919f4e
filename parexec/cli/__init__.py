"""The ``parexec`` command.

``commands`` and ``options`` declare it, and load nothing slow. The work is imported when it is
asked for, so that ``--help`` is quick and Ctrl-C is caught from the start.

It may import every other part of the package.
"""

import io
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from parexec.support.memory import collecting_seldom

__all__ = ["main"]

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command with ``arguments``, or with those of the process, and exit."""
    with _noting_ctrl_c() as pressed, collecting_seldom():
        try:
            if isinstance(sys.stdout, io.TextIOWrapper):
                # A console with a narrow encoding must not cost the user a finished result.
                sys.stdout.reconfigure(errors="replace")
            from parexec.cli.commands import app

            app(arguments, prog_name="parexec")
        except BaseException as error:
            # Typer turns Ctrl-C into an exit, and a compiled module that is loading into an error.
            exited = error.code if isinstance(error, SystemExit) else None
            if exited == _INTERRUPTED or (pressed and exited != 0):
                print("Interrupted.", file=sys.stderr)
                raise SystemExit(_INTERRUPTED) from None
            raise


@contextmanager
def _noting_ctrl_c() -> Iterator[list[int]]:
    """A list that gains an entry with each Ctrl-C, which still raises as usual."""
    pressed: list[int] = []

    def note(number: int, frame: object) -> None:
        pressed.append(number)
        raise KeyboardInterrupt

    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not usual or threading.current_thread() is not threading.main_thread():
        yield pressed
        return
    signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
