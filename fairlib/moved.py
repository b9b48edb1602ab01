"""The table of old and new homes, which keeps every released name and pickle working.

Nothing in the project uses the names on the left. When something moves, add a line to `HOMES`:

    "old.module": "new.module"                  with the modules inside it
    "old.module": ("one.part", "other.part")    a module that was split
    "old.module:name": "new.module"             one name; the old module may live on
    "old.module:name": "new.module:new_name"    one name, renamed

A new home is imported only when someone asks for the old one.
"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from types import CodeType, ModuleType
from typing import Any

HOMES: dict[str, str | tuple[str, ...]] = {
    "fairlib.core.matroids:from_json": "fairbook.checking.matroid_records",
    "fairlib.core.matroids:minimize_over": "fairbook.checking.definitions",
    "fairlib.core.matroids:to_json": "fairbook.checking.matroid_records",
    "fairlib.core.matroids.polytope:minimize_over": "fairbook.checking.definitions",
    "fairlib.core.matroids.records": "fairbook.checking.matroid_records",
    "fairlib.core.rational": "fairbook.checking.rational",
    "fairlib.core.unimodular": "fairbook.checking.unimodular",
    "fairlib.papers.individual.algorithm:DECIDED_UP_TO": "fairlib.papers.individual.problem",
    # Checking
    "fairlib.cli.verify:UNDECIDED": "fairbook.checking.commands",
    "fairlib.verify": "fairbook.checking",
    "fairlib.verify.worst.families:FAMILIES": "fairbook.checking.worst.collected",
    "fairlib.verify.worst.families:hard_cases": "fairbook.checking.worst.collected",
    "fairlib.verify.worst.guarantees:GUARANTEES": "fairbook.checking.worst.collected",
    # Figures and studies
    "fairlib.cli.report": "fairbook.display.report",
    "fairlib.plots": "fairbook.display",
    "fairlib.plots.audit": "fairbook.display.audit",
    "fairlib.plots.style": ("fairbook.display.style", "fairbook.display.marks"),
    "fairlib.plots.kcenter": "fairbook.kcenter.figures",
    "fairlib.plots.kcenter:on_georgia": "fairbook.display.maps",
    "fairlib.plots.individual": "fairbook.individual.figures.reduction",
    "fairlib.plots.matroid_location": "fairbook.individual.figures.appendix",
    "fairlib.plots.ranges": "fairbook.ranges.figures",
    "fairlib.plots.social": "fairbook.social.figures",
    "fairlib.plots.essential": "fairbook.essential.figures",
    "fairlib.plots.fast_paths": "fairbook.studies.figures.fast_paths",
    "fairlib.plots.four_kinds": "fairbook.studies.figures.four_kinds",
    "fairlib.plots.price": "fairbook.studies.figures.price",
    "fairlib.plots.tightness": "fairbook.studies.figures.tightness",
    "fairlib.studies": "fairbook.studies",
    # kcenter
    "fairlib.papers.kcenter.deterministic": "fairlib.papers.kcenter.algorithm",
    "fairlib.papers.kcenter.claims": (
        "fairbook.kcenter.claims.ledger",
        "fairbook.kcenter.claims.quadratic",
        "fairbook.kcenter.claims.subquadratic",
    ),
    "fairlib.papers.kcenter.problem:best_fair": "fairlib.core.fair_optimum",
    "fairlib.papers.kcenter.errata": "fairbook.kcenter.errata",
    "fairlib.papers.kcenter.instances": "fairbook.kcenter.instances",
    # individual
    "fairlib.papers.individual:best_in_partition": "fairbook.individual.claims.cited",
    "fairlib.papers.individual.matching:best_in_partition": "fairbook.individual.claims.cited",
    "fairlib.papers.individual.problem:best_fair": "fairlib.core.fair_optimum",
    "fairlib.papers.individual.appendix_instances": "fairbook.individual.instances.appendix",
    "fairlib.papers.individual.claims": "fairbook.individual.claims",
    "fairlib.papers.individual.errata": "fairbook.individual.errata",
    "fairlib.papers.individual.errata.appendix": "fairbook.individual.errata",
    "fairlib.papers.individual.errata.reduction": "fairbook.individual.errata",
    "fairlib.papers.individual.instances": "fairbook.individual.instances.reduction",
    "fairlib.papers.individual.ledger": "fairbook.individual.claims.ledger",
    # ranges
    "fairlib.papers.ranges:sign_rows": "fairbook.ranges.claims.signing",
    "fairlib.papers.ranges.structured:sign_rows": "fairbook.ranges.claims.signing",
    "fairlib.papers.ranges.certificates": "fairbook.ranges.claims.certificates",
    "fairlib.papers.ranges.claims": "fairbook.ranges.claims",
    "fairlib.papers.ranges.errata": "fairbook.ranges.errata",
    "fairlib.papers.ranges.errata.rounding": "fairbook.ranges.errata",
    "fairlib.papers.ranges.errata.sparsifying": "fairbook.ranges.errata",
    "fairlib.papers.ranges.errata.structured": "fairbook.ranges.errata",
    "fairlib.papers.ranges.instances": "fairbook.ranges.instances",
    # social
    "fairlib.papers.social:Gap": "fairbook.social.claims.gaps",
    "fairlib.papers.social:bennett": "fairbook.social.claims.rounding",
    "fairlib.papers.social:certified_gap": "fairbook.social.claims.certificates",
    "fairlib.papers.social:log_over_loglog": "fairbook.social.claims.gaps",
    "fairlib.papers.social:measured_gap": "fairbook.social.claims.gaps",
    "fairlib.papers.social:symmetric_gap": "fairbook.social.claims.gaps",
    "fairlib.papers.social.algorithms": "fairlib.papers.social.algorithm",
    "fairlib.papers.social.certificates": "fairbook.social.claims.certificates",
    "fairlib.papers.social.claims": "fairbook.social.claims",
    "fairlib.papers.social.claims.experiments": "fairbook.social.claims.ledger",
    "fairlib.papers.social.errata": "fairbook.social.errata",
    "fairlib.papers.social.factors": "fairlib.papers.social.algorithm",
    "fairlib.papers.social.factors:bennett": "fairbook.social.claims.rounding",
    "fairlib.papers.social.gaps": "fairbook.social.claims.gaps",
    "fairlib.papers.social.instances": "fairbook.social.instances",
    "fairlib.papers.social.relaxation:_solve": "fairlib.papers.social.relaxation:cluster_lp",
    # essential
    "fairlib.papers.essential:ASSUMED_FACTORS": "fairbook.essential.claims.combination",
    "fairlib.papers.essential:alternating_line": "fairbook.essential.instances",
    "fairlib.papers.essential:integrality_gap": "fairbook.essential.instances",
    "fairlib.papers.essential:reduce_exact_cover": "fairbook.essential.instances",
    "fairlib.papers.essential.algorithm:ASSUMED_FACTORS": "fairbook.essential.claims.combination",
    "fairlib.papers.essential.certificates": "fairbook.essential.claims.certificates",
    "fairlib.papers.essential.claims": (
        "fairbook.essential.claims.ledger",
        "fairbook.essential.claims.combination",
        "fairbook.essential.claims.fairlets",
        "fairbook.essential.claims.hardness",
    ),
    "fairlib.papers.essential.programs:FairOptimum": "fairlib.papers.essential.optimum",
    "fairlib.papers.essential.programs:best_fair": "fairlib.papers.essential.optimum",
    "fairlib.papers.essential.errata": "fairbook.essential.errata",
    "fairlib.papers.essential.hardness": "fairbook.essential.instances",
    "fairlib.papers.essential.instances": "fairbook.essential.instances",
    # Estimators
    "fairlib.estimators.base:OPTIMAL": "fairlib.estimators.searching",
    "fairlib.estimators.base:UNPROVED": "fairlib.estimators.searching",
    "fairlib.estimators.base:FairClustering": "fairlib.estimators.base:BaseFairClustering",
    "fairlib.estimators.essential": "fairlib.estimators.presets",
    "fairlib.estimators.individual": "fairlib.estimators.presets",
    "fairlib.estimators.ranges": "fairlib.estimators.presets",
    "fairlib.estimators.social": "fairlib.estimators.presets",
}
# These were released with an `__all__`, which the API page also reads. It lists what each imports.
_LISTED = {
    *(f"fairlib.core.{name}" for name in ("matroid_location", "matroids")),
    *(f"fairlib.papers.{k}" for k in ("essential", "individual", "kcenter", "ranges", "social")),
}


def homes(module: str) -> tuple[str, ...]:
    """Return the modules that took this one's place; none if it has not moved."""
    if module in HOMES:
        new = HOMES[module]
        return (new,) if isinstance(new, str) else new
    package, _, name = module.rpartition(".")
    inside = (f"{home}.{name}" for home in homes(package)) if package else ()
    return tuple(filter(_exists, inside))


