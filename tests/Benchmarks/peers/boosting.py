"""The French claim frequency by boosted trees with two-way interactions. Usage: boosting.py DATA_FOLDER OUTPUT_FOLDER

Splits the policies as Wüthrich and Merz do, and writes the two parts as learn.csv and test.csv, so that both sides see the same rows.
Prints the time of the fit alone, in seconds, and 100 times the mean Poisson deviance of a held-out row.
"""
import sys
import timeit

import pandas
from sklearn import ensemble, metrics

CATEGORIES = ["VehBrand", "VehGas", "Region"]
QUANTITIES = ["VehPower", "VehAge", "DrivAge", "BonusMalus", "Density"]
MOST_CLAIMS = 5


def cleaned_book(folder: str) -> pandas.DataFrame:
    """Claims are counted in the claims file, and no exposure passes a year."""
    book = pandas.read_csv(f"{folder}/freMTPL2freq.csv.gz", index_col="IDpol")
    losses = pandas.read_csv(f"{folder}/freMTPL2sev.csv.gz", dtype={"IDpol": float})
    totals = losses.groupby("IDpol")["ClaimAmount"].agg(Claims="count", Cost="sum")
    book = book.join(totals.reindex(book.index, fill_value=0))
    book["Exposure"] = book["Exposure"].clip(upper=1)
    return book.loc[book["Claims"] <= MOST_CLAIMS, ["Exposure", "Claims", "Cost", *CATEGORIES, *QUANTITIES]]


def main(folder: str, output: str) -> None:
    book = cleaned_book(folder)
    is_test = book.index.isin(pandas.read_csv(f"{folder}/freMTPL2-test-ids.csv.gz")["IDpol"])
    learn, test = book[~is_test], book[is_test]
    learn.to_csv(f"{output}/learn.csv", index=False)
    test.to_csv(f"{output}/test.csv", index=False)

    codes = {name: pandas.factorize(book[name], sort=True)[0] for name in CATEGORIES}
    matrix = book.assign(**codes)[CATEGORIES + QUANTITIES].to_numpy()
    trees = ensemble.HistGradientBoostingRegressor(
        loss="poisson",
        interaction_cst="pairwise",
        categorical_features=list(range(len(CATEGORIES))),
        learning_rate=0.05,
        min_samples_leaf=200,
        max_iter=1500,
        early_stopping=True,
        n_iter_no_change=30,
        random_state=0,
    )
    rows, years = matrix[~is_test], learn["Exposure"]
    seconds = timeit.timeit(lambda: trees.fit(rows, learn["Claims"] / years, sample_weight=years), number=1)
    expected = test["Exposure"] * trees.predict(matrix[is_test])
    print(seconds, 100 * metrics.mean_poisson_deviance(test["Claims"], expected))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
