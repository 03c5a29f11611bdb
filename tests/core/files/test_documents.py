import json

import pytest

from tsunamiwarn.core.errors import InputError
from tsunamiwarn.core.files.documents import Settings, read_document


class Town(Settings):
    name: str
    height_m: float


TOWN = {"name": "Северо-Курильск 🌊", "height_m": 1.5}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ensure_ascii", [True, False])
def test_json_reads_the_same_however_it_was_saved(tmp_path, encoding, ensure_ascii):
    (tmp_path / "town.json").write_text(json.dumps(TOWN, ensure_ascii=ensure_ascii, indent="\t"), encoding)
    assert read_document(tmp_path / "town.json", Town) == Town(**TOWN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name: a\nheight_m: 1,5", "town.yaml:2: .*decimals with a point"),
        ("name: a\nname: b", "town.yaml:2: name is given twice"),
        ("name: &a a\nheight_m: *a", "town.yaml:2: aliases"),
        ("name: " + "[" * 50, "town.yaml:1: nested deeper"),
    ],
    ids=["decimal comma", "repeated key", "alias", "nesting"],
)
def test_mistake_is_named_with_its_line(tmp_path, text, message):
    (tmp_path / "town.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_document(tmp_path / "town.yaml", Town)


@pytest.mark.parametrize(
    ("text", "advice"),
    [("a:\n\tb: 1\n", "not tabs"), ("a:\xa01\nb: 2\n", "no-break space"), ("```yaml\na: 1\n```\n", "remove the lines")],
)
def test_a_character_that_is_hard_to_see_is_named(tmp_path, text, advice):
    (tmp_path / "typed.yaml").write_text(text, "utf-8")
    with pytest.raises(InputError, match=advice):
        read_document(tmp_path / "typed.yaml", Settings)
