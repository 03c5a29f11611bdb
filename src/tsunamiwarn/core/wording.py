"""Filling in a text that the rules give in each language."""

import re
from collections.abc import Mapping

from tsunamiwarn.core.datamodel.assessments import Reason


def worded(rule: str, wording: Mapping[str, str], **fields: str) -> Reason:
    """In one pass, so that braces in what an officer typed stay text."""

    def fill(text: str) -> str:
        return re.sub(r"\{(\w+)\}", lambda match: fields.get(match[1], match[0]), text)

    return Reason(rule, {language: fill(text) for language, text in wording.items()})
