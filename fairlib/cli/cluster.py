"""`fairlib cluster`: cluster a table fairly, and say what the fairness cost."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fairlib.cli.options import add_shared, count

if TYPE_CHECKING:
    from fairlib.auditing import Audit
    from fairlib.cli.data import Data
    from fairlib.cli.job import Job

# Each notion's estimator, and the limits that it keeps.
NOTIONS = {
    "individual": ("IndividuallyFairClustering", ["alpha"]),
    "ranges": ("FairRangeClustering", ["ranges"]),
    "social": ("SociallyFairClustering", []),
    "essential": ("EssentiallyFairClustering", ["shares", "tolerance"]),
}
_MOST_COSTS = 4_000_000


def add_to(commands: Any) -> None:
    """Add the subcommand and its options."""
    command = commands.add_parser(
        "cluster",
        help="cluster a table fairly",
        usage="%(prog)s TABLE --fairness A,B -k K --features A,B [--group G] [--out FILE] ...",
        description="Cluster the rows of a table fairly, audit the result under all four notions, "
        "and compare it with plain clustering.",
        epilog="Example: fairlib cluster people.csv --fairness essential -k 10 "
        "--features age,income --group sex --out labelled.csv",
    )
    add = command.add_argument
    add(
        "--fairness",
        type=_notions,
        action="extend",
        default=[],
        metavar="A,B",
        help="any of: individual, a center near everyone; ranges, centers from every group; "
        "social, the least cost for the worst-off group; essential, every cluster mixed like "
        "the whole",
    )
    add("-k", type=count, required=True, help="the number of clusters")
    add("--out", type=Path, metavar="FILE", help="write the rows and their clusters (csv, xlsx)")
    add("--method", choices=["fast", "paper", "exact"], default="fast", help="default: fast")
    add("--free-centers", action="store_true", help="let centers lie anywhere, as in k-means")
    add_shared(command)
    command.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Fit, audit, write and print."""
    from fairlib.cli.data import limits, load
    from fairlib.cli.job import Job, check_targets
    from fairlib.cli.sites import add_sites
    from fairlib.tables import write_table

    options.fairness = [notion for notion in NOTIONS if notion in options.fairness]
    several = _check(options)
    check_targets(options, options.out)
    data = add_sites(options, load(options))
    with Job(options, data, limits(options, data), slow=options.method != "fast") as job:
        kept = ["sizes", *(name for notion in options.fairness for name in NOTIONS[notion][1])]
        if unkept := [name for name in job.limits if name not in kept]:
            job.notes.append(
                f"--fairness {','.join(options.fairness) or 'is not given, so the fit'} does not "
                f"enforce {' or '.join('--' + name.rstrip('s') for name in unkept)}, which only "
                "the audit uses."
            )
        own = {name: value for name, value in job.limits.items() if name in kept}
        if "ranges" in options.fairness:
            own["ranges"] = own.get("ranges") or _proportional(data, options.k)
        own |= {"method": options.method} | ({"free_centers": True} if options.free_centers else {})
        if several:
            model = _fit_several(job, own)
        else:
            model = job.fit(NOTIONS[options.fairness[0]][0], options.k, **own)
        found = job.audit(model)
        outcome = job.compare(found, model)
        if options.out:
            added = _columns(found, data, "essential" in options.fairness or bool(options.size))
            job.notes += write_table(data.table, options.out, added, data.rows.tolist(), data.marks)
            job.written.append(options.out)
        try:
            job.finish(outcome)
        except BaseException as error:
            for path in job.written:
                error.add_note(f"{path} was written, and is complete.")
            raise
    return 0


def _notions(text: str) -> list[str]:
    names = [name.strip().lower() for name in text.split(",")]
    for name in set(names) - set(NOTIONS):
        raise argparse.ArgumentTypeError(
            f"invalid choice {name!r}; choose from {', '.join(NOTIONS)}"
        )
    return names


