"""Re-ranking a vector search: voldiv against pyversity's MMR and DPP.

Each method picks 10 of the 200 texts nearest to a query, and has a knob that
trades relevance for variety.  Relevance is the picks' mean similarity to the
query, as a share of that of the plain top 10.  Variety is the number of source
packages and of tags that they cover, which no method sees.  The knob is swept,
and the methods are compared where their relevance is equal.
"""

import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from pyversity import diversify

from common import Array, Database
from corpus import Package, embed, share_of, tagged_packages

K = 10
CANDIDATES = 200
QUERIES = 100
SHARES = 5  # of the packages: one is searched, and the queries are from another
RELEVANCES = (0.98, 0.95, 0.90)

# Each with {} for its knob, and the values of that.
GAUSSIAN = "vol_gaussian('{{embedding}}', %s, unit => true)"
SCORE = " + {} * vol_score('similarity')"
ASSIGNMENTS = {
    "gaussian 0.35 + score": (GAUSSIAN % 0.35 + SCORE, np.geomspace(0.5, 8, 5)),
    "gaussian 0.5 + score": (GAUSSIAN % 0.5 + SCORE, np.geomspace(0.5, 8, 5)),
    "gaussian 1 + score": (GAUSSIAN % 1 + SCORE, np.geomspace(0.25, 4, 5)),
    "gaussian 0.5 + order": (
        GAUSSIAN % 0.5 + " + {} * vol_order()",
        np.geomspace(0.25, 4, 5),
    ),
    "spread + score": (
        "vol_spread('{{embedding}}')" + SCORE,
        np.geomspace(0.125, 4, 6),
    ),
    "facility + score": (
        "vol_facility('{{embedding}}')" + SCORE,
        np.geomspace(0.016, 0.256, 5),
    ),
}


@dataclass(frozen=True)
class Search:
    """The candidates for one query, nearest first."""

    number: int
    packages: list[Package]
    vectors: Array
    similarities: Array


Method = Callable[[Search, float], list[int]]


def make_searches(packages: list[Package]) -> list[Search]:
    texts = [package for package in packages if share_of(package, SHARES) == 0]
    others = [package for package in packages if share_of(package, SHARES) == 1]
    vectors = embed(texts)
    queries = embed(others[:: len(others) // QUERIES][:QUERIES])

    searches = []
    for number, query in enumerate(queries):
        similarities = vectors @ query
        nearest = np.argsort(-similarities, kind="stable")[:CANDIDATES]
        searches.append(
            Search(
                number,
                [texts[row] for row in nearest],
                vectors[nearest],
                similarities[nearest].clip(0),
            )
        )
    return searches


def load(database: Database, searches: list[Search]) -> None:
    database.run(
        "CREATE TEMP TABLE candidates (search integer, id integer,"
        " similarity float8, embedding real[], PRIMARY KEY (search, id))"
    )
    with database.connection.cursor().copy(
        "COPY candidates FROM STDIN (FORMAT binary)"
    ) as copy:
        copy.set_types(["int4", "int4", "float8", "float4[]"])
        for search in searches:
            for row, vector in enumerate(search.vectors):
                similarity = float(search.similarities[row])
                copy.write_row((search.number, row, similarity, vector.tolist()))
    database.run("ANALYZE candidates")


def by_voldiv(
    database: Database, assignment: str, search: Search, knob: float
) -> list[int]:
    query = f"SELECT * FROM candidates WHERE search = {search.number} ORDER BY id"
    return database.picks(query, K, assignment.format(knob))


def by_pyversity(strategy: str, search: Search, knob: float) -> list[int]:
    result = diversify(search.vectors, search.similarities, K, strategy, knob)
    return [int(row) for row in result.indices]


def judge(searches: list[Search], method: Method, knob: float) -> Array:
    """The mean relevance, number of sources and number of tags."""
    rows = []
    for search in searches:
        picks = method(search, knob)
        packages = [search.packages[pick] for pick in picks]
        rows.append(
            (
                search.similarities[picks].mean() / search.similarities[:K].mean(),
                len({package.source for package in packages}),
                len({tag for package in packages for tag in package.tags}),
            )
        )
    return np.asarray(np.mean(rows, axis=0))


def report(name: str, curve: Array) -> None:
    """Print the knob, sources and tags of a curve at each relevance."""
    curve = curve[np.argsort(curve[:, 1])]
    cells = []
    for relevance in RELEVANCES:
        knob, _, sources, tags = (
            np.interp(relevance, curve[:, 1], column) for column in curve.T
        )
        is_reached = curve[0, 1] <= relevance <= curve[-1, 1]
        cells.append(f"{sources:7.2f} {tags:5.1f} {knob:7.3f}" if is_reached else "-")
    print(f"{name:22}", *(f"{cell:>22}" for cell in cells), flush=True)


def main() -> None:
    packages = tagged_packages() if shutil.which("apt-cache") else []
    if len(packages) < SHARES * 10 * CANDIDATES:
        print("skipped: re-ranking needs Debian's package lists", file=sys.stderr)
        return
    searches = make_searches(packages)
    database = Database()
    load(database, searches)

    methods: dict[str, tuple[Method, Array]] = {
        "MMR": (partial(by_pyversity, "mmr"), np.linspace(0, 0.9, 19)),
        "DPP": (partial(by_pyversity, "dpp"), np.linspace(0, 1, 41)),
    }
    for name, (assignment, knobs) in ASSIGNMENTS.items():
        methods[name] = (partial(by_voldiv, database, assignment), knobs)

    _, sources, tags = judge(searches, lambda _search, _knob: list(range(K)), 0)
    print(f"The plain top {K} cover {sources:.2f} sources and {tags:.1f} tags.")
    print(f"{'relevance':22}", *(f"{relevance:>22.0%}" for relevance in RELEVANCES))
    print(f"{'':22}", *(f"{'sources  tags    knob':>22}" for _ in RELEVANCES))
    for name, (method, knobs) in methods.items():
        rows = [(knob, *judge(searches, method, float(knob))) for knob in knobs]
        report(name, np.array(rows))


if __name__ == "__main__":
    main()
