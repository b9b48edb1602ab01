"""The work that `cluster` and `audit` share: fit, audit, compare with plain clustering, print."""

import argparse
import json
import re
import sys
import warnings
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

import fairlib
from fairlib.cli.data import Data
from fairlib.cli.options import BOUND_SECONDS, in_flags
from fairlib.core.errors import InfeasibleError
from fairlib.core.groups import encode_groups
from fairlib.core.metrics import check_metric
from fairlib.core.progress import countdown
from fairlib.core.validation import check_positive, check_weights
from fairlib.tables import check_target, write_file

if TYPE_CHECKING:
    from fairlib.auditing import Audit
    from fairlib.cli.outcome import Outcome

_ROWS_WORTH_PROGRESS = 4_000


def check_targets(options: argparse.Namespace, out: Path | None) -> None:
    """Refuse output files that would fail or do harm, before any work is done."""
    report = options.report
    if out and report and out.resolve() == report.resolve():
        raise ValueError("--out and --report name the same file. Give each its own.")
    for source in filter(None, (options.table, options.sites, options.costs)):
        for target in filter(None, (out, report)):
            check_target(target, source, table=target is out)
    if report and report.suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"The report is a web page. End its name in .html: {report}")


class Job:
    """One run on one table. While it is open, warnings are gathered to be shown as plain lines."""

    def __init__(
        self, options: argparse.Namespace, data: Data, limits: dict[str, Any], slow: bool = False
    ) -> None:
        self.options, self.data, self.limits = options, data, limits
        self.notes = list(data.notes)
        self.written: list[Path] = []
        self.verbose = not options.quiet and (slow or len(data.X) >= _ROWS_WORTH_PROGRESS)
        self._catcher = warnings.catch_warnings(record=True)

    def __enter__(self) -> Self:
        self._check_limits()
        from fairlib.estimators.kernels.compiler import NOTICE

        NOTICE.given |= self.options.quiet
        self._caught = self._catcher.__enter__()
        warnings.simplefilter("always", UserWarning)
        return self

    def __exit__(self, *error: Any) -> None:
        self._catcher.__exit__(*error)

    def fit(
        self, estimator: str, k: int, grouped: bool = True, given: Any = (), **settings: Any
    ) -> Any:
        """Fit one of fairlib's estimators. `given` adds to, or replaces, the data for `fit`."""
        data = self.data
        model = getattr(fairlib, estimator)(
            k,
            p=self.options.objective,
            random_state=self.options.seed,
            verbose=self.verbose and grouped,
            **{"metric": data.metric} | settings,
        )
        people = {"sensitive_features": data.groups if grouped else None, "X": data.measured}
        sites = data.siting if estimator == "FairClustering" else {}
        try:
            return model.fit(**people | sites | dict(given), sample_weight=data.weights)
        except InfeasibleError as error:  # which counts the used rows from 0, as no file does
            line = re.sub(r"(?<=\b[Rr]ow )\d+", lambda at: str(data.line(int(at[0]))), str(error))
            raise InfeasibleError(line) from None

    def audit(self, clustering: Any, **settings: Any) -> "Audit":
        """Measure a model or labels against the limits that were given."""
        from fairlib.auditing import audit

        if "radii" not in settings:  # else `compare` has said what is audited
            self._say("auditing")
        return audit(
            self.data.measured,
            clustering,
            sensitive_features=self.data.groups,
            sample_weight=self.data.weights,
            p=self.options.objective,
            metric=self.data.metric,
            random_state=self.options.seed,
            within=self.options.within,
            **self.data.siting | self.limits | settings,
        )

    def compare(self, found: "Audit", model: Any = None) -> "Outcome":
        """Set plain clustering beside the result, and bound the cost if that was asked for."""
        from sklearn.cluster import KMeans
        from sklearn.exceptions import ConvergenceWarning

        from fairlib.cli.outcome import Outcome

        self._say("clustering without fairness, to compare")
        if model is not None:  # which has said so itself, if the rows allow fewer clusters
            warnings.simplefilter("ignore", ConvergenceWarning)
        if found.clustering.positions is None:
            plain = KMeans(found.k, n_init=10, random_state=self.options.seed)
            plain.fit(self.data.X, sample_weight=self.data.weights)
        else:
            sited = self.data.sites or self.data.siting
            plain = self.fit("FairClustering" if sited else "FairRangeClustering", found.k, False)
        audit_plain = partial(self.audit, plain, radii=found, n_clusters=found.k)
        self._say("auditing the plain clustering")
        beside = audit_plain()

        seconds, bound = self.options.bound, None
        if seconds or (seconds is None and self.options.report):
            seconds = seconds or BOUND_SECONDS
            self._say(f"bounding the optimum, for up to {seconds:g} s")
            bounded = plain if model is None else model
            with countdown(seconds, "bounding", not (self.options.quiet or bounded.verbose)):
                if isinstance(bounded, KMeans):
                    bound = audit_plain(bound=seconds).lower_bound
                else:
                    bound = bounded.lower_bound(time_limit=seconds)
        return Outcome(self.options, self.data, found, beside, model, bound, self.notes)

    def finish(self, outcome: "Outcome") -> None:
        """Write the report, and print the result."""
        outcome.warnings.extend(
            dict.fromkeys(in_flags(w.message, self.options) for w in self._caught)
        )
        if self.options.report:
            from fairbook.display.report import page

            self._say("drawing the report")
            write_file(self.options.report, page(outcome).encode("utf-8", "backslashreplace"))
            self.written.append(self.options.report)
        files = list(map(str, self.written))
        if self.options.json:
            print(json.dumps({**outcome.to_dict(), "written": files}, indent=1, allow_nan=False))
        else:
            print(outcome, *([f"\nWrote {' and '.join(files)}."] if files else []), sep="\n")
        for warning in outcome.warnings:
            print(f"fairlib: warning: {warning}", file=sys.stderr)

    def _check_limits(self) -> None:
        """Refuse limits that cannot be met now, not in the audit after a long fit."""
        from fairlib.papers.essential.shares import allowed_shares
        from fairlib.papers.ranges.problem import quotas

        data, limits = self.data, self.limits
        check_metric(data.geometry)
        check_positive(limits.get("alpha", 1), "--alpha")
        names, codes = encode_groups(data.groups, len(data.X))
        sizes = np.bincount(codes, check_weights(data.weights, len(data.X), "--weights"))
        allowed_shares(names, sizes, limits.get("shares"), limits.get("tolerance", 0))
        k = len(set(data.extra[0])) if self.options.k is None else self.options.k
        if not 1 <= k <= len(data.X):
            raise ValueError(f"-k must be from 1 to the {len(data.X):,} rows used, not {k}.")
        if data.sites:
            count = len(data.sites.names)
            if k > count:
                raise ValueError(f"-k is {k}, but there are only {count} sites. Lower it.")
            names, codes = encode_groups(data.sites.groups, count)
        if data.open is not None and len(data.open) > k:
            raise ValueError(
                f"{len(data.open)} centers are open already, which count toward -k {k}. Raise it."
            )
        quotas(names, np.bincount(codes), limits.get("ranges"), k)

    def _say(self, message: str) -> None:
        if self.verbose:
            print(f"{message} ...", file=sys.stderr)
