"""Keeping outside text harmless in XML and in identifiers."""

import re
from urllib.parse import quote

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xml_text(text: str) -> str:
    """XML has no way to write most control characters."""
    return _NOT_IN_XML.sub("\ufffd", text)


def token(text: str) -> str:
    """Safe in a file name, a CAP identifier and a QuakeML one. Different texts give different tokens."""
    return quote(xml_text(text), safe="").replace("~", "%7E").replace("%", "~")
