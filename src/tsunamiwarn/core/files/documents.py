"""YAML and JSON documents, validated by pydantic, with errors that point at the line."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, TypeVar

import yaml
from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError

from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.text import read_text

MAX_NESTING = 20
# How JSON escapes a character beyond the first 65,536. YAML has no such form.
_SURROGATE_PAIR = re.compile(r"(?<!\\)\\u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}")
MAX_ERRORS_SHOWN = 10
_UNSEEN = (
    (r"^ *\t", "indent with spaces, not tabs"),
    (r"(^ *-?|:)\xa0", "replace the no-break space on this line or the one above with an ordinary one"),
    (r"^```", "remove the lines of ```"),
)


class Settings(BaseModel):
    """Base of every model that is read from a file: frozen, finite, and unknown keys are refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def _known_version(version: int) -> int:
    if version != 1:
        raise ValueError("this release reads format version 1")
    return version


Version1 = Annotated[int, AfterValidator(_known_version)]
"""The type of the `version` key of a format that is at its first version."""

_Model = TypeVar("_Model", bound=BaseModel)


class _Loader(yaml.CSafeLoader):
    """Leaves every plain scalar but null as text, for the model to convert.

    YAML's own guesses turn the station code `NO` into false, `010` into 8 and `12:30` into 750.
    """

    yaml_implicit_resolvers = {  # noqa: RUF012
        first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith(":null")]
        for first, resolvers in yaml.CSafeLoader.yaml_implicit_resolvers.items()
    }


def read_document(path: Path, model: type[_Model]) -> _Model:
    """Raises InputError with a line `file:line: key: cause` for each mistake."""
    root, content = parse_document(path)
    try:
        return model.model_validate(content)
    except ValidationError as error:
        lines = [describe_mistake(path, root, mistake) for mistake in error.errors()[:MAX_ERRORS_SHOWN]]
        raise InputError("\n".join(lines)) from error


def parse_document(path: Path) -> tuple[yaml.Node, Any]:
    """The document's tree, which knows the lines, and its content. Raises InputError."""
    text = read_text(path)
    if path.suffix.lower().endswith("json"):
        text = text.replace("\t", " ")  # JSON may be indented with tabs; YAML may not.
        text = _SURROGATE_PAIR.sub(lambda pair: json.loads(f'"{pair[0]}"'), text)
    try:
        _refuse_runaway_structure(path, text)
        root = yaml.compose(text, _Loader)
        if root is None:
            raise InputError(f"{path}: the file is empty")
        _refuse_repeated_keys(path, root)
        return root, _Loader("").construct_document(root)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        cause = f"{error.problem} {error.context or ''}".rstrip()
        raise InputError(f"{path}:{line}: {cause}{_unseen_cause(text, line)}") from error
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path}: {error}") from error


def _unseen_cause(text: str, line: int) -> str:
    """YAML may stumble a line after the character that is to blame."""
    near = "\n".join(text.split("\n")[max(line - 2, 0) : line])
    return next((f"; {advice}" for pattern, advice in _UNSEEN if re.search(pattern, near, re.MULTILINE)), "")


def _refuse_runaway_structure(path: Path, text: str) -> None:
    depth = 0
    for event in yaml.parse(text, _Loader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        line = event.start_mark.line + 1 if event.start_mark else 1
        if depth > MAX_NESTING:
            raise InputError(f"{path}:{line}: nested deeper than the limit of {MAX_NESTING}")
        if isinstance(event, yaml.AliasEvent):
            raise InputError(f"{path}:{line}: aliases (*name) are not supported; write the value out")


def _refuse_repeated_keys(path: Path, node: yaml.Node) -> None:
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _refuse_repeated_keys(path, item)
    elif isinstance(node, yaml.MappingNode):
        seen = set()
        for key, value in node.value:
            if str(key.value) in seen:
                raise InputError(f"{path}:{key.start_mark.line + 1}: {key.value} is given twice")
            seen.add(str(key.value))
            _refuse_repeated_keys(path, value)


def describe_mistake(path: Path, root: yaml.Node, mistake: Any) -> str:
    cause = mistake["msg"].removeprefix("Value error, ")
    given = mistake["input"]
    if mistake["type"] == "extra_forbidden":
        cause = "unknown key"
    elif isinstance(given, str):
        cause += f" (found {given[:60]!r})"
        if re.fullmatch(r"[-+]?\d+,\d+", given):
            cause += "; write decimals with a point"
    keys = ".".join(map(str, mistake["loc"]))
    return f"{path}:{_line_of(root, mistake['loc'])}: {keys + ': ' if keys else ''}{cause}"


def _line_of(node: yaml.Node, keys: Sequence[int | str]) -> int:
    line: int = node.start_mark.line
    for key in keys:
        if isinstance(node, yaml.MappingNode):
            for name, value in node.value:
                if name.value == str(key):
                    line, node = name.start_mark.line, value
                    break
        elif isinstance(node, yaml.SequenceNode) and isinstance(key, int) and key < len(node.value):
            node = node.value[key]
            line = node.start_mark.line
    return line + 1
