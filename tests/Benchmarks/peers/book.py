"""Prices a book as a pandas user would. Usage: book.py RESULT_JSON POLICIES_CSV PRICES_CSV

It knows the terms of the French tariff alone: levels, bands and slopes of one factor each, for one peril.
Prints the total premium.
"""
import json
import sys

import numpy
import pandas

PURE_STEPS = {"STEP_KIND_BALANCE", "STEP_KIND_LARGE_LOSSES", "STEP_KIND_FREQUENCY_TREND"}


def effect(book: pandas.DataFrame, rated: dict, coefficients: numpy.ndarray) -> numpy.ndarray:
    """What one factor adds to a component's linear predictor."""
    factor = rated["factor"]
    values = book[factor["column"]]
    if factor.get("breaks"):
        return coefficients[numpy.digitize(values, factor["breaks"])]
    if rated.get("levels"):
        return values.map(dict(zip(rated["levels"], coefficients))).to_numpy()
    return coefficients[0] * (numpy.log(values) if factor["transform"] == "TRANSFORM_LOG" else values).to_numpy()


def rate(book: pandas.DataFrame, factors: dict, component: dict) -> numpy.ndarray:
    terms = component["terms"]
    effects = (effect(book, factors[term["factors"][0]], numpy.array(term["table"]["coefficients"])) for term in terms)
    return numpy.exp(component["intercept"] + sum(effects))


def multipliers(steps: list) -> tuple[float, float]:
    """From the fitted cost to the pure premium, and to the premium."""
    pure = numpy.prod([1 + step["rate"] for step in steps if step["kind"] in PURE_STEPS])
    others = {step["kind"]: step["rate"] for step in steps if step["kind"] not in PURE_STEPS}
    tax = others.pop("STEP_KIND_TAX", 0)
    return pure, pure * (1 + sum(others.values())) * (1 + tax)


def main(result: str, policies: str, prices: str) -> None:
    with open(result, encoding="utf-8") as file:
        tariff = json.load(file)["tariff"]["loaded"]["tariff"]
    factors = {rated["factor"]["column"]: rated for rated in tariff["rating"]["factors"]}
    book = pandas.read_csv(policies)
    frequency, severity = (rate(book, factors, component) for component in tariff["rating"]["perils"][0]["components"])
    pure, loaded = (frequency * severity * multiplier for multiplier in multipliers(tariff["loadings"][0]["steps"]))
    years = book["Exposure"]
    table = pandas.DataFrame({
        "id": book["IDpol"], "exposure": years, "pure_premium": pure * years, "premium": loaded * years,
        "annual_pure_premium": pure, "annual_premium": loaded, "warnings": "", "refusal": "",
        "expected_claims": frequency * years,
    })
    table.to_csv(prices, index=False)
    print(table["premium"].sum())


if __name__ == "__main__":
    main(*sys.argv[1:])
