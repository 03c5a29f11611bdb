"""Finding scenario and network files, shipped or the user's own."""

from pathlib import Path

from tsunamiwarn.core.files.bundled import bundled_folder


def shipped_scenarios() -> dict[str, Path]:
    """The shipped files by name, in alphabetical order."""
    return _files_in(bundled_folder() / "scenarios")


def shipped_networks() -> dict[str, Path]:
    return _files_in(bundled_folder() / "scenarios" / "networks")


def find_scenario(name_or_path: str) -> Path | None:
    """An existing YAML file, or else the shipped scenario of that name."""
    path = Path(name_or_path)
    return path if is_yaml(path) and _is_file(path) else shipped_scenarios().get(name_or_path.lower())


def find_network(name_or_path: str, folder: Path) -> Path | None:
    """An existing file of any kind, or else the shipped network of that name."""
    path = folder / name_or_path
    return path if _is_file(path) else shipped_networks().get(name_or_path.lower())


def is_yaml(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # A name too long for the file system.
        return False


def _files_in(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}
