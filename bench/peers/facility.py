"""Facility location: voldiv against apricot and submodlib.

All three maximize the same function, of squared distances.  The libraries
start from an array in memory, and voldiv from a table.  Times are the best of
three, so apricot does not pay for its first compilation.
"""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from apricot import FacilityLocationSelection
from sklearn.metrics import pairwise_distances
from submodlib import FacilityLocationFunction

from common import Array, Database, mean_distance

K = 100
RUNS = 3

# By schema: the columns of the point, the same as an array, and the table.
TABLES = {
    "digits": ("pixels", "pixels", "digits.images"),
    "openflights": ("lon,lat", "ARRAY[lon, lat]", "openflights.airports"),
}


def by_apricot(points: Array) -> list[int]:
    selection = FacilityLocationSelection(K, metric="euclidean", optimizer="lazy")
    return [int(row) for row in selection.fit(points).ranking]


def by_submodlib(points: Array) -> list[int]:
    # Its own kernel is another function of distance, and slower to compute.
    squared = pairwise_distances(points, metric="euclidean", squared=True)
    function = FacilityLocationFunction(
        n=len(points), mode="dense", sijs=squared.max() - squared, separate_rep=False
    )
    picks = function.maximize(K, optimizer="LazyGreedy", show_progress=False)
    return [row for row, _gain in picks]


def timed(select: Callable[[], list[int]]) -> tuple[float, list[int]]:
    """The best time in milliseconds, and the picks."""
    times = []
    for _ in range(RUNS):
        started = time.perf_counter()
        picks = select()
        times.append(1000 * (time.perf_counter() - started))
    return min(times), picks


def compare(database: Database, columns: str, array: str, table: str) -> None:
    ids = database.column(f"SELECT id FROM {table} ORDER BY id")
    points = np.array(database.column(f"SELECT {array} FROM {table} ORDER BY id"))
    query = f"SELECT id, {columns} FROM {table}"
    assignment = f"vol_facility('{{{columns}}}')"

    our_time, our_ids = timed(partial(database.picks, query, K, assignment))
    ours = [ids.index(pick) for pick in our_ids]
    for name, select in (("apricot", by_apricot), ("submodlib", by_submodlib)):
        their_time, theirs = timed(partial(select, points))
        database.record(
            f"{table}, k = {K}, against {name}", our_time, their_time, 0.2, "ms"
        )
        for k in (20, 50, K):
            database.record(
                f"  mean distance to the nearest of {k} picks",
                mean_distance(points, ours[:k]),
                mean_distance(points, theirs[:k]),
                1.01,
            )


def main() -> None:
    database = Database()
    for schema, arguments in TABLES.items():
        if database.column("SELECT bench.has_data(%s)", schema)[0]:
            compare(database, *arguments)


if __name__ == "__main__":
    main()
