import numpy as np
import pytest

from fairbook import claims, demonstrate, errata
from fairbook.checking import storage
from fairbook.checking.run import replay
from fairbook.checking.search import search
from fairbook.ranges import instances
from fairbook.ranges.claims import certificates
from fairbook.ranges.claims.ledger import ROUNDING
from fairlib.papers import ranges

SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.long) for seed in (1, 2))]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_built_instances_alone_exercise_all_19_claims(seed):
    built = list(instances.built(np.random.default_rng(seed)))
    on = {on for claim in claims("ranges") for on, _ in claim.probes}
    _, ledger = replay([storage.Case(e, each, seed) for e in on for each in built], "ranges")
    assert len(list(ledger)) == 19 and ledger.problems() == []


@pytest.mark.parametrize("name", [erratum.id for erratum in errata("ranges")])
def test_each_erratum_shows(name):
    assert demonstrate(name).passed


@pytest.mark.parametrize("seed", SEEDS)
def test_a_search_from_random_starts_rediscovers_that_lemma_3_1_fails(seed):
    found = search("ranges/lemma-3.1", steps=600, seed=seed, printed=True)
    (failure,) = (finding for finding in found.findings if not finding.check.passed)
    assert failure.check.statement == "StructuredLP is feasible"
    instance = failure.case.instance
    assert len(instance.space) <= 5
    printed = ranges.solve(instance, failure.case.seed, printed=True)
    assert certificates.structured_rows(printed.program).farkas()
    assert len(ranges.solve(instance, failure.case.seed).centers) == instance.n_centers


@pytest.mark.long
def test_the_same_search_finds_nothing_against_the_repair():
    assert search("ranges/lemma-3.1", steps=200).table.passed


def test_instances_survive_saving_and_loading(tmp_path):
    rng = np.random.default_rng(0)
    originals = list(instances.suite(rng, 10))
    originals += [instances.tweak(each, rng) for each in originals]
    originals.append(instances.one_client(1, 2).replace(ranges={"red": (1, None)}))
    storage.save([storage.Case(ROUNDING, each) for each in originals], tmp_path / "cases.json")
    for before, case in zip(originals, storage.load(tmp_path / "cases.json"), strict=True):
        after = case.instance
        assert (before.k, before.p, before.ranges) == (after.k, after.p, after.ranges)
        for field in ("distances", "weights", "groups"):
            assert np.array_equal(getattr(before, field), getattr(after, field))
