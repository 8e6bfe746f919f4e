"""The one place that imports TensorFlow."""

import os
from typing import Any


def tensorflow() -> Any:
    """The ``tensorflow`` module, imported on first use and without its start-up notices."""
    os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")
    os.environ.setdefault("TF_ENABLE_ONEDNN_OPTS", "0")
    import tensorflow

    return tensorflow
