"""The five fair clustering problems of Bercea et al., as one kind of instance."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from fairlib.core.groups import encode_groups
from fairlib.core.instance import Instance, clustering_cost, one_per
from fairlib.core.space import Space
from fairlib.core.types import Indices, Mask, Matrix, Vector
from fairlib.core.validation import check_amounts, check_finite, check_indices
from fairlib.papers.essential.shares import Shares, share_bounds

OBJECTIVES = ("k-center", "k-supplier", "facility location", "k-median", "k-means")


@dataclass(frozen=True, eq=False, kw_only=True)
class EssentialInstance(Instance):
    """Open centers and assign the clients, so that every cluster keeps each color's shares.

    Attributes:
        groups: each client's color; one color by default.
        shares: {color: (low, high)}, where a color left out is free. None asks for exactly
            the overall ratios.
        opening_costs: one per site. They pose facility location: p = 1, and k is the number
            of sites.
        given: for each site, whether it is one of the centers that `solve` is to start from.

    Raises:
        InfeasibleError: if the shares cannot be met.
    """

    groups: Any = one_per("client", "label")
    shares: Shares | None = None
    opening_costs: Vector | None = one_per("site", "amount")
    given: Mask | None = one_per("site", "label")

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.weights != 1).any():
            raise ValueError(
                "Essential fairness counts whole points, so every weight must be 1. "
                "Repeat a point to give it more weight."
            )
        names, colors = encode_groups(self.groups, len(self.clients))
        self._set(groups=np.fromiter(names, dtype=object)[colors])
        lower, upper = self.bounds
        if self.shares is not None:
            self._set(shares={name: tuple(map(float, pair)) for name, pair in self.shares.items()})
        lower.flags.writeable = upper.flags.writeable = False
        if self.opening_costs is not None:
            self._check_opening_costs(self.opening_costs)
        if self.given is not None:
            given = np.asarray(self.given)
            if given.shape != self.sites.shape or given.dtype != bool:
                raise ValueError(f"given must be {len(self.sites)} times true or false, by site.")
            self._set(given=given)
            self.check_centers(np.flatnonzero(given))

    def _check_opening_costs(self, costs: ArrayLike) -> None:
        n_sites = len(self.sites)
        self._set(opening_costs=check_amounts(costs, n_sites, "opening_costs"))
        if self.p != 1 or self.k != n_sites or self.prices.ndim != 1:
            raise ValueError(
                "Facility location adds up distances and has no limit on the centers. "
                f"Pass p=1, k={n_sites} and one opening cost per site."
            )

    @cached_property
    def _encoded(self) -> tuple[list[Any], Indices]:
        return encode_groups(self.groups, len(self.clients))

    @property
    def names(self) -> list[Any]:
        """The colors, sorted."""
        return self._encoded[0]

    @property
    def colors(self) -> Indices:
        """Each client's color, as a position in `names`."""
        return self._encoded[1]

    @cached_property
    def bounds(self) -> tuple[Vector, Vector]:
        """Each color's least and greatest share of a cluster."""
        return share_bounds(self.names, np.bincount(self.colors), self.shares)

    @property
    def exact_ratios(self) -> bool:
        """Whether the shares force the overall ratios, as they do if a bound is the average."""
        overall = np.bincount(self.colors) / len(self.colors)
        tight = np.isclose(self.bounds, overall, rtol=1e-12, atol=0).any(axis=0)
        return bool((~tight).sum() <= 1)

    @property
    def fairlet(self) -> Indices:
        """The fewest points of each color that have the overall ratios."""
        sizes = np.bincount(self.colors)
        return sizes // np.gcd.reduce(sizes)

    @property
    def prices(self) -> Vector:
        """The opening costs, zero if there are none."""
        return np.zeros(len(self.sites)) if self.opening_costs is None else self.opening_costs

    @property
    def bottleneck(self) -> bool:
        """Whether the cost is the largest distance."""
        return math.isinf(self.p)

    @property
    def objective(self) -> str:
        """One of `OBJECTIVES`, or "k-clustering" for an exponent that the paper does not name."""
        if self.bottleneck:
            return "k-center" if set(self.clients) == set(self.sites) else "k-supplier"
        if self.opening_costs is not None:
            return "facility location"
        return {1: "k-median", 2: "k-means"}.get(self.p, "k-clustering")  # type: ignore[call-overload]

    def check_centers(self, centers: ArrayLike) -> Indices:
        """Return from 1 to k distinct positions in `sites`."""
        if np.ndim(centers) == 2:
            raise ValueError(
                "centers must be positions in the sites. For coordinates, such as "
                "scikit-learn's cluster_centers_, use instance.with_centers(coordinates)."
            )
        chosen = check_indices(centers, len(self.sites), "centers")
        if len(chosen) > self.k:
            raise ValueError(f"There are {len(chosen)} centers, but k={self.k}. Raise k.")
        return chosen

    def with_centers(self, coordinates: ArrayLike) -> Self:
        """Return the instance with new sites at these coordinates, as its given centers."""
        points, new = self.space.points, check_finite(coordinates, "coordinates")
        if points is None or self.opening_costs is not None:
            raise ValueError("New sites need coordinates and no opening costs. Use `given`.")
        if new.ndim != 2 or new.shape[1] != points.shape[1]:
            raise ValueError(f"coordinates has shape {new.shape}, not (k, {points.shape[1]}).")
        sites = np.append(self.sites, len(points) + np.arange(len(new)))
        space = Space.from_points(np.vstack([points, new]), self.space.metric)
        return self.replace(space=space, sites=sites, given=sites >= len(points))

    def distances_to(self, centers: Indices) -> Matrix:
        """Return the clients × centers table, without building the one for all sites."""
        return self.space.between(self.clients, self.sites[centers])

    def cost(self, centers: Any, labels: Indices | None = None) -> float:
        """Return the cost of an assignment; without labels, of that to the nearest center.

        Every center's opening cost is paid, even if its cluster is empty.
        """
        table = self.distances_to(centers)
        served = table.min(axis=1) if labels is None else table[np.arange(len(table)), labels]
        return clustering_cost(served, self.weights, self.p) + float(self.prices[centers].sum())

    def fractional_cost(self, centers: Indices, x: Matrix) -> float:
        """Return the cost of the assignment x, clients × centers, with these centers open."""
        paid = clustering_cost(self.distances_to(centers).ravel(), x.ravel(), self.p)
        return paid + float(self.prices[centers].sum())
