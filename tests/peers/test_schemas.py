"""Another EXPRESS compiler takes what `schema show` prints."""

import re

import ifcopenshell.express  # noqa: F401 - puts express_parser on the path


def test_ifcopenshell_compiles_the_schema_that_registers_name(steprdf, tmp_path):
    import express_parser

    text = steprdf("schema", "show", "mim").stdout
    path = tmp_path / "mim.exp"
    path.write_text(text, encoding="ascii")
    schema = express_parser.parse(str(path)).schema

    assert schema.name == "steprdf_risk_mim"
    assert len(schema.entities) == len(re.findall("^ENTITY ", text, re.MULTILINE))
    assert len(schema.functions) == len(re.findall("^FUNCTION ", text, re.MULTILINE))
