"""Every filter, order and depth of page against the same question put to a Python list."""

import random
from collections import Counter
from dataclasses import asdict
from pathlib import PurePath

import pytest

from cyclecut.solver.model.diagnostics import Diagnostic
from cyclecut.solver.model.result import STATUSES, Result
from cyclecut.storage.cursors import SORTS
from cyclecut.storage.database import Database
from cyclecut.storage.queue.chunks import claim_chunk, commit_chunk
from cyclecut.storage.queue.incoming import IncomingJob
from cyclecut.storage.queue.jobs import JobRequest
from cyclecut.storage.queue.removal import hide_job
from cyclecut.storage.results import queries
from cyclecut.storage.results.filters import ResultFilter
from cyclecut.storage.results.queries import StoredResult, iter_results, page_of_results
from cyclecut.storage.results.seeking import strategies as seeking
from cyclecut.storage.results.statistics import result_statistics

LONG = "n" * 300
NAMES = [None, None, "common", "common", "nul\0", LONG + "a", LONG + "b"]
SOURCES = ["a.g6", "a.g6", "b.g6", "é/c.csv", "x/é/c.csv", "y/a.g6", "y/C.csv", "xc.csv"]
TAGS = {1: ("x",), 2: ("x", "y"), 3: ("y",), 4: ()}
DELETED_JOB = 3
WARNINGS = [[], [], [], [Diagnostic("left-out", "a column")], [Diagnostic("unknown-vertex", "x")]]


def new_job(database, blocks, tags=()):
    upload = IncomingJob(database, JobRequest(tags=tags))
    for size in blocks:
        upload.add_block([("a.g6", 0, 1, "graph6", b"?")] * size)
    return upload.commit()


def commit(database, claim, results):
    outcomes = [(claim.first_key + i, result, None, None) for i, result in enumerate(results)]
    assert commit_chunk(database, claim, outcomes, {})


def random_result(rng, index):
    status = rng.choices(STATUSES, (20, 2, 6, 1, 1, 1))[0]
    fields = {"source": rng.choice(SOURCES), "index": index, "name": rng.choice(NAMES)}
    if status not in ("invalid", "failed"):
        # Sizes drift along the job, so that matches come in clumps with long gaps between.
        vertices = index // 60 + rng.choice((3, 3, 3, 4))
        fields |= {"vertices": vertices, "edges": int(rng.expovariate(0.3))}
        fields["chordal_bipartite"] = status != "skipped" and rng.random() < 0.7
        fields["warnings"] = rng.choice(WARNINGS)
    if status in ("optimal", "bounded"):
        size = int(rng.expovariate(0.8))
        fields |= {"fvs": list(range(size)), "fvs_size": size, "certified": size > 0}
        fields |= {"fvs_weight": size + index % 2, "lower_bound": size - index % 3}
    if status == "infeasible":
        fields |= {"constraints": {"keep": [0], "delete": []}, "cycle": [0]}
    return Result(status=status, **fields)


def random_filter(rng):
    choices = {
        "job": (1, 2, 4),
        "tag": ("x", "y", "none"),
        "source": [*SOURCES, *["c.csv", "./c.csv", "_.csv"] * 2],
        "name": [*NAMES[2:], LONG],
        "status": [tuple(rng.sample(STATUSES, rng.randint(1, 3)))],
        "chordal_bipartite": (True, False),
        "assumed": (True, False),
        "warned": (True, False),
        "min_vertices": range(9),
        "max_vertices": (*range(3, 9), 2**53),
        "min_edges": (*range(12), 2**40),
        "max_edges": range(9),
        "min_fvs_size": range(5),
        "max_fvs_size": range(4),
    }
    fields = rng.sample(sorted(choices), rng.randint(0, 3))
    if rng.random() < 0.25:
        fields.append("name")
    values = {field: rng.choice(choices[field]) for field in fields}
    return ResultFilter(**values, largest=rng.random() < 0.25)


def matches(where, job, result):
    facts = result.to_dict() | {"job": job, "warned": bool(result.warnings)}
    for field, wanted in asdict(where).items():
        if wanted is None or wanted == () or field in ("source", "largest"):
            continue
        value = facts.get(field.removeprefix("min_").removeprefix("max_"))
        if field == "tag":
            met = wanted in TAGS[job]
        elif field == "status":
            met = value in wanted
        elif field.startswith("min_"):
            met = value is not None and value >= wanted
        elif field.startswith("max_"):
            met = value is not None and value <= wanted
        else:
            met = value == wanted
        if not met:
            return False
    return True


def expected(rows, where, sort="input"):
    def place(row):
        key, result = row.id, row.result
        value = key if sort.endswith("input") else getattr(result, sort.lstrip("-"))
        return (value is None, (value or 0) * (-1 if sort[0] == "-" else 1), key)

    if where.source is not None:
        jobs = ResultFilter(job=where.job, tag=where.tag)
        rows = [row for row in rows if matches(jobs, row.job, row.result)]
        names = PurePath(where.source).parts
        rows = [row for row in rows if row.result.source == where.source] or [
            row for row in rows if PurePath(row.result.source).parts[-len(names) :] == names
        ]
    rows = [row for row in rows if matches(where, row.job, row.result)]
    if where.largest:
        most = max((row.result.fvs_size or 0 for row in rows), default=0)
        rows = [row for row in rows if row.result.fvs_size == most]
    return sorted(rows, key=place)


@pytest.fixture
def database(database_url):
    with Database(database_url) as database:
        yield database


