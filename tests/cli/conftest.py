import shlex

import pytest
from typer.testing import CliRunner

from parexec.cli import app


@pytest.fixture(scope="session")
def parexec():
    """Runs a command line in this process. An exception that escapes fails the test."""
    return lambda line: CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)
