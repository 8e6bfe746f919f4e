"""The environment that chapters and tests run in."""

import platform
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

QUIET = {"PAREXEC_PROGRESS": "0", "TF_CPP_MIN_LOG_LEVEL": "3", "TF_ENABLE_ONEDNN_OPTS": "0"}

# Run silently in each kernel before the first cell. It leaves no name behind.
RECORD_FIGURES = (
    f"__import__('runpy').run_path({str(Path(__file__).with_name('figures.py'))!r})"
    "['record'](get_ipython())"
)


def threads(count: int) -> dict[str, str]:
    """The variables that hold every numeric library to ``count`` threads."""
    names = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"]
    names += ["TF_NUM_INTRAOP_THREADS", "TF_NUM_INTEROP_THREADS"]
    return dict.fromkeys(names, str(count))


def other_processor() -> dict[str, str]:
    """Variables that change how sums are rounded, as another processor would."""
    variables = {**threads(2), "TF_ENABLE_ONEDNN_OPTS": "1"}
    if platform.machine().lower() in ("x86_64", "amd64"):
        variables |= {
            "OPENBLAS_CORETYPE": "Sandybridge",
            "NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR",
            "XLA_FLAGS": "--xla_cpu_max_isa=AVX2",
            "ONEDNN_MAX_CPU_ISA": "AVX2",
        }
    return variables


def chapters() -> list[Path]:
    """Every notebook of the book."""
    found = (ROOT / "book").rglob("*.ipynb")
    return sorted(path for path in found if ".ipynb_checkpoints" not in path.parts)
