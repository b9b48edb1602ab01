"""Group labels, as users give them and as algorithms need them."""

import difflib
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from fairlib.core.types import Indices, Vector

EVERYONE = "all"


def encode_groups(labels: Any, n: int, name: str = "groups") -> tuple[list[Any], Indices]:
    """Return the distinct labels, sorted, and each point's position among them.

    Several columns give their intersections, labelled by tuples. Without labels, all points
    form one group.
    """
    if labels is None:
        return [EVERYONE], np.zeros(n, dtype=np.intp)
    array = np.asarray(labels, dtype=object)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim not in (1, 2) or len(array) != n:
        raise ValueError(f"{name} has shape {array.shape}. Give {n} labels, one per point.")
    rows = array.tolist() if array.ndim == 1 else list(map(tuple, array.tolist()))
    distinct = set(rows)
    for label in distinct:
        if any(map(_is_missing, label if isinstance(label, tuple) else [label])):
            row = next(i for i, other in enumerate(rows) if other is label)
            raise ValueError(
                f"{name} has a missing value in row {row}. "
                "Give such points a group of their own, or remove them."
            )
    try:
        names = sorted(distinct)
    except TypeError:
        names = sorted(distinct, key=repr)
    code = {label: i for i, label in enumerate(names)}
    plain = [label.item() if isinstance(label, np.generic) else label for label in names]
    return plain, np.fromiter(map(code.__getitem__, rows), dtype=np.intp, count=n)


def group_sums(codes: Indices, values: Vector, n_groups: int = 0) -> Vector:
    """Return the sum of the values in each group."""
    return np.asarray(np.bincount(codes, values, n_groups), dtype=np.float64)


def members_of(codes: Indices) -> list[Indices]:
    """List each group's points."""
    return np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])


def ranks_within(codes: Indices, order: Indices) -> Indices:
    """Return how many points of its own group come before each point in `order`."""
    grouped = order[np.argsort(codes[order], kind="stable")]
    ranks = np.empty(len(codes), dtype=np.intp)
    ranks[grouped] = np.arange(len(codes)) - np.searchsorted(codes[grouped], codes[grouped])
    return ranks


def check_known(keys: Iterable[Hashable], names: list[Any], name: str) -> None:
    """Refuse a constraint on a group that no point belongs to."""
    for key in keys:
        if key not in names:
            close = difflib.get_close_matches(repr(key), list(map(repr, names)), n=1)
            hint = f" Did you mean {close[0]}?" if close else ""
            shown = ", ".join(map(repr, names[:12])) + (", ..." if len(names) > 12 else "")
            raise ValueError(f"{name} names {key!r}, but the groups are {shown}.{hint}")


def _is_missing(label: Any) -> bool:
    try:
        return label is None or bool(label != label)
    except TypeError:  # pandas.NA refuses to be true or false
        return True
