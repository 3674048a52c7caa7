"""Writes an invented assembly of any size, and a register whose risks hit its parts."""

from pathlib import Path

PARTS_PER_ASSEMBLY = 10
HEADER = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('invented'),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('mechanical design');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
"""


def write_assembly(path: Path, occurrences: int, equal_ids: bool) -> None:
    """Each occurrence is of a product of its own, and is named `U1`, `U2` and so on."""
    with open(path, "w", encoding="ascii") as out:
        out.write(HEADER)
        for index in range(occurrences + 1):
            name = "plant" if index == 0 else "SOLID" if equal_ids else f"item-{index}"
            n = index + 1
            out.write(
                f"#{n}0=PRODUCT('{name}','{name}',$,(#2));\n"
                f"#{n}1=PRODUCT_DEFINITION_FORMATION('',$,#{n}0);\n"
                f"#{n}2=PRODUCT_DEFINITION('design',$,#{n}1,#3);\n"
            )
            if index > 0:
                parent = (index - 1) // PARTS_PER_ASSEMBLY + 1
                usage = f"'{index}','U{index}',$,#{parent}2,#{n}2,$"
                out.write(f"#{n}3=NEXT_ASSEMBLY_USAGE_OCCURRENCE({usage});\n")
        out.write("ENDSEC;\nEND-ISO-10303-21;\n")


def write_register(path: Path, occurrences: int, risks: int) -> None:
    """The risks name occurrences that are spread over the whole assembly."""
    rows = ["Risk ID,Risk,Likelihood,Consequences,Severity,Affected products"]
    for number in range(1, risks + 1):
        rows.append(f"R-{number},Fault,Likely,It stops,Major,U{number * occurrences // risks}")
    path.write_text("\n".join(rows) + "\n", encoding="ascii")