def _check(options: argparse.Namespace) -> bool:
    """Refuse options that do not go together, and tell whether one paper's problem is too few."""
    asked, apart = options.fairness, options.sites or options.costs
    further = apart or options.open or options.size or options.within is not None
    if not (asked or further):
        raise ValueError(f"Say what to keep: give --fairness with any of {', '.join(NOTIONS)}.")
    for notion in asked:
        if notion != "individual" and not (options.group or (notion == "ranges" and apart)):
            raise ValueError(f"--fairness {notion} needs groups. Give --group COLUMN.")
    if "individual" in asked and options.costs:
        raise ValueError("A table of costs gives no fair radii. For individual, give --within.")
    if options.free_centers and ("ranges" in asked or apart or options.open):
        raise ValueError(
            "Ranges, sites and open centers put centers among the rows or the sites. "
            "Leave out --free-centers."
        )
    several = bool(further or len(asked) > 1)
    if several and options.method == "paper":
        raise ValueError(
            "Each paper keeps one notion, and nothing else. Give --method fast or exact."
        )
    return several


def _fit_several(job: "Job", own: dict[str, Any]) -> Any:
    """Fit `FairClustering`, which unlike the papers' estimators has no default limits."""
    import numpy as np

    from fairlib import InfeasibleError, fair_radii
    from fairlib.core import metrics, tolerance

    options, data, given = job.options, job.data, dict[str, Any]()
    own |= {"objective": "worst_group"} if "social" in options.fairness else {}
    if "essential" in options.fairness and "shares" not in own:
        own.setdefault("tolerance", 0.2)
    if individual := "individual" in options.fairness:
        own.setdefault("alpha", 1.0)
    if options.within is not None:
        given["radii"] = options.within / own.get("alpha", 1)
        if individual:  # a row's radius is then the stricter of its two
            fair = fair_radii(data.X, options.k, metric=data.metric, sample_weight=data.weights)
            given["radii"] = np.minimum(given["radii"], fair)
    if options.within is None or not own.keys() & {"sizes", "shares", "tolerance"}:
        return job.fit("FairClustering", options.k, given=given, **own)

    # Sizes and shares send rows past their nearest center, and only a table can forbid a trip.
    costs, sites = data.costs, data.siting.get("sites", data.X)
    if costs is None and (options.free_centers or len(data.X) * len(sites) > _MOST_COSTS):
        job.notes.append(
            f"With free centers, or over {_MOST_COSTS:,} pairs of a row and a site, --within "
            "limits the way to the nearest center, and not to the one assigned."
        )
        return job.fit("FairClustering", options.k, given=given, **own)
    if costs is None:
        costs = metrics.pairwise(data.X, sites, metrics.check_metric(data.metric))
    given |= {"X": np.where(tolerance.within(costs, options.within), costs, np.inf), "sites": None}
    given |= {} if data.sites else {"site_groups": data.groups}
    try:
        return job.fit("FairClustering", options.k, given=given, metric="costs", **own)
    except InfeasibleError as error:
        error.add_note(f"A cost above --within {options.within:g} counts as infinite.")
        raise


def _proportional(data: "Data", k: int) -> dict[Any, tuple[int, int]]:
    from fairlib.auditing.notions import proportional_ranges
    from fairlib.core.groups import encode_groups
    from fairlib.core.validation import check_weights

    n = len(data.X)
    sites = encode_groups(data.sites.groups, len(data.sites.names)) if data.sites else None
    if data.sites and not data.sites.groups:
        raise ValueError("Ranges count the sites' groups. Give --sites FILE and --site-group.")
    people = *encode_groups(data.groups, n), check_weights(data.weights, n)
    if ranges := proportional_ranges(*people, k, sites):
        return ranges
    raise ValueError("The sites' groups are not those of the people, so give each its --range.")


def _columns(found: "Audit", data: "Data", any_center_away: bool) -> dict[str, list[Any]]:
    """Return the columns to add. Shares and sizes may send a center's row to another cluster."""
    added: dict[str, list[Any]] = {"cluster": found.clustering.labels.tolist()}
    if data.sites and found.clustering.sites is not None:
        added["site"] = [data.sites.names[j] for j in found.clustering.sites[added["cluster"]]]
    if found.clustering.center_indices is not None:
        served = {row: c for c, row in enumerate(found.clustering.center_indices.tolist())}
        added["is_center"] = [int(row in served) for row in range(found.n)]
        if any_center_away:
            added["center_of"] = [served.get(row) for row in range(found.n)]
    return added
