"""Kills and freezes the parts of a service under load, and checks that nothing was lost.

Two serve processes, three workers and Redis run on loopback. Clients send uploads, updates and
jobs, and retry each under one Idempotency-Key until it is acknowledged. The seed fixes what each
client sends and which faults come in which order; how they interleave is up to the machine.

    python3 tests/e2e/chaos.py --jobs 10000 --faults 200
"""
from __future__ import annotations

import argparse
import collections
import contextlib
import dataclasses
import io
import itertools
import json
import os
import random
import signal
import tempfile
import time
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import networkx
import requests

from client import until
from family import children
from processes import Fleet

LEASE = 1
FLAGS = ('--lease', LEASE, '--sweep-interval', 1, '--threads', 1, '--max-attempts', 100)
CLIENTS = 4
VERTICES = 30
JOBS_IN_FLIGHT = 8  # for each client

Edges = frozenset[tuple[int, int]]


@dataclasses.dataclass(frozen=True)
class Promise:
    """An acknowledged job, and the edges of the version that it was given."""
    id: str
    analysis: str
    edges: Edges


class Caller:
    """Sends each request to either server until one answers it."""

    def __init__(self, urls: list[str], name: str) -> None:
        self.urls = itertools.cycle(urls)
        self.keys = (f'{name}-{number}' for number in itertools.count())

    def call(self, method: str, path: str, **options: Any) -> Any:
        headers = {'Idempotency-Key': next(self.keys)} if method == 'POST' else {}

        def attempt() -> list[Any]:
            with contextlib.suppress(requests.RequestException), requests.Session() as session:
                session.trust_env = False
                reply = session.request(method, next(self.urls) + path, headers=headers,
                                        timeout=LEASE + 1, **options)
                if reply.status_code != 503:
                    assert reply.ok, f'{method} {path}: {reply.text}'
                    return [reply.json()]
            return []
        return until(attempt, 120)[0]

    def ended(self, path: str) -> Any:
        def attempt() -> Any:
            record = self.call('GET', f'{path}?wait={LEASE}')
            return record['status'] not in ('queued', 'running') and record
        return until(attempt, 300)

    def everything(self, link: str, member: str) -> list[Any]:
        found = []
        while link:
            page = self.call('GET', link)
            found += page[member]
            link = page['next']
        return found


class Customer:
    """One client, which works on a graph of its own and so knows what each version holds."""

    def __init__(self, urls: list[str], seed: str) -> None:
        self.caller, self.rng = Caller(urls, seed), random.Random(seed)
        self.promises: list[Promise] = []
        self.versions: list[Edges] = []
        self.graph, self.uploads, self.updates = '', 0, 0

    def some_edges(self, count: int) -> Edges:
        return frozenset(self.rng.sample(list(itertools.combinations(range(VERTICES), 2)), count))

    def upload(self) -> None:
        self.versions = [self.some_edges(150)]
        text = ''.join(f'{a} {b}\n' for a, b in sorted(self.versions[0]))
        self.graph = self.caller.call('POST', '/v1/graphs', data=text.encode())['id']
        self.uploads += 1

    def update(self) -> None:
        assert self.caller.ended(f'/v1/graphs/{self.graph}')['status'] == 'ready'
        added, removed = self.some_edges(10), self.some_edges(20)
        repeats = self.rng.choice([1, 1, 1, 1000])  # a long update is folded into a graph file
        reply = self.caller.call('POST', f'/v1/graphs/{self.graph}/updates',
                                 json={'add': sorted(added) * repeats, 'remove': sorted(removed)})
        self.versions.append(self.versions[-1] - removed | added)
        assert reply['version'] == len(self.versions), 'an update was lost or made twice'
        self.updates += 1

    def submit(self) -> None:
        analysis, params = self.rng.choice([('triangles', {}), ('triangles', {}), ('cliques', {}),
                                            ('cliques', {'shards': 3})])
        version = self.rng.randrange(len(self.versions))
        job = self.caller.call('POST', '/v1/jobs', json={
            'analysis': analysis, 'params': params, 'graph': self.graph, 'version': version + 1})
        self.promises.append(Promise(job['id'], analysis, self.versions[version]))
        if len(self.promises) > JOBS_IN_FLIGHT:
            self.caller.ended(f'/v1/jobs/{self.promises[-JOBS_IN_FLIGHT].id}')

    def work(self, jobs: int) -> None:
        if not self.graph:
            self.upload()
        while len(self.promises) < jobs:
            self.rng.choices([self.upload, self.update, self.submit], [1, 2, 10])[0]()


