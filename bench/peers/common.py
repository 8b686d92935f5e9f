"""What the comparisons with other libraries share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import psycopg
from numpy.typing import NDArray

Array = NDArray[Any]


class Database:
    """The server that the PG variables name, with bench/harness.sql loaded."""

    def __init__(self) -> None:
        self.connection = psycopg.connect(autocommit=True)

    def run(self, statement: str, *params: object) -> None:
        self.connection.execute(statement, params or None)

    def column(self, query: str, *params: object) -> list[Any]:
        return [row[0] for row in self.connection.execute(query, params or None)]

    def picks(self, query: str, k: int, assignment: str) -> list[int]:
        """The column "id" of the picks.  The assignment is an SQL expression."""
        return self.column(
            "SELECT (answer ->> 'id')::integer"
            f" FROM diverse_topk(%s, %s, {assignment}) ORDER BY rank",
            query,
            k,
        )

    def record(
        self,
        workload: str,
        measured: float,
        baseline: float,
        target: float | None = None,
        unit: str = "",
    ) -> None:
        """Add a row to the report that bench/run prints."""
        self.run(
            "SELECT bench.record(%s, %s, %s, %s, %s)",
            workload,
            float(measured),
            float(baseline),
            target,
            unit,
        )


def mean_distance(points: Array, picks: Sequence[int]) -> float:
    """From each point to the nearest pick."""
    distances = [np.linalg.norm(points - points[pick], axis=1) for pick in picks]
    return float(np.min(distances, axis=0).mean())
