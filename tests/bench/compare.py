"""Times each work beside its peers, and checks that they agree."""
import math
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Callable, Iterator, Sequence

import graphs
from bench import (Json, Settings, Timing, Word, best_of, figure, last_json_line, print_heading,
                   print_row)
from server import serve
from works import Work

CONTENDER = 1.5  # a peer whose first run is this much slower than the fastest is not repeated


@dataclass(frozen=True)
class Comparison:
    work: str
    graph: str
    ours: Timing
    one_thread: Timing | None
    peer_name: str
    peer: Timing | None
    igraph: Timing | None
    target: float | None
    agreed: bool

    @property
    def ratio(self) -> float | None:
        return self.peer.seconds / self.ours.seconds if self.peer else None

    def as_json(self) -> Json:
        return asdict(self) | {'ratio': self.ratio}


def input_file(settings: Settings, work: Work, graph: str) -> Path:
    if work.name == 'read':
        return graphs.plain_text(settings, graph)
    edges = graphs.clean(settings, graph, work.bipartite)
    return graphs.shuffled(settings, edges) if work.from_empty else edges


def run_ours(settings: Settings, work: Work, edges: Path, threads: int,
             extra: Sequence[Word] = ()) -> Timing:
    words: list[Word] = [edges]
    if work.from_empty:
        # A file needs an edge, so the graph starts with one that no update touches.
        words = [graphs.cached(settings, 'apart.txt', lambda path: path.write_text('x y\n')),
                 '--updates', edges]
    words += [f'--{name.replace("_", "-")}={value}' for name, value in work.params.items()]
    output, peak = last_json_line([settings.program, 'run', work.analysis, *words, *extra, '--json',
                                   '--threads', threads, *['--bipartite'] * work.bipartite])
    phase = 'read_seconds' if work.name == 'read' else 'compute_seconds'
    return Timing(output['timings'][phase], work.result(output), peak)


def time_ours(settings: Settings, work: Work, edges: Path, threads: int) -> Timing:
    if not work.through_service:
        return best_of(settings, partial(run_ours, settings, work, edges, threads))
    with serve(settings, '--threads', threads) as server:
        graph = server.upload(edges)

        def run_job() -> Timing:
            job = server.timed_job(work.analysis, graph, work.params)
            return Timing(job['timings']['compute_seconds'], work.result(job))
        return best_of(settings, run_job)


def run_peer(command: Sequence[Word]) -> Timing:
    output, peak = last_json_line(command)
    return Timing(output['seconds'], output['result'], peak)


def time_peers(settings: Settings, work: Work, edges: Path) -> dict[str, Timing]:
    commands = sorted(settings.peers.glob(f'{work.name}--*')) if settings.peers else []
    runs: dict[str, Callable[[], Timing]] = {
        command.name.split('--')[1]: partial(run_peer, [command, edges, settings.threads])
        for command in commands}
    timings = {name: run() for name, run in runs.items()}
    fastest = min((timing.seconds for timing in timings.values()), default=0)
    for name, first in timings.items():
        if first.seconds <= CONTENDER * fastest and first.seconds < settings.patience:
            timings[name] = best_of(settings, runs[name], first)
    return timings


def agrees(work: Work, ours: Timing, theirs: Timing) -> bool:
    return work.smaller_is_better or math.isclose(ours.result, theirs.result, rel_tol=1e-5)


def compare(settings: Settings, work: Work, graph: str) -> Comparison:
    edges = input_file(settings, work, graph)
    ours = time_ours(settings, work, edges, settings.threads)
    # Below a second on one thread, starting the team hides what a second thread gains.
    long = settings.threads > 1 and 1 < ours.seconds * settings.threads < 10 * settings.patience
    one_thread = time_ours(settings, work, edges, 1) if long else None
    peers = time_peers(settings, work, edges)
    igraph = None
    if graph in work.igraph and settings.tool('igraph').exists():
        igraph = best_of(settings, partial(run_peer, [settings.tool('igraph'), work.name, edges]))
        peers['igraph'] = igraph
    # Where no research program was given, igraph stands in for none.
    rivals = [name for name in peers if name != 'igraph' or work.name == 'read']
    fastest = min(rivals, key=lambda name: peers[name].seconds, default='')
    return Comparison(work.name, graph, ours, one_thread, fastest, peers.get(fastest), igraph,
                      work.targets.get(graph), all(agrees(work, ours, p) for p in peers.values()))


def cells(work: Work, row: Comparison) -> list[str]:
    result = f'{row.ours.result:,.0f}' if row.ours.result >= 1 else f'{row.ours.result:.4f}'
    if work.smaller_is_better and row.peer:
        result += f' (peer {row.peer.result:,.0f})'
    ratio = figure(row.ratio) if row.ratio else ''
    if row.ratio and row.target and row.ratio < row.target:
        ratio += ' **short**'
    return [row.graph, result + ('' if row.agreed else ' **DISAGREES**'), figure(row.ours.seconds),
            f'{figure(row.peer.seconds)} {row.peer_name}' if row.peer else '', ratio,
            figure(row.target) if row.target else '',
            figure(row.igraph.seconds / row.ours.seconds) if row.igraph else '',
            f'{row.one_thread.seconds / row.ours.seconds:.2f}' if row.one_thread else '',
            figure(row.ours.peak_bytes / 2**20) if row.ours.peak_bytes else '']


def compare_work(settings: Settings, work: Work, names: Sequence[str]) -> Iterator[Comparison]:
    print_heading(work.name, ['graph', 'result', 'Coterie (s)', 'fastest peer (s)', 'x peer',
                              'target', 'x igraph', 'x one thread', 'peak MiB'])
    for name in names:
        try:
            row = compare(settings, work, name)
        except graphs.MissingGraph:
            print_row([name, 'not found under --graphs', *[''] * 7])
            continue
        print_row(cells(work, row))
        yield row