def strike(rng: random.Random, parts: dict[str, list[Any]]) -> str:
    """Causes one fault, ends it after a while, and returns its name."""
    fault = rng.choice(['kill serve', 'freeze serve', 'stop serve', 'kill worker', 'freeze worker',
                        'stop worker', 'crash worker', 'kill redis', 'freeze redis'])
    action, kind = fault.split()
    victim, seconds = rng.choice(parts[kind]), rng.uniform(0, 1.5 * LEASE)
    assert victim.is_running(), f'{victim.words} has ended by itself'
    if action == 'crash':
        for child in children(victim.pid):
            with contextlib.suppress(ProcessLookupError):
                os.kill(child, signal.SIGKILL)
    elif action == 'freeze':
        victim.freeze()
        time.sleep(seconds)
        victim.thaw()
    else:
        assert (victim.kill() if action == 'kill' else victim.stop()) in (None, 0)
        time.sleep(seconds / 3)
        victim.start()
        if kind == 'worker':
            victim.wait_for_output('worker_started')
    return fault


def check_promise(caller: Caller, promise: Promise) -> None:
    job = caller.ended(f'/v1/jobs/{promise.id}')
    assert job['status'] == 'succeeded', job
    graph = networkx.Graph((str(a), str(b)) for a, b in promise.edges)
    table, = job['tables'].values()
    rows = caller.everything(table['url'] + '?limit=10000', 'rows')
    if promise.analysis == 'triangles':
        found = {row['vertex']: row['triangles'] for row in rows if row['degree']}
        assert found == networkx.triangles(graph), job
        assert job['summary']['triangles'] * 3 == sum(found.values()), job
    else:
        cliques = sorted(sorted(row['vertices']) for row in rows)
        assert cliques == sorted(map(sorted, networkx.find_cliques(graph))), job
        assert job['summary']['cliques'] == len(cliques), job


def check_nothing_else(fleet: Any, redis: Any, caller: Caller, customers: list[Customer]) -> None:
    """No job or graph was made twice, none was published twice, and no litter stays."""
    promised = sorted(promise.id for each in customers for promise in each.promises)
    assert sorted(job['id'] for job in caller.everything('/v1/jobs', 'items')) == promised
    assert len(caller.everything('/v1/graphs', 'items')) == sum(each.uploads for each in customers)
    assert int(redis.command('HGET', '{coterie}:counters', 'succeeded')) == len(promised)
    until(lambda: redis.command('ZCARD', '{coterie}:backlog') == '0', 120)

    def files_match_records() -> bool:
        with contextlib.suppress(FileNotFoundError):
            stored = sum(map(os.path.getsize, fleet.stored_files()))
            tables = sum(name.endswith('.table') for name in fleet.stored_files())
            recorded = int(redis.command('HVALS', '{coterie}:usage'))
            return (stored, tables) == (recorded, len(promised))
        return False
    until(files_match_records, 120)


def run(directory: Path, seed: int, jobs: int, faults: int) -> dict[str, Any]:
    """Raises AssertionError if a promise is broken, and otherwise returns what was done."""
    started, rng = time.monotonic(), random.Random(seed)
    with Fleet(directory) as fleet, ThreadPoolExecutor(CLIENTS) as pool:
        redis = fleet.redis()
        parts = {'redis': [redis], 'serve': [fleet.serve('--workers', 0, *FLAGS) for _ in range(2)],
                 'worker': [fleet.worker(*FLAGS) for _ in range(3)]}
        for worker in parts['worker']:
            worker.wait_for_output('worker_started')
        urls = [server.url for server in parts['serve']]
        customers = [Customer(urls, f'{seed}-{number}') for number in range(CLIENTS)]

        # Each round's fault strikes while that round's share of the jobs is on its way.
        struck: collections.Counter[str] = collections.Counter()
        for done in range(1, faults + 1):
            share = -(-jobs * done // (faults * CLIENTS))
            working: list[Future[None]] = [pool.submit(each.work, share) for each in customers]
            time.sleep(rng.uniform(0, 0.1))
            struck[strike(rng, parts)] += 1
            for future in working:
                future.result()

        def check(customer: Customer) -> None:
            for promise in customer.promises:
                check_promise(customer.caller, promise)
        list(pool.map(check, customers))
        check_nothing_else(fleet, redis, Caller(urls, 'checks'), customers)
        return {'seed': seed, 'jobs': sum(len(each.promises) for each in customers),
                'uploads': sum(each.uploads for each in customers),
                'updates': sum(each.updates for each in customers), 'faults': dict(struck),
                'retries': int(redis.command('HGET', '{coterie}:counters', 'retries') or 0),
                'seconds': round(time.monotonic() - started, 1)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument('--seed', type=int, default=1)
    parser.add_argument('--jobs', type=int, default=1000)
    parser.add_argument('--faults', type=int, default=20)
    parser.add_argument('--keep', type=Path, help='a new directory for the data and the logs')
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stdout(io.StringIO()):
        if options.keep:
            options.keep.mkdir(parents=True)
        report = run(options.keep or Path(scratch), options.seed, options.jobs, options.faults)
    print(json.dumps(report))


if __name__ == '__main__':
    main()
