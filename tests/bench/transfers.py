"""Downloads beside a plain file of the same size, and the memory of `serve` while it moves 2 GB."""
import re
import subprocess
import tempfile
from pathlib import Path

import graphs
from bench import Settings, Timing, Word, best_of, best_of_each, figure, print_heading, print_row
from server import Server, free_port, serve

TARGET = 1 / 3
LARGE = 2 << 30


def curl(*words: Word) -> Timing:
    """The result is the number of bytes downloaded."""
    seconds, size = subprocess.run(
        ['curl', '-sS', '--fail', '--noproxy', '*', '--retry', '3', '--retry-connrefused', '-w',
         '%{time_total} %{size_download}', *map(str, words)],
        stdout=subprocess.PIPE, check=True).stdout.split()
    return Timing(float(seconds), int(size))


def fetch(url: str) -> Timing:
    return curl('-o', '/dev/null', url)


def compare_download(settings: Settings, label: str, url: str) -> None:
    port = free_port()
    with tempfile.NamedTemporaryFile(dir=settings.scratch) as copy:
        curl('-o', copy.name, url)
        with subprocess.Popen([settings.tool('plain_server'), str(port), copy.name]) as process:
            try:
                ours, plain = best_of_each(settings, lambda: fetch(url),
                                           lambda: fetch(f'http://127.0.0.1:{port}/'))
            finally:
                process.terminate()
    share = plain.seconds / ours.seconds
    print_row([label, figure(ours.result / 1e6), figure(ours.result / ours.seconds / 1e6),
               figure(plain.result / plain.seconds / 1e6),
               f'{share:.2f}' + (' **short**' if share < TARGET else ''), f'{TARGET:.2f}'])


def table_url(server: Server, analysis: str, graph: str, table: str, **params: object) -> str:
    job = server.job(analysis, graph, {'tables': table, **params})
    return server.url(job['tables'][table]['url'])


def peak_megabytes(server: Server) -> str:
    status = Path(f'/proc/{server.process.pid}/status').read_text()
    return figure(int(re.findall(r'VmHWM:\s*(\d+)', status)[0]) * 1024 / 1e6)


def downloads(settings: Settings) -> None:
    print_heading('CSV downloads', ['table', 'MB', 'MB/s', 'plain file (MB/s)', 'ratio', 'target'])
    with serve(settings) as server:
        dense, sparse = (server.upload(graphs.original(settings, name))
                         for name in ('gnp300', 'rmat18'))
        compare_download(settings, 'cliques of gnp300',
                         table_url(server, 'cliques', dense, 'cliques') + '.csv')
        compare_download(settings, 'edge supports of rmat18',
                         table_url(server, 'triangles', sparse, 'edges') + '.csv')


def large_transfers(settings: Settings) -> None:
    with serve(settings) as server, tempfile.NamedTemporaryFile(dir=settings.scratch) as file:
        graph = server.upload(graphs.original(settings, 'rmat18'))
        url = table_url(server, 'triangles', graph, 'triangles', limit=100_000_000)
        size = fetch(url + '.csv').result
        last = server.send('GET', url.removeprefix(server.url('')) + '?limit=1')['total'] - 100
        pages = [best_of(settings, lambda: fetch(f'{url}?offset={offset}')) for offset in (0, last)]
        file.truncate(LARGE)
        curl('-o', '/dev/null', '-T', file.name, server.url('/v1/graphs'))
        print(f'\nAfter a download of {figure(size / 1e9)} GB and an upload of '
              f'{figure(LARGE / 1e9)} GB, the peak memory of `serve` is '
              f'{peak_megabytes(server)} MB (bound 50). Of {last + 100:,} rows, the first page '
              f'takes {figure(pages[0].seconds * 1e3)} ms and the last '
              f'{figure(pages[1].seconds * 1e3)} ms.')


def transfers(settings: Settings) -> None:
    downloads(settings)
    large_transfers(settings)
