"""Prices a book as a polars user would. Usage: book_polars.py RESULT_JSON POLICIES_CSV PRICES_CSV

Like book.py, it knows only the kinds of term that the French tariff has. Prints the total premium.
"""
import json
import math
import sys

import polars

PURE_STEPS = ("STEP_KIND_BALANCE", "STEP_KIND_LARGE_LOSSES", "STEP_KIND_FREQUENCY_TREND")


def term_of(rated: dict, coefficients: list[float]) -> polars.Expr:
    """What one factor adds to a component's linear predictor."""
    factor = rated["factor"]
    cells = polars.col(factor["column"])
    if factor.get("breaks"):
        band = polars.sum_horizontal([cells >= bound for bound in factor["breaks"]])
        return polars.lit(polars.Series(coefficients, dtype=polars.Float64)).gather(band)
    if rated.get("levels"):
        return cells.replace_strict(dict(zip(rated["levels"], coefficients)), return_dtype=polars.Float64)
    number = cells.log() if factor["transform"] == "TRANSFORM_LOG" else cells
    return number * coefficients[0]


def rate_of(component: dict, factors: dict) -> polars.Expr:
    terms = [term_of(factors[term["factors"][0]], term["table"]["coefficients"]) for term in component["terms"]]
    return (polars.sum_horizontal(terms) + component["intercept"]).exp()


def main(result: str, policies: str, prices: str) -> None:
    with open(result, encoding="utf-8") as file:
        tariff = json.load(file, parse_int=float)["tariff"]["loaded"]["tariff"]
    factors = {rated["factor"]["column"]: rated for rated in tariff["rating"]["factors"]}
    frequency, severity = (rate_of(component, factors) for component in tariff["rating"]["perils"][0]["components"])

    steps = {step["kind"]: step["rate"] for step in tariff["loadings"][0]["steps"]}
    to_pure = math.prod(1 + steps.pop(kind, 0) for kind in PURE_STEPS)
    with_tax = 1 + steps.pop("STEP_KIND_TAX", 0)
    pure = frequency * severity * to_pure
    loaded = pure * ((1 + sum(steps.values())) * with_tax)

    years = polars.col("Exposure")
    columns = {
        "id": polars.col("IDpol"), "exposure": years, "pure_premium": pure * years, "premium": loaded * years,
        "annual_pure_premium": pure, "annual_premium": loaded, "warnings": polars.lit(None),
        "refusal": polars.lit(None), "expected_claims": frequency * years,
    }
    table = polars.scan_csv(policies, schema_overrides={"IDpol": polars.String}).select(**columns).collect()
    table.write_csv(prices)
    print(table.get_column("premium").sum())


if __name__ == "__main__":
    main(*sys.argv[1:])
