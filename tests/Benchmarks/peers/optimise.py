"""The frontier of margin against retention, in NumPy. Usage: optimise.py BOOK SLOPE RUNS

BOOK holds four columns of doubles: the previous premium, the offer, the cost and the log odds of a lapse. Every policy
starts at its best margin, and the steps down the grid are taken from the cheapest. With a slope above 1 a policy's steps
grow dearer as they go, so no hull is needed. Prints the best time in seconds, and then the margins.
"""
import sys
import time

import numpy

GRID = numpy.linspace(1.1, 0.9, 21)
POINTS = 20
ROUNDING = 1e-12


def frontier(book: numpy.ndarray, slope: float) -> numpy.ndarray:
    previous, offered, cost, log_odds = book
    odds = numpy.exp(log_odds + slope * numpy.log(offered / previous))
    kept = 1 / (1 + numpy.outer(odds, GRID**slope))
    margin = (numpy.outer(offered, GRID) - cost[:, None]) * kept

    gains = numpy.diff(kept, axis=1)
    losses = -numpy.diff(margin, axis=1)
    is_free = losses <= 0
    first_kept = kept[:, 0].sum() + gains[is_free].sum()
    first_margin = margin[:, 0].sum() - losses[is_free].sum()

    gains, losses = gains[~is_free], losses[~is_free]
    order = numpy.argsort(losses / gains)
    gained = numpy.concatenate([[0], numpy.cumsum(gains[order])])
    lost = numpy.concatenate([[0], numpy.cumsum(losses[order])])
    floors = numpy.linspace(first_kept, first_kept + gained[-1], POINTS) * (1 - ROUNDING)
    return first_margin - lost[numpy.searchsorted(gained, floors - first_kept)]


def main(path: str, slope: str, runs: str) -> None:
    book = numpy.fromfile(path).reshape(4, -1)
    seconds = []
    for _ in range(int(runs)):
        start = time.perf_counter()
        margins = frontier(book, float(slope))
        seconds.append(time.perf_counter() - start)
    print(min(seconds), *margins)


if __name__ == "__main__":
    main(*sys.argv[1:])
