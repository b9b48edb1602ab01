"""The α-fair k-center problem (Definitions 1-4)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, TypeVar, cast

from numpy.typing import ArrayLike

from fairlib.core.fair_optimum import AlphaInstance
from fairlib.core.radii import exact_radii
from fairlib.core.types import Vector

Step = TypeVar("Step", bound=Callable[..., Any])


@dataclass(frozen=True, eq=False, kw_only=True)
class KCenterInstance(AlphaInstance):
    """Minimize the largest distance, with a center within α fair radii of every point.

    Weights count people: they shape the fair radii, and every point is served whatever its
    weight.
    """

    p: float = math.inf

    def __post_init__(self) -> None:
        super().__post_init__()
        if not math.isinf(self.p):
            raise ValueError(f"k-center has p=inf, not {self.p:g}. See fairlib.papers.individual.")

    def fair_radii(self, points: ArrayLike | None = None) -> Vector:
        """Compute r_k for these points, or for all. Each takes n distances."""
        return exact_radii(self.space, self.k, self.weights, points)


def counted(step: Step) -> Step:
    """Let the trace of a step say, as `evaluations`, how many distances the step asked for."""

    @wraps(step)
    def counting(instance: KCenterInstance, *args: Any, **options: Any) -> Any:
        start = instance.space.evaluations
        trace = step(instance, *args, **options)
        return replace(trace, evaluations=instance.space.evaluations - start)

    return cast(Step, counting)