def look_up(module: str, name: str) -> Any:
    """Return the name or the submodule that has left this module."""
    if new := HOMES.get(f"{module}:{name}"):
        home, _, renamed = str(new).partition(":")
        return getattr(import_module(home), renamed or name)
    if f"{module}.{name}" in HOMES:
        return import_module(f"{module}.{name}")
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _exists(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except ModuleNotFoundError:  # its parent is no package
        return False


def _departed(module: str) -> list[str]:
    return [old.partition(":")[2] for old in HOMES if old.startswith(f"{module}:")]


class _OldModule(ModuleType):
    """Stands for a module that is gone. Names are read from its new homes, and set there."""

    def __getattr__(self, name: str) -> Any:
        old = self.__name__
        if f"{old}:{name}" in HOMES or f"{old}.{name}" in HOMES:
            return look_up(old, name)
        if name == "__all__":
            return getattr(self._home(name), name, [n for n in dir(self) if n[0] != "_"])
        value = getattr(self._home(name), name)
        if isinstance(value, ModuleType) and value.__name__ in homes(f"{old}.{name}"):
            return import_module(f"{old}.{name}")
        return value

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("__") or isinstance(value, _OldModule):
            super().__setattr__(name, value)
        else:
            home = self._home(name)
            if hasattr(home, name):
                self._replaced(name).append(getattr(home, name))
            setattr(home, name, value)

    def __delattr__(self, name: str) -> None:
        """Bring back the value before, since that is what a test's patch means by deleting."""
        if replaced := self._replaced(name):
            setattr(self._home(name), name, replaced.pop())
        else:
            delattr(self._home(name), name)

    def __dir__(self) -> list[str]:
        names = {name for home in homes(self.__name__) for name in vars(import_module(home))}
        return sorted(names.union(_departed(self.__name__)))

    def __reduce__(self) -> tuple[Any, tuple[str]]:
        return import_module, (self.__name__,)

    def _replaced(self, name: str) -> list[Any]:
        return vars(self).setdefault("__replaced__", {}).setdefault(name, [])

    def _home(self, name: str) -> ModuleType:
        modules = [import_module(home) for home in homes(self.__name__)]
        return next((module for module in modules if hasattr(module, name)), modules[0])


class _Finder:
    """Imports a module that is gone, and lets one that lives on answer for what has left it."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> Any:
        if not name.startswith("fairlib."):
            return None
        if homes(name):
            loader: Any = self
            return ModuleSpec(name, loader, is_package=not name.endswith(".__main__"))
        if name in _LISTED or any(old.startswith((f"{name}:", f"{name}.")) for old in HOMES):
            spec: Any = PathFinder.find_spec(name, path)
            if spec and spec.loader:
                spec.loader.exec_module = partial(self._extend, spec.loader.exec_module)
            return spec
        return None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _OldModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        module.__doc__ = import_module(homes(module.__name__)[0]).__doc__

    def get_code(self, name: str) -> CodeType:
        """Give `python -m` the code of the new home."""
        spec: Any = find_spec(homes(name)[0])
        return spec.loader.get_code(spec.name)

    def _extend(self, execute: Any, module: ModuleType) -> None:
        execute(module)
        if module.__name__ in _LISTED:
            offered = (n for n, value in vars(module).items() if not isinstance(value, ModuleType))
            vars(module)["__all__"] = [name for name in offered if name[0] != "_"]
        vars(module).setdefault("__getattr__", partial(look_up, module.__name__))
        if "__all__" in vars(module):  # for `import *`
            module.__all__.extend(n for n in _departed(module.__name__) if n[0] != "_")


# First in line, or a folder that an update left with only its __pycache__ would pass for a package.
sys.meta_path.insert(0, _Finder())
