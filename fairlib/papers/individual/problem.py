"""α-fair k-clustering (Definitions 3.1-3.3), and k-center in parts."""

import math
from dataclasses import dataclass

import numpy as np

from fairlib.core import lp
from fairlib.core.errors import InfeasibleError
from fairlib.core.fair_optimum import AlphaInstance, fair_solution_exists
from fairlib.core.instance import Instance, one_per
from fairlib.core.tolerance import within
from fairlib.core.types import Indices, Mask, Vector
from fairlib.core.validation import check_costs_fit

DECIDED_UP_TO = 200
"""Up to how many points `Run.fair_exists` asks an exact solver."""


@dataclass(frozen=True, eq=False, kw_only=True)
class IndividualInstance(AlphaInstance):
    """Minimize Σ weight · distance^p, with a center within α fair radii of every point.

    Weights count people: they shape the fair radii and multiply the cost. A point without
    weight still has its fair radius, and still counts in the largest distance, for p = ∞.
    The paper assumes α ≥ 1.
    """

    def check_size(self) -> None:
        """Refuse at once what is too large for the LP, for a table of distances, or for floats."""
        if math.isinf(self.p):
            _ = self.distances
        else:
            lp.check_size(len(self.space), len(self.space))
            check_costs_fit(self.distances, self.p)


def has_fair_solution(instance: IndividualInstance, radii: Vector, centers: Indices) -> bool | None:
    """Tell whether an α-fair solution exists, or return None if that is not known.

    The algorithm itself never needs to know. One exists if α ≥ 2 or if the centers at hand
    are α-fair. Otherwise the question is NP-hard, and it is put to an exact solver only
    for at most `DECIDED_UP_TO` points.
    """
    if instance.alpha >= 2 or within(instance.served(centers), instance.alpha * radii).all():
        return True
    small = len(instance.space) <= DECIDED_UP_TO
    return fair_solution_exists(instance, instance.alpha) if small else None


@dataclass(frozen=True, eq=False, kw_only=True)
class PartitionCenterInstance(Instance):
    """Minimize the largest distance with at most k centers, and at most so many from each part.

    Attributes:
        parts: the part of each point, numbered from 0.
        capacities: how many centers each part may hold.
    """

    p: float = math.inf
    parts: Indices = one_per("site", "label")
    capacities: Indices

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_all_points()
        if not math.isinf(self.p):
            raise ValueError(f"k-center has p=inf, not {self.p:g}. Leave out p.")
        parts, capacities = np.asarray(self.parts), np.asarray(self.capacities)
        if capacities.ndim != 1 or capacities.dtype.kind not in "iu" or (capacities < 0).any():
            raise ValueError("capacities must list one whole number, 0 or more, for each part.")
        numbered = parts.dtype.kind in "iu" and np.isin(parts, range(len(capacities))).all()
        if parts.shape != (len(self.space),) or not numbered:
            raise ValueError(
                f"parts must give each of the {len(self.space)} points a whole number from 0 to "
                f"{len(capacities) - 1}, its place in capacities."
            )
        if not capacities[parts].any():
            raise InfeasibleError("No point may be a center. Raise the capacity of some part.")
        self._set(parts=parts.astype(np.intp), capacities=capacities.astype(np.intp))

    @property
    def members(self) -> Mask:
        """Parts × points: which points belong to which part."""
        return self.parts == np.arange(len(self.capacities))[:, None]
