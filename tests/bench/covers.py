"""Each method of `cover`: the size that it reaches, the bound that it proves, and its time."""
from functools import partial
from pathlib import Path

import graphs
from bench import Json, Settings, Timing, best_of, figure, last_json_line, print_heading, print_row
from works import LARGE

GRAPHS = ('ca-CondMat', 'delaunay_n14', 'delaunay_n16', 'email-Enron', 'wiki-Vote')
GREEDY_ONLY = ('mesh2000', 'uniform19', 'rmat18')
GREEDY = {'edge-order': ['--method', 'edge-order'], 'vertex-order': ['--method', 'vertex-order'],
          'best, effort 0': ['--effort', '0']}


def run(settings: Settings, file: Path, words: list[str], outputs: list[Json]) -> Timing:
    outputs.append(last_json_line([settings.program, 'run', 'cover', file, *words, '--json',
                                   '--tables', 'none', '--threads', settings.threads])[0])
    return Timing(outputs[-1]['timings']['compute_seconds'])


def methods(settings: Settings) -> None:
    print_heading('Methods of `cover`', ['graph', 'method', 'cliques', 'lower bound', 'seconds',
                                         'million edges a second'])
    for name in (*GRAPHS, *GREEDY_ONLY, *[LARGE] * settings.large):
        try:
            file = graphs.clean(settings, name)
        except graphs.MissingGraph:
            print_row([name, 'not found under --graphs', *[''] * 4])
            continue
        for method, words in (GREEDY | {'best': []} if name in GRAPHS else GREEDY).items():
            outputs: list[Json] = []
            seconds = best_of(settings, partial(run, settings, file, words, outputs)).seconds
            summary = outputs[0]['summary']
            print_row([name, method, f'{summary["cliques"]:,}', f'{summary["lower_bound"]:,}',
                       figure(seconds), figure(outputs[0]['graph']['edges'] / seconds / 1e6)])
