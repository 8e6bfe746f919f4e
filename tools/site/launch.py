"""The Binder and repository buttons, for the address that the environment gives."""

import os
from typing import Any


def add_buttons(app: Any, config: Any) -> None:
    """Add the buttons if ``BOOK_REPOSITORY_URL`` is set. ``BOOK_BRANCH`` defaults to main."""
    address = os.environ.get("BOOK_REPOSITORY_URL", "").rstrip("/").removesuffix(".git")
    options = config.html_theme_options
    options["repository_url"] = address
    if address:
        options["repository_branch"] = os.environ.get("BOOK_BRANCH") or "main"
        options["use_repository_button"] = True
        options["launch_buttons"] = {
            "binderhub_url": "https://mybinder.org",
            "notebook_interface": "jupyterlab",
        }
