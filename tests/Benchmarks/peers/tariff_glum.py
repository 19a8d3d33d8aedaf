"""The French tariff as a user of polars and glum would fit it. Usage: tariff_glum.py DATA_FOLDER REPEATS

Prints the shortest time of the frequency fit alone, in seconds, and its deviance.
"""
import sys
import timeit

import glum
import numpy
import polars

LEVELS = ["Area", "VehBrand", "VehGas", "Region"]
BANDS = {"VehPower": [5, 6, 7, 8, 9], "VehAge": [1, 11], "DrivAge": [21, 26, 31, 41, 51, 71]}
UNPENALISED = {"alpha": 0, "drop_first": True}


def design(book: polars.DataFrame) -> polars.DataFrame:
    """Categorical columns, which glum fits without dummies, beside the two numeric terms."""
    levels = [polars.col(name).cast(polars.Enum(book[name].unique().sort())) for name in LEVELS]
    bands = [polars.col(name).cut(bounds, left_closed=True) for name, bounds in BANDS.items()]
    return book.select(levels + bands + [polars.col("BonusMalus") / 100, polars.col("Density").log()])


def main(folder: str, repeats: int) -> None:
    # Some ids are written as 1e+05.
    ids = {"IDpol": polars.Float64}
    book = polars.read_csv(f"{folder}/freMTPL2freq.csv.gz", schema_overrides=ids)
    rows = book.select("IDpol").with_row_index("policy")
    losses = polars.read_csv(f"{folder}/freMTPL2sev.csv.gz", schema_overrides=ids).join(rows, on="IDpol")
    policy = losses["policy"].to_numpy()
    claims = numpy.bincount(policy, minlength=book.height)
    years = book["Exposure"].to_numpy()
    matrix = design(book)

    frequency = glum.GeneralizedLinearRegressor(family="poisson", gradient_tol=1e-8, **UNPENALISED)
    times = timeit.repeat(lambda: frequency.fit(matrix, claims / years, sample_weight=years), number=1, repeat=repeats)
    capped = losses["ClaimAmount"].clip(upper_bound=100_000).to_numpy()
    glum.GeneralizedLinearRegressor(family="gamma", **UNPENALISED).fit(matrix[policy], capped)

    fitted = years * frequency.predict(matrix)
    half_deviances = claims * numpy.log(claims.clip(min=1) / fitted) + fitted - claims
    print(min(times), 2 * half_deviances.sum())


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