@pytest.fixture
def rows(database):
    rng = random.Random(1)
    rows = []
    for job, size in zip(TAGS, (300, 150, 40, 10), strict=True):
        assert new_job(database, [size], TAGS[job]) == job
        claim = claim_chunk(database, "test", 60)
        results = [random_result(rng, index) for index in range(size)]
        commit(database, claim, results)
        if job != DELETED_JOB:
            rows += [
                StoredResult(claim.first_key + result.index, job, result) for result in results
            ]
    with database.write() as connection:
        hide_job(connection, DELETED_JOB)  # its results are still in the table
    return rows


@pytest.mark.parametrize("listed_tallies", [2000, 8])
def test_pages_agree_with_a_list(database, rows, listed_tallies, monkeypatch):
    # Scaled down, so that a small table takes every path that a large one does.
    monkeypatch.setattr(seeking, "_LISTED_TALLIES", listed_tallies)
    monkeypatch.setattr(seeking, "_FEW_MEMBERS", 5)
    monkeypatch.setattr(seeking, "_STRETCH_GROWTH", 2)
    monkeypatch.setattr(seeking, "_ROWS_PER_PROBE", 1)
    rng = random.Random(listed_tallies)
    for sort in SORTS * 3:
        where = random_filter(rng)
        wanted = expected(rows, where, sort)
        found, cursor = [], None
        while True:
            limit = rng.choice((1, 2, 3, 8, 20, 100, 300))
            page = page_of_results(database, where, sort, cursor=cursor, limit=limit)
            assert page.items == wanted[len(found) :][:limit], (where, sort, cursor)
            found += page.items
            cursor = page.next
            assert (cursor is None) == (len(found) == len(wanted))
            if cursor is None:
                break


def test_batches_agree_with_a_list_and_shrink_for_large_graphs(database, rows, monkeypatch):
    monkeypatch.setattr(queries, "BATCH_RESULTS", 60)
    monkeypatch.setattr(queries, "_BATCH_WORK", 400)
    for sort, limit in zip(SORTS, (None, 0, 1, 60, 61, 130, 1000, None, 70, None), strict=True):
        batches = list(iter_results(database, ResultFilter(), sort, limit))
        found = [row for batch in batches for row in batch]
        assert found == expected(rows, ResultFilter(), sort)[:limit]
        assert all(sum(row.result.vertices or 0 for row in batch[:-1]) < 400 for batch in batches)


def test_a_batch_holds_the_results_that_are_loaded_one_by_one(database, rows):
    keys = [row.id for row in rows]
    for chosen in keys, random.Random(3).sample(keys, 100), range(keys[0], keys[0] + 50), keys[:1]:
        batch, groups = queries.load_batch(database, chosen)
        jobs = batch.spread([group.job for group in groups])
        found = list(map(StoredResult, batch.column("id"), jobs, batch.results()))
        assert found == queries.load_results(database, chosen)


def test_statistics_agree_with_a_list(database, rows):
    rng = random.Random(2)
    classes = {True: "chordal_bipartite", False: "not_chordal_bipartite", None: "unknown"}
    for _ in range(120):
        where = random_filter(rng)
        results = [row.result for row in expected(rows, where)]
        found = result_statistics(database, where)
        sizes = Counter((r.vertices, r.fvs_size) for r in results if r.fvs is not None)
        assert found.total == len(results)
        assert found.constrained == sum(r.constraints is not None for r in results)
        assert found.assumed == sum(r.warnings == ["a column"] for r in results)
        assert found.warned == sum(r.warnings != [] for r in results)
        assert Counter(found.by_status) == Counter(r.status for r in results)
        assert Counter(found.by_class) == Counter(classes[r.chordal_bipartite] for r in results)
        found_sizes = [((row.vertices, row.fvs_size), row.count) for row in found.fvs_sizes]
        assert found_sizes == sorted(sizes.items())


def test_an_export_of_the_largest_keeps_to_the_size_that_it_began_with(database, monkeypatch):
    monkeypatch.setattr(queries, "BATCH_RESULTS", 2)
    where = ResultFilter(job=new_job(database, [3, 1]), largest=True)
    early, late = (claim_chunk(database, "test", 60) for _ in range(2))
    commit(database, early, solved(early, 5))
    batches = iter_results(database, where)
    first = next(batches)
    commit(database, late, solved(late, 9))
    (rest,) = batches
    assert [row.result.fvs_size for row in first + rest] == [5, 5, 5]


def solved(claim, size=1):
    count = claim.last_key - claim.first_key + 1
    return [Result(source="a.g6", status="optimal", fvs_size=size)] * count


def test_a_page_waits_for_a_batch_in_flight_but_not_for_a_slow_graph(database):
    where = ResultFilter(job=new_job(database, [3, 4, 3, 1, 2]))
    first, in_flight, third, _slow, last = (claim_chunk(database, "test", 60) for _ in range(5))
    for claim in (first, third, last):
        commit(database, claim, solved(claim))

    def places(page):
        return [item.id - first.first_key for item in page.items]

    page = page_of_results(database, where)
    assert places(page) == [0, 1, 2]
    assert page_of_results(database, where, cursor=page.next) == ([], page.next)
    commit(database, in_flight, solved(in_flight))
    rest = page_of_results(database, where, cursor=page.next)
    assert (places(rest), rest.next) == ([3, 4, 5, 6, 7, 8, 9, 11, 12], None)


def test_results_that_arrive_do_not_shift_a_sorted_walk(database):
    where = ResultFilter(job=new_job(database, [4, 4, 4]))
    larger, present, smaller = (claim_chunk(database, "test", 60) for _ in range(3))
    commit(database, present, solved(present, 5))
    page = page_of_results(database, where, "-fvs_size", limit=2)
    commit(database, larger, solved(larger, 9))
    commit(database, smaller, solved(smaller, 1))
    rest = page_of_results(database, where, "-fvs_size", cursor=page.next)
    assert [item.id - larger.first_key for item in page.items + rest.items] == list(range(4, 12))
