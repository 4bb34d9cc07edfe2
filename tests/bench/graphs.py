"""Finds or generates each graph, and writes it in the forms that the contestants read."""
import gzip
import random
import re
import subprocess
from pathlib import Path
from typing import Callable, Sequence

from bench import Settings, Word

GENERATED = re.compile(r'(rmat|gnp|uniform|mesh)(\d+)')
SWAPPED = ':swapped'  # after a bipartite graph's name: the same with its columns exchanged
TRANSACTION_SUFFIXES = {'.dat', '.adj'}


class MissingGraph(Exception):
    pass


def cached(settings: Settings, name: str, make: Callable[[Path], object]) -> Path:
    path = settings.scratch / name
    if not path.exists():
        unfinished = path.with_name(name + '.part')
        make(unfinished)
        unfinished.rename(path)
    return path


def output_of(command: Sequence[Word]) -> Callable[[Path], None]:
    def make(path: Path) -> None:
        with path.open('wb') as out:
            subprocess.run([str(word) for word in command], stdout=out,
                           stderr=subprocess.DEVNULL, check=True)
    return make


def original(settings: Settings, name: str) -> Path:
    """A generated graph, or the file under --graphs whose name is this one up to its first dot."""
    if match := GENERATED.fullmatch(name):
        return cached(settings, f'{name}.txt',
                      output_of([settings.tool('generate'), *match.groups()]))
    for path in sorted(settings.graphs.rglob(name + '*')) if settings.graphs else ():
        if name in (path.name, path.name.split('.')[0]):
            return path
    raise MissingGraph(name)


def plain_text(settings: Settings, name: str) -> Path:
    """The original rows, repeats included, without compression or comments."""
    source = original(settings, name)

    def make(path: Path) -> None:
        with gzip.open(source) if source.suffix == '.gz' else source.open('rb') as lines:
            path.write_bytes(b''.join(line for line in lines if line[:1] not in b'#%'))
    return source if GENERATED.fullmatch(name) else cached(settings, f'{name}.txt', make)


def rewritten(settings: Settings, source: Path, tag: str,
              change: Callable[[list[str]], list[str]]) -> Path:
    return cached(settings, f'{source.stem}.{tag}.txt', lambda path: path.write_text(
        '\n'.join(change(source.read_text().splitlines())) + '\n'))


def clean(settings: Settings, name: str, bipartite: bool = False) -> Path:
    """Each edge once, between numbers from 0."""
    if name.endswith(SWAPPED):
        return rewritten(settings, clean(settings, name.removesuffix(SWAPPED), True), 'swapped',
                         lambda rows: [' '.join(row.split()[::-1]) for row in rows])
    source = original(settings, name)
    options = ['--bipartite'] if bipartite else []
    if TRANSACTION_SUFFIXES & set(source.suffixes):
        options = ['--format', 'transactions']
    elif '.adjlist' in source.suffixes:
        options = ['--format', 'adjlist']
    return cached(settings, f'{name}.{"sides" if bipartite else "edges"}.txt',
                  output_of([settings.tool('clean'), source, *options]))


def shuffled(settings: Settings, source: Path) -> Path:
    return rewritten(settings, source, 'shuffled',
                     lambda rows: random.Random(1).sample(rows, len(rows)))


def with_text_labels(settings: Settings, source: Path) -> Path:
    """A CSV file with a header, in which vertex 7 is `person_7`."""
    return rewritten(settings, source, 'named', lambda rows: [
        'source,target', *('person_{},person_{}'.format(*row.split()) for row in rows)])
