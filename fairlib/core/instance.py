"""What every problem is posed on. Each paper adds its own fields."""

import dataclasses
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from fairlib.core.space import Space
from fairlib.core.types import Indices, Matrix, Vector
from fairlib.core.validation import check_indices, check_k, check_p, check_weights

_ALL: Any = None


def one_per(
    role: Literal["client", "site"],
    holds: Literal["amount", "label", "matroid", "object"],
    *,
    encode: Callable[[Any], Any] | None = None,
    decode: Callable[[Any], Any] | None = None,
) -> Any:
    """Declare a field with one entry per client or site, along its last axis.

    Saving, searching and shrinking read this. An "object" of your own needs a method
    `take(positions)`, and `encode` and `decode` to and from plain JSON values.
    """
    metadata = {"role": role, "holds": holds, "encode": encode, "decode": decode}
    return dataclasses.field(default=None, metadata=metadata)


@dataclass(frozen=True, eq=False)
class Instance:
    """Serve weighted clients from at most k sites, at a cost of Σ weight · distance^p.

    Attributes:
        space: the points; a table of coordinates is taken as Euclidean.
        k: how many centers may open.
        p: the exponent; `math.inf` asks for the largest distance.
        weights: one per client; all 1 by default.
        clients: the points to be served; all by default.
        sites: the points that may become centers; all by default. Centers are always given
            as positions in `sites`.
    """

    space: Space
    k: int
    _: KW_ONLY
    p: float = 1.0
    weights: Vector = one_per("client", "amount")
    clients: Indices = _ALL
    sites: Indices = _ALL

    def __post_init__(self) -> None:
        if not isinstance(self.space, Space):
            self._set(space=Space.from_points(self.space))
        clients = check_indices(self.clients, len(self.space), "clients")
        sites = check_indices(self.sites, len(self.space), "sites")
        self._set(clients=clients, sites=sites, k=check_k(self.k, len(sites)), p=check_p(self.p))
        self._set(weights=check_weights(self.weights, len(clients)))

    def _set(self, **values: Any) -> None:
        """Store checked values; for `__post_init__` alone."""
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _require_all_points(self) -> None:
        """Refuse sites apart from clients, for the papers that have none."""
        every = np.arange(len(self.space))
        if not (np.array_equal(self.clients, every) and np.array_equal(self.sites, every)):
            raise ValueError(
                "In this problem every point is both a client and a site. "
                "Leave out `clients` and `sites`."
            )

    @cached_property
    def distances(self) -> Matrix:
        """The clients × sites table, built when first used."""
        return self.space.between(self.clients, self.sites)

    def served(self, centers: ArrayLike) -> Vector:
        """Return each client's distance to the nearest of the centers."""
        return self.space.nearest(self.sites[np.asarray(centers)], self.clients)[1]

    def cost(self, centers: ArrayLike) -> float:
        """Return the `clustering_cost` of serving each client from the nearest of the centers."""
        return clustering_cost(self.served(centers), self.weights, self.p)

    def replace(self, **changes: Any) -> Self:
        """Return a copy with other values, checked like a new instance."""
        return dataclasses.replace(self, **changes)

    def take(self, points: ArrayLike) -> Self:
        """Return the instance on the given points alone. A point may be taken twice."""
        chosen = np.asarray(points, dtype=np.intp)
        changes: dict[str, Any] = {"space": self.space.take(chosen)}
        kept = {}
        for role, members in (("client", self.clients), ("site", self.sites)):
            position = np.full(len(self.space), -1)
            position[members] = np.arange(len(members))
            changes[f"{role}s"] = np.flatnonzero(position[chosen] >= 0)
            kept[role] = position[chosen][position[chosen] >= 0]
        for field in dataclasses.fields(self):
            value = getattr(self, field.name)
            if "role" in field.metadata and value is not None:
                keep = kept[field.metadata["role"]]
                is_array = isinstance(value, np.ndarray)
                changes[field.name] = value[..., keep] if is_array else value.take(keep)
        return self.replace(**changes, k=min(self.k, max(1, len(kept["site"]))))


def clustering_cost(distances: Vector, weights: Vector | Matrix, p: float) -> float:
    """Return Σ weight · distance^p, or for p = ∞ the largest distance that has weight.

    With one row of weights per group, this is the cost of the worst group.
    """
    if np.isinf(p):
        return float(distances[np.atleast_2d(weights).any(axis=0)].max(initial=0))
    return float(np.max(weights @ distances**p))
