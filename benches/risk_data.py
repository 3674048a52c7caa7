"""Writes any number of invented risks as a MIM file, with an assembly for them to hit."""

from pathlib import Path
from typing import TextIO

HEAD = """ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('Generated risks'),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('STEPRDF_RISK_MIM'));
ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('risk management');
#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=RISK_PERCEPTION_CONTEXT('safety',#1,'operation');
#4=PRODUCT_DEFINITION_CONTEXT('design',#1,'operation');
#5=ACTION_METHOD_ROLE('risk of event',$);
#6=DIMENSIONAL_EXPONENTS(0.,0.,0.,0.,0.,0.,0.);
#7=RATIO_UNIT(#6);
#8=GLOBAL_UNIT_ASSIGNED_CONTEXT('numeric','probability numeric',(#7));
#9=REPRESENTATION_CONTEXT('named','probability by name');
#10=REPRESENTATION_CONTEXT('severity','severity');
#11=ORGANIZATION_ROLE('risk owner');
"""
LIKELIHOODS = ["Rare", "Unlikely", "Possible", "Likely", "Almost certain"]
SEVERITIES = ["Negligible", "Minor", "Moderate", "Major", "Severe"]
OWNERS = ["Design", "Purchasing", "Quality", "Operations"]
RISKS_A_PART = 5
PARTS_A_MODULE = 10


class Writer:
    def __init__(self, out: TextIO) -> None:
        self.out = out
        self.number = 100

    def add(self, record: str) -> str:
        """Writes an instance and gives its name."""
        self.number += 1
        self.out.write(f"#{self.number}={record};\n")
        return f"#{self.number}"

    def product(self, name: str, parent_view: str | None) -> tuple[str, str]:
        """The product and its view."""
        product = self.add(f"PRODUCT('{name}','{name}',$,(#2))")
        version = self.add(f"PRODUCT_DEFINITION_FORMATION('A',$,{product})")
        view = self.add(f"PRODUCT_DEFINITION('design',$,{version},#4)")
        if parent_view:
            self.add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{name}','',$,{parent_view},{view},$)")
        return product, view

    def named(self, text: str, context: str) -> str:
        item = self.add(f"DESCRIPTIVE_REPRESENTATION_ITEM('{text}','{text}')")
        return self.add(f"REPRESENTATION('judgement',({item}),{context})")

    def numeric(self, probability: float) -> str:
        item = self.add(
            f"VALUE_REPRESENTATION_ITEM('probability',RATIO_MEASURE({probability:.4f}))"
        )
        return self.add(f"REPRESENTATION('per year',({item}),#8)")

    def risk(self, n: int, probability: str, severity: str, part: str) -> str:
        risk = self.add(f"RISK('R-{n}','Failure mode {n} of a part',$,(#2))")
        version = self.add(f"RISK_PERCEPTION_FORMATION('1',$,{risk})")
        view = self.add(f"RISK_PERCEPTION('P-{n}','Design review',{version},#3)")
        direct = self.add(f"RISK_CONSEQUENCE('C-{n}a','Part fails in mode {n}',{version},#4)")
        later = self.add(f"RISK_CONSEQUENCE('C-{n}b','The line stops',{version},#4)")
        self.add(f"RELATED_CONSEQUENCE('RC-{n}','expected',$,{view},{direct})")
        self.add(f"CAUSAL_CONSEQUENCE('CC-{n}','leads to',$,{direct},{later})")
        self.add(f"RISK_IMPACT_ASSIGNMENT({direct},({part}))")
        self.add(f"RISK_PERCEPTION_SOURCE_ASSIGNMENT({view},({part}))")
        event = self.add(f"ACTION_METHOD('Event {n}',$,'','describes the event')")
        self.add(f"RISK_EVENT({event},#5,({view}))")
        chance = self.add(f"ACTION_PROPERTY('probability','',{event})")
        self.add(f"ACTION_PROPERTY_REPRESENTATION('estimate','',{chance},{probability})")
        harm = self.add(f"PROPERTY_DEFINITION('severity',$,{direct})")
        self.add(f"PROPERTY_DEFINITION_REPRESENTATION({harm},{severity})")
        return risk


def write_risks(path: Path, count: int) -> None:
    """Risks R-1 to R-<count>, each with the perception P-n and the consequences C-na and C-nb.

    They hit the products part-1, part-2 and so on, which make up module-1, module-2 and so on,
    which make up the plant. Odd risks have a number for a probability, even ones a name.
    """
    with open(path, "w", encoding="ascii") as out:
        out.write(HEAD)
        writer = Writer(out)
        likelihoods = [writer.named(name, "#9") for name in LIKELIHOODS]
        severities = [writer.named(name, "#10") for name in SEVERITIES]
        _, plant = writer.product("plant", None)
        module = part = plant
        risks = []
        for index in range(count):
            part_index, place = divmod(index, RISKS_A_PART)
            if place == 0:
                if part_index % PARTS_A_MODULE == 0:
                    _, module = writer.product(f"module-{part_index // PARTS_A_MODULE + 1}", plant)
                part, _ = writer.product(f"part-{part_index + 1}", module)
            n = index + 1
            chance = writer.numeric(n * 37 % 997 / 1000) if n % 2 else likelihoods[n * 3 % 5]
            risks.append(writer.risk(n, chance, severities[n // 3 % 5], part))
        for index, name in enumerate(OWNERS[: len(risks)]):
            owner = writer.add(f"ORGANIZATION($,'{name}',$)")
            owned = ",".join(risks[index :: len(OWNERS)])
            writer.add(f"APPLIED_ORGANIZATION_ASSIGNMENT({owner},#11,({owned}))")
        out.write("ENDSEC;\nEND-ISO-10303-21;\n")
