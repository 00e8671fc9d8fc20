import threading

import pytest

from dsraco import Params
from dsraco.analysis.reference import BEST_FOUND, OPTIMUM, REFERENCES, Reference, key_of
from dsraco.experiments.plan import Plan, Setting
from dsraco.problem.generator import generate, generate_tsp
from dsraco.ui.server import warmup
from dsraco.ui.server.scheduler import SCHEDULER
from dsraco.ui.server.session import Session
from dsraco.ui.server.shared import SHARED
from tests.instances import SMALL, TOWNS
from tests.visitors import run_of, solved
from tests.waiting import until


@pytest.fixture
def session():
    session = Session()
    yield session
    session.close()


def test_visitors_share_a_search_and_the_last_to_leave_stops_it(session):
    large, other = generate(900), Session()
    for each in (session, other):
        each.searches.want([(large, None)])
    job = SHARED.find(("reference", key_of(large, None)))
    session.searches.want([(TOWNS, None)])
    assert len(job.request.interests) == 1 and job.will_be_whole
    other.close()
    until(lambda: not (job.running or session.searches.running))
    assert (job.state, REFERENCES.of(large), REFERENCES.of(TOWNS).kind) == (
        "stopped",
        None,
        OPTIMUM,
    )


def test_while_the_search_is_compiled_it_holds_no_core_and_a_proof_goes_on(session, monkeypatch):
    solved(Params(algorithm="dsraco-plus", iterations=1))
    compiled = threading.Event()
    monkeypatch.setitem(warmup._ready, warmup.Kernels("dsraco-plus", False), compiled)
    monkeypatch.setattr(SCHEDULER, "threads", 1)
    session.searches.want([(SMALL, None), (TOWNS, None)])
    until(lambda: REFERENCES.of(TOWNS))
    solved(Params(iterations=2))
    assert REFERENCES.of(SMALL) is None
    compiled.set()
    until(lambda: REFERENCES.of(SMALL))


def test_a_run_on_show_replaces_the_reference_that_it_beats():
    REFERENCES.keep(key_of(SMALL, None), Reference(1e6, BEST_FOUND))
    run = run_of(solved(Params(iterations=5)))
    assert REFERENCES.of(SMALL) == (run.last.best.cost, BEST_FOUND)


def test_a_batch_ends_with_its_references(session):
    instances = [SMALL, TOWNS, generate_tsp(12)]
    session.start_batch("seeds", Plan(instances, [Setting("x", Params(iterations=1))], [1]))
    until(lambda: session.batch("seeds").state == "done")
    kinds = [sample.kind for sample in session.batch("seeds").comparison().samples]
    assert kinds == [BEST_FOUND, OPTIMUM, OPTIMUM]


def test_no_search_starts_without_memory_or_enough_vehicles(session, monkeypatch):
    monkeypatch.setattr(SCHEDULER, "memory", 100_000_000)
    session.searches.want([(generate(2000), None), (SMALL, 1)])
    assert not session.searches.running
