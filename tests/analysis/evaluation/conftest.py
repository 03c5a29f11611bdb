import csv

import pytest
from typer.testing import CliRunner

from tsunamiwarn.cli.app import app


@pytest.fixture(scope="session")
def evaluate():
    return lambda *arguments: CliRunner().invoke(app, ["evaluate", *map(str, arguments)])


@pytest.fixture(scope="session")
def rows():
    def read(path, **wanted):
        with path.open(encoding="utf-8-sig", newline="") as file:
            return [row for row in csv.DictReader(file) if wanted.items() <= row.items()]

    return read
