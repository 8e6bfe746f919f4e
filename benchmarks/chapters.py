"""Each chapter from the top, in a kernel of its own on one core, which is what Binder gives."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue

from benchmarks.processes import gigabytes
from benchmarks.report import Report

_BOOK = Path(__file__).parents[1] / "book"
_SECONDS, _GIGABYTES = 180, 2


def run() -> Report:
    """Time and peak memory of each chapter. It needs Linux, for ``taskset``."""
    if sys.platform != "linux":
        raise SystemExit("The part 'chapters' needs Linux, to hold a process to one core.")
    cores: SimpleQueue[int] = SimpleQueue()
    for core in sorted(os.sched_getaffinity(0))[:2]:
        cores.put(core)

    def execute(chapter: Path) -> tuple[float, float]:
        core, start = cores.get(), time.perf_counter()
        script = "import sys, nbclient, nbformat; nbclient.execute(nbformat.read(sys.argv[1], 4))"
        command = ["taskset", "-c", str(core), sys.executable, "-c", script, chapter.name]
        process = subprocess.Popen(command, cwd=chapter.parent, stderr=subprocess.DEVNULL)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        cores.put(core)
        if process.returncode:
            raise SystemExit(f"{chapter.name} failed. Run make test to see why.")
        return time.perf_counter() - start, gigabytes(usage)

    chapters = sorted(_BOOK.glob("*/*.ipynb"))
    with ThreadPoolExecutor(cores.qsize()) as pool:
        results = list(pool.map(execute, chapters))
    report = Report(["chapter", f"time (s), at most {_SECONDS}", f"GB, at most {_GIGABYTES}"])
    for chapter, (seconds, memory) in zip(chapters, results, strict=True):
        name = f"{chapter.parent.name}/{chapter.stem}"
        timed = report.judged(name, f"{seconds:.0f}", seconds <= _SECONDS)
        held = report.judged(name, f"{memory:.2f}", memory <= _GIGABYTES)
        report.rows.append([name, timed, held])
    return report
