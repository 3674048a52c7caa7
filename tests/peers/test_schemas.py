"""Another EXPRESS compiler takes what `schema show` prints."""

import re

import ifcopenshell.express  # noqa: F401 - puts express_parser on the path
import pytest


@pytest.mark.parametrize("layer", ["mim", "arm"])
def test_ifcopenshell_compiles_the_bundled_schema(steprdf, tmp_path, layer):
    import express_parser

    text = steprdf("schema", "show", layer).stdout
    path = tmp_path / f"{layer}.exp"
    path.write_text(text, encoding="ascii")
    schema = express_parser.parse(str(path)).schema

    assert schema.name == f"steprdf_risk_{layer}"
    assert len(schema.entities) == len(re.findall("^ENTITY ", text, re.MULTILINE))
    assert len(schema.functions) == len(re.findall("^FUNCTION ", text, re.MULTILINE))
