import pytest

from tsunamiwarn.core.files.bundled import bundled_folder
from tsunamiwarn.warning.decision.decider import load_decider


@pytest.fixture(scope="session")
def decider():
    return load_decider(bundled_folder())
