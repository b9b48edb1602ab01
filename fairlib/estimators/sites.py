"""Candidate centers that are not the rows: given by coordinates, or by a table of costs."""

import copy
from typing import Any, Self

import numpy as np

from fairlib.core import metrics
from fairlib.core.errors import InfeasibleError
from fairlib.core.space import Space, dense
from fairlib.core.types import Indices, Matrix, Vector
from fairlib.core.validation import check_indices

_LANDMARKS = 16


class SiteSpace(Space):
    """Measures from rows to sites: wherever a `Space` takes columns or centers, they are sites.

    Attributes:
        among: the rows' own space. A table of costs has none, so there it is a stand-in that
            only tells which rows are alike, and `is_metric` is False.
        places: the sites' coordinates, if they have any; otherwise there is a `table`.
        rows: for a precomputed matrix, the row that each site is.
        longest: if some pairs cannot be served, the greatest cost of any other. The table
            holds a far greater number for those pairs, since the loops take no infinity.
    """

    def __init__(self, among: Space, places: Matrix | None, table: Matrix | None = None) -> None:
        self._n, self.among, self.places, self.table = len(among), among, places, table
        self.points, self.metric, self.is_metric = among.points, among.metric, among.is_metric
        self.rows: Indices | None = None
        self.longest: float | None = None

    @classmethod
    def from_sites(cls, rows: Space, sites: Any) -> Self:
        """Take the sites' coordinates, or a flat list of the rows that are sites."""
        if isinstance(rows, SiteSpace):
            raise ValueError("With metric='costs', X's columns are the sites. Leave sites out.")
        if np.ndim(sites) != 1:
            cure = "Give a list of row numbers, or for a table of rows × sites use metric='costs'."
            return cls(rows, check_places(sites, rows, "sites", cure))
        chosen = check_indices(sites, len(rows), "A flat list of sites")
        if rows.points is not None:
            return cls(rows, rows.points[chosen])
        space = cls(rows, None, rows.between(None, chosen))
        space.rows = chosen
        return space

    @classmethod
    def from_costs(cls, costs: Matrix, p: float) -> Self:
        """Take a table of rows × sites, in which infinity means "cannot be served from here"."""
        possible = np.isfinite(check_costs(costs))
        for row in np.flatnonzero(~possible.any(axis=1))[:1]:
            raise InfeasibleError(
                f"No site can serve row {row}: all its costs are infinite. Add a site for it, "
                "or leave the row out."
            )
        longest = float(costs.max(where=possible, initial=0)) or 1.0
        table = np.where(possible, costs, longest * max(2, (1e3 * len(costs)) ** (1 / p)))
        landmarks = table[:, :: -(-table.shape[1] // _LANDMARKS)]
        space = cls(Space.from_points(np.minimum(landmarks, longest)), None, table)
        space.points, space.metric, space.is_metric = None, "costs", False
        space.longest = None if possible.all() else longest
        return space

    def between(self, rows: Any = None, columns: Any = None) -> Matrix:
        """Return the distances from `rows` to the sites `columns`; None stands for all."""
        a, b = self._select(rows)[0], self._select(columns)[0]
        if self.table is None:
            assert self.points is not None and self.places is not None
            return metrics.pairwise(self.points[a], self.places[b], self.metric)
        if rows is None or columns is None:
            return self.table[a, b].copy()
        return self.table[np.ix_(a, b)]

    def row(self, point: int) -> Vector:
        """Return the distances from all rows to one site."""
        return self.between(None, [point])[:, 0]

    def take(self, indices: Any) -> Self:
        """Return the space of the given rows, with all the sites."""
        part = copy.copy(self)
        part._n, part.among = len(indices), self.among.take(indices)
        part.points = None if self.points is None else part.among.points
        part.table = None if self.table is None else self.table[indices]
        return part


def check_places(places: Any, space: Space, name: str, otherwise: str) -> Matrix:
    """Return coordinates like the space's own. If it has none, say what to do `otherwise`."""
    if space.points is None:
        raise ValueError(f"A precomputed matrix has no coordinates for {name}. {otherwise}")
    try:
        rows = metrics.check_points(dense(places), space.metric).copy()
    except ValueError as error:
        raise ValueError(f"In {name}: {error}") from None
    if rows.shape[1] != space.points.shape[1]:
        raise ValueError(
            f"{name} has {rows.shape[1]} columns, but X has {space.points.shape[1]} columns. "
            "Give a row for each, in the coordinates of X."
        )
    return rows


def check_costs(costs: Matrix) -> Matrix:
    """Refuse a table of costs with a missing or negative entry."""
    if costs.ndim != 2 or not costs.size:
        raise ValueError(f"X has shape {costs.shape}. With metric='costs', give rows × sites.")
    for row, site in np.argwhere(~(costs >= 0))[:1]:
        what = "NaN" if np.isnan(costs[row, site]) else "Negative values"
        raise ValueError(
            f"{what} in data: the cost of row {row} at site {site} is {costs[row, site]:g}. "
            "Use 0 or more, or infinity where the site cannot serve the row."
        )
    return costs
