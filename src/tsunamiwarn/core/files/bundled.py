"""Where the shipped `rules/`, `zones/` and `scenarios/` lie."""

from pathlib import Path


def bundled_folder() -> Path:
    """Inside the package when installed from a wheel; the top of the checkout otherwise."""
    package = Path(__file__).resolve().parents[2]
    return package / "bundled" if (package / "bundled").is_dir() else package.parents[1]
