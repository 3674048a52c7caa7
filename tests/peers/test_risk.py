"""The bundled queries on rdflib, and computed probabilities against SciPy."""

import csv
import io
import math
from datetime import date, datetime

import pytest
import rdflib
from rdflib.compare import isomorphic
from scipy import stats

PARAMETERS = {
    "risk": "SEAL",
    "perception": "SEAL-2",
    "consequence": "STOP",
    "product": "pump-unit",
    "event": "CAST",
}


def comparable(cell):
    """Engines spell numbers and times differently, and join texts in any order."""
    for read in (float, date.fromisoformat, datetime.fromisoformat):
        try:
            return repr(read(cell))
        except ValueError:
            pass
    return "; ".join(sorted(cell.split("; ")))


def exported(steprdf, files):
    graph = rdflib.Graph()
    for file in files:
        graph.parse(data=steprdf("convert", file, "--infer", "--to", "nt").stdout, format="nt")
    return graph


@pytest.mark.parametrize("risks", ["risks.stp", "risks.arm.stp"])
def test_rdflib_gives_the_same_answers(steprdf, project, risks):
    files = [project / "examples" / name for name in (risks, "assembly.stp")]
    graph = exported(steprdf, files)
    data = [word for file in files for word in ("--data", file)]
    queries = sorted((project / "queries").glob("*.rq"))
    assert len(queries) > 15
    for path in queries:
        text = path.read_text()
        # Its totals come from a function that only steprdf has.
        if path.stem == "bom":
            continue
        if path.stem == "dpv":
            ours = steprdf("query", "dpv", *data, "--format", "nt").stdout
            assert isomorphic(rdflib.Graph().parse(data=ours, format="nt"), graph.query(text).graph)
            continue
        named = [{key: value} for key, value in PARAMETERS.items() if f"Parameter: {key} " in text]
        for given in [{}, *named]:
            flags = [f"--param={key}={value}" for key, value in given.items()]
            ours = steprdf("query", path.stem, *data, *flags, "--format", "csv").stdout
            ours = [[comparable(cell) for cell in row] for row in csv.reader(io.StringIO(ours))]
            bindings = {f"{key}_id": rdflib.Literal(value) for key, value in given.items()}
            theirs = [
                [comparable("" if cell is None else str(cell)) for cell in row]
                for row in graph.query(text, initBindings=bindings)
            ]
            assert sorted(ours[1:]) == sorted(theirs), (path.stem, given)
            may_be_empty = ("process", "gaps", "properties", "unmatched")
            assert theirs or path.stem in may_be_empty, (path.stem, given)


FAMILIES = [
    ("normal", {"mean": 10, "variance": 4}, stats.norm(10, 2)),
    ("normal", {"mu": -1, "sigma": 0.1}, stats.norm(-1, 0.1)),
    ("log-normal", {"mu": 1, "sigma": 0.5}, stats.lognorm(0.5, scale=math.e)),
    ("uniform", {"minimum": 2, "maximum": 7}, stats.uniform(2, 5)),
    ("triangular", {"minimum": 1, "mode": 2, "maximum": 5}, stats.triang(0.25, 1, 4)),
    ("exponential", {"rate": 0.25}, stats.expon(scale=4)),
    ("exponential", {"mean": 3}, stats.expon(scale=3)),
    ("Weibull", {"shape": 1.5, "scale": 40000}, stats.weibull_min(1.5, scale=40000)),
    ("beta", {"alpha": 2, "beta": 5}, stats.beta(2, 5)),
    ("beta", {"alpha": 9000, "beta": 40000}, stats.beta(9000, 40000)),
    ("gamma", {"shape": 3, "rate": 2}, stats.gamma(3, scale=0.5)),
    ("gamma", {"shape": 0.5, "scale": 2}, stats.gamma(0.5, scale=2)),
    ("binomial", {"trials": 10, "probability": 0.5}, stats.binom(10, 0.5)),
    ("binomial", {"n": 40000, "p": 0.4}, stats.binom(40000, 0.4)),
    ("binomial", {"n": 1e6, "p": 1e-5}, stats.binom(1000000, 1e-5)),
    ("Poisson", {"mean": 3.5}, stats.poisson(3.5)),
    ("Poisson", {"lambda": 5000}, stats.poisson(5000)),
]


def cases():
    """A family, its parameters, bounds and SciPy's figure; also with only the moments given."""
    for family, parameters, law in FAMILIES:
        step = 1 if family in ("binomial", "Poisson") else 0
        low, high, far = law.ppf(0.2), law.ppf(0.9), law.isf(1e-8 if step == 0 else 0.01)
        picks = [
            ({"at most": low}, law.cdf(low)),
            ({"less than": high}, law.cdf(high - step)),
            ({"more than": far}, law.sf(far)),
            ({"lower bound": low, "upper bound": high}, law.cdf(high) - law.cdf(low - step)),
        ]
        for bounds, expected in picks:
            yield family, parameters, bounds, expected
        if family not in ("triangular", "Weibull"):
            yield family, {"mean": law.mean(), "variance": law.var()}, *picks[0]


def test_computed_probabilities_are_scipys(steprdf, tmp_path):
    records = ["REPRESENTATION_CONTEXT('','')"]

    def add(record):
        records.append(record)
        return f"#{len(records)}"

    def numbers(entity, values):
        made = [add(f"{entity}('{k}',ANY_NUMBER_VALUE({v:.17E}))") for k, v in values.items()]
        return f"({','.join(made)})"

    expected = {}
    for index, (family, parameters, bounds, figure) in enumerate(cases()):
        name = f"{index} {family}"
        expected[name] = figure
        given = numbers("PROBABILITY_DISTRIBUTION_PARAMETER", parameters)
        law = add(f"PARAMETERIZED_DISTRIBUTION($,$,$,#1,{given},'{family}','',0.,1.,{given},'')")
        stated = numbers("PROBABILITY_NUMERIC_VALUE", {"": float(f"{figure:.3e}")})
        picked = numbers("PROBABILITY_DERIVATION_PARAMETER", bounds)
        add(f"PROBABILITY_DERIVED($,'{name}',$,#1,{stated},{law},{picked})")
    data = "".join(f"#{number}={record};\n" for number, record in enumerate(records, 1))
    (tmp_path / "laws.stp").write_text(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
        "FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('RISK_DEFINITION_ARM'));\nENDSEC;\n"
        f"DATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n"
    )
    steprdf("convert", "laws.stp", "--view", "mim", "-o", "laws.mim.stp")
    for file in ("laws.stp", "laws.mim.stp"):
        answer = steprdf("query", "estimates", "--data", file, "--format", "csv").stdout
        rows = list(csv.DictReader(io.StringIO(answer)))
        assert [row for row in rows if row["check"] != "agrees"] == []
        computed = {row["name"]: float(row["computed_probability"]) for row in rows}
        assert computed == pytest.approx(expected, rel=1e-6, abs=0)
