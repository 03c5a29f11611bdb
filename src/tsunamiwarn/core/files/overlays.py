"""A settings file with others laid over it, each holding only what differs."""

from collections.abc import Sequence
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.documents import MAX_ERRORS_SHOWN, describe_mistake, parse_document

_Model = TypeVar("_Model", bound=BaseModel)


def read_overlaid(paths: Sequence[Path], model: type[_Model]) -> _Model:
    """Mappings merge key by key; a list or a value replaces the earlier one.

    Raises InputError, which names the last file that sets the faulty key.
    """
    documents = [(path, *parse_document(path)) for path in paths]
    try:
        return model.model_validate(reduce(_merged, [content for _, _, content in documents]))
    except ValidationError as error:
        lines = []
        for mistake in error.errors()[:MAX_ERRORS_SHOWN]:
            path, root, _ = max(reversed(documents), key=lambda each: _keys_held(each[2], mistake["loc"]))
            lines.append(describe_mistake(path, root, mistake))
        raise InputError("\n".join(lines)) from error


def _merged(base: Any, over: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(over, dict)):
        return over
    return base | {key: _merged(base.get(key), value) for key, value in over.items()}


def _keys_held(content: Any, keys: Sequence[int | str]) -> int:
    """How many of the keys lead into the content. What is not a mapping replaces all below it, so it holds them all."""
    for depth, key in enumerate(keys):
        if not isinstance(content, dict):
            break
        if key not in content:
            return depth
        content = content[key]
    return len(keys)
