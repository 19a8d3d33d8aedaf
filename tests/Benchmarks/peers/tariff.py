"""The French tariff as a scikit-learn user would fit it. Usage: tariff.py DATA_FOLDER REPEATS

Prints the shortest time of the frequency fit alone, in seconds, and its deviance.
"""
import sys
import timeit

import numpy
import pandas
from sklearn import linear_model, metrics
from threadpoolctl import threadpool_info

BANDS = {"VehPower": [5, 6, 7, 8, 9], "VehAge": [1, 11], "DrivAge": [21, 26, 31, 41, 51, 71]}
SOLVER = {"solver": "newton-cholesky", "alpha": 0, "tol": 1e-8}


def design(book: pandas.DataFrame) -> numpy.ndarray:
    """Dummies for the levels and bands, beside the two numeric terms."""
    banded = {name: numpy.digitize(book[name], bounds) for name, bounds in BANDS.items()}
    categories = book.filter(["Area", "VehBrand", "VehGas", "Region"]).assign(**banded).astype("category")
    numbers = [book["BonusMalus"] / 100, numpy.log(book["Density"])]
    return numpy.column_stack([pandas.get_dummies(categories, drop_first=True), *numbers])


def main(folder: str, repeats: int) -> None:
    if "openblas" not in {library["internal_api"] for library in threadpool_info()}:
        raise SystemExit("scikit-learn is several times slower without OpenBLAS: install libopenblas0-pthread")
    book = pandas.read_csv(f"{folder}/freMTPL2freq.csv.gz")
    losses = pandas.read_csv(f"{folder}/freMTPL2sev.csv.gz")
    losses["row"] = pandas.Index(book["IDpol"]).get_indexer(losses["IDpol"].astype(float))
    losses = losses[losses["row"] >= 0]
    claims, years, matrix = numpy.bincount(losses["row"], minlength=len(book)), book["Exposure"].to_numpy(), design(book)

    frequency = linear_model.PoissonRegressor(**SOLVER)
    times = timeit.repeat(lambda: frequency.fit(matrix, claims / years, sample_weight=years), number=1, repeat=repeats)
    linear_model.GammaRegressor(**SOLVER).fit(matrix[losses["row"]], losses["ClaimAmount"].clip(upper=100_000))
    print(min(times), metrics.mean_poisson_deviance(claims, years * frequency.predict(matrix)) * len(book))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
