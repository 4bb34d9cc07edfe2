"""Memory for each edge, and how time and memory grow with the graph."""
import json
from functools import partial
from pathlib import Path

import graphs
from bench import (Json, Settings, Timing, best_of_each, figure, last_json_line, print_heading,
                   print_row)
from compare import run_ours
from works import WORKS

# An analysis, its parameters, and the bytes for each edge beyond the graph that it may take.
BOUNDS: list[tuple[str, dict[str, object], int]] = [
    ('triangles', {}, 24), ('triangles', {'tables': 'vertices,edges'}, 24), ('k-count', {}, 24),
    ('triangle-centrality', {}, 24), ('cores', {}, 24), ('trusses', {}, 64)]
READING_BOUND = 32
GROWING = ('read', 'triangles', 'centrality', 'trusses', 'greedy-cover')


def row_count(path: Path) -> int:
    with path.open('rb') as file:
        return sum(block.count(b'\n') for block in iter(partial(file.read, 1 << 20), b''))


def memory(settings: Settings) -> None:
    names = ('rmat18', 'rmat20', 'mesh2000')
    files = [graphs.original(settings, name) for name in names]

    def measure(analysis: str, params: dict[str, object], file: Path) -> Json:
        return last_json_line([settings.tool('memory'), analysis, json.dumps(params), file,
                               '--threads', settings.threads])[0]
    print_heading('Peak bytes for each edge, beyond the graph', ['work', *names, 'bound'])
    for analysis, params, bound in BOUNDS:
        peaks = [measure(analysis, params, file) for file in files]
        print_row([analysis + (', with `edges`' if params else ''),
                   *(figure(peak['analysis'] / peak['edges']) for peak in peaks), bound])
    print_row(['reading (for each row, graph and labels included)',
               *(figure(peak['reading'] / row_count(file)) for peak, file in zip(peaks, files)),
               READING_BOUND])


def growth(settings: Settings) -> None:
    """Two meshes whose edges are as 1 to 10, so that the work is too."""
    small, large = (graphs.original(settings, name) for name in ('mesh707', 'mesh2236'))
    print_heading('From 1 to 10 million edges of a mesh', ['work', 'x time', 'x peak memory'])

    def show(label: str, name: str, files: tuple[Path, Path]) -> Timing:
        work = next(work for work in WORKS if work.name == name)
        before, after = best_of_each(settings, *(
            partial(run_ours, settings, work, file, settings.threads) for file in files))
        print_row([label, figure(after.seconds / before.seconds),
                   figure(after.peak_bytes / before.peak_bytes)])
        return after
    timings = {name: show(name, name, (small, large)) for name in GROWING}
    named = graphs.with_text_labels(settings, small), graphs.with_text_labels(settings, large)
    text = show('read, with text labels', 'read', named)
    rates = (large.stat().st_size / timings['read'].seconds, named[1].stat().st_size / text.seconds)
    print(f'\nNumbers are read at {figure(rates[0] / 1e6)} MB/s, and a CSV file with text labels '
          f'at {figure(rates[1] / 1e6)} MB/s: {rates[1] / rates[0]:.2f} of that (target 0.33).')
