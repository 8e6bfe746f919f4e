"""What a part of the benchmark hands back, and the machine that it ran on."""

import os
import platform
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path


@dataclass
class Report:
    """A Markdown table, sentences to go under it, and the targets that were missed."""

    columns: Sequence[str]
    rows: list[Sequence[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    missed: list[str] = field(default_factory=list)

    def judged(self, name: str, text: str, met: bool) -> str:
        """``text``, marked and remembered if the target called ``name`` was not met."""
        if not met:
            self.missed.append(name)
        return text if met else f"**{text} (missed)**"

    def __str__(self) -> str:
        rule = [":--", *["--:"] * (len(self.columns) - 1)]
        table = "\n".join(f"| {' | '.join(row)} |" for row in (self.columns, rule, *self.rows))
        return "\n\n".join([table, *self.notes]) + "\n"


def machine() -> str:
    """The processor and the versions that the timings depend on."""
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return (
        f"Measured on {os.cpu_count()} cores of {named[1] if named else platform.machine()}, with "
        f"Python {platform.python_version()}, NumPy {version('numpy')} and "
        f"TensorFlow {version('tensorflow')}."
    )
