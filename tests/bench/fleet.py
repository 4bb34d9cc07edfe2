"""One job across many workers, and what a service stores for each graph and job."""
import heapq
import subprocess
import time
from functools import partial
from pathlib import Path

import graphs
from bench import (Json, Settings, Timing, best_of_each, figure, print_heading, print_row,
                   wall_time)
from server import Server, serve

FEW_SHARDS, SHARDS, WORKERS_ON_PAPER = 8, 256, 64
JOBS = 500


def makespan(durations: list[float], workers: int) -> float:
    """The time that they take when each free worker takes the next, as the queue gives them."""
    free_at = [0.0] * workers
    for duration in durations:
        heapq.heapreplace(free_at, free_at[0] + duration)
    return max(free_at)


def count_cliques(settings: Settings, file: Path, workers: int, count: int | None,
                  jobs: dict[Timing, Json]) -> Timing:
    """The result is the number of cliques. The job is kept in `jobs`, under its timing."""
    with serve(settings, '--workers', workers, '--threads', 1) as server:
        graph = server.upload(file)
        start = time.monotonic()
        job = server.job('cliques', graph, {'tables': 'none', 'shards': count})
        timing = Timing(time.monotonic() - start, job['summary']['cliques'])
    jobs[timing] = job
    return timing


def shards(settings: Settings) -> None:
    try:
        file = graphs.original(settings, 'facebook_combined')
    except graphs.MissingGraph as missing:
        print(f'\n{missing} is not found under --graphs')
        return
    jobs: dict[Timing, Json] = {}
    alone, few, many = best_of_each(settings, *(
        partial(count_cliques, settings, file, workers, count, jobs)
        for workers, count in ((1, None), (2, FEW_SHARDS), (2, SHARDS))))
    if any(job['summary'] != jobs[alone]['summary'] for job in jobs.values()):
        raise RuntimeError('the shards give another summary than the whole job')
    print_heading("facebook_combined's cliques, on workers of one thread",
                  ['workers', 'seconds', 'gain', 'target'])
    print_row(['1, without shards', figure(alone.seconds), '', ''])
    for count, split in ((FEW_SHARDS, few), (SHARDS, many)):
        print_row([f'2, with {count} shards', figure(split.seconds),
                   f'{alone.seconds / split.seconds:.2f}', 1.8])
    on_paper = makespan(jobs[many]['timings']['shard_seconds'], WORKERS_ON_PAPER)
    print_row([f'{WORKERS_ON_PAPER}, on paper from the times of the {SHARDS} shards',
               figure(on_paper), f'{alone.seconds / on_paper / WORKERS_ON_PAPER:.0%} efficiency',
               '75%'])


def redis_bytes(server: Server) -> int:
    socket = server.data / 'redis' / 'redis.sock'
    text = subprocess.run(['redis-cli', '-s', socket, 'info', 'memory'],
                          capture_output=True, text=True, check=True).stdout
    return int(text.split('used_memory:')[1].split()[0])


def stored_bytes(server: Server) -> int:
    return sum(path.stat().st_size for kind in ('graphs', 'jobs')
               for path in (server.data / kind).rglob('*') if path.is_file())


def sizing(settings: Settings) -> None:
    print_heading('What is stored', ['what', 'measured'])
    with serve(settings) as server:
        for name in ('rmat18', 'mesh707'):
            before = stored_bytes(server)
            graph = server.upload(graphs.original(settings, name))
            edges = server.send('GET', f'/v1/graphs/{graph}')['edges']
            print_row([f'the graph {name}',
                       f'{figure((stored_bytes(server) - before) / edges)} bytes an edge on disk'])
        tiny = server.upload(graphs.original(settings, 'gnp30'))
        run = partial(server.job, 'triangles', tiny, {})
        run()
        before = redis_bytes(server)
        seconds = wall_time(lambda: [run() for _ in range(JOBS)]).seconds
        print_row(['a finished job',
                   f'{figure((redis_bytes(server) - before) / JOBS)} bytes in Redis'])
        print_row(['tiny jobs, one after another', f'{figure(JOBS / seconds)} a second'])
