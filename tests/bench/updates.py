"""Whether the cost of an update follows the change: posting 100 updates and waiting for their
clique changes, on a graph and on ten disjoint copies of it, early and late in a thousand posts."""
import random
import statistics
from pathlib import Path

import graphs
from bench import Json, Settings, print_heading, print_row, wall_time
from server import Server, serve
from waiting import print_ratio

GRAPH = 'soc-Epinions1'
COPIES = 10
UPDATES = 100
POSTS = 1000
# One post's time depends on the edges that it draws, so each figure is over several.
EARLY, LATE = slice(0, 20), slice(POSTS - 20, POSTS)

Edge = tuple[int, int]


def with_copies(settings: Settings, source: Path, edges: list[Edge]) -> Path:
    size = 1 + max(end for edge in edges for end in edge)

    def make(path: Path) -> None:
        with path.open('w') as file:
            for start in range(0, COPIES * size, size):
                file.writelines(f'{a + start} {b + start}\n' for a, b in edges)
    return graphs.cached(settings, f'{source.stem}-{COPIES}-copies.txt', make)


def draw_posts(edges: list[Edge]) -> list[Json]:
    """Each post removes some edges, and puts back those that the one before removed. The late posts
    repeat the early ones, so that both make the same changes."""
    draw = random.Random(1)
    gone = [draw.sample(edges, UPDATES // 2) for _ in range(LATE.start)]
    return [{'remove': gone[post % len(gone)], 'add': gone[post % len(gone) - 1]}
            for post in range(POSTS)]


def post_and_wait(server: Server, graph: str, post: Json) -> float:
    def both() -> None:
        server.send('POST', f'/v1/graphs/{graph}/updates', post)
        job = server.job('clique-changes', graph, {})
        server.send('DELETE', f'/v1/jobs/{job["id"]}')
    return wall_time(both).seconds


def show(label: str, ours: list[float], base: list[float], target: float) -> None:
    print_ratio(label, statistics.mean(ours), statistics.mean(base), target)


def updates(settings: Settings) -> None:
    print_heading(f'Posting {UPDATES} updates to {GRAPH} and waiting for their changes',
                  ['work', 'mean seconds', 'against (s)', 'ratio', 'at most'])
    try:
        source = graphs.clean(settings, GRAPH)
    except graphs.MissingGraph as missing:
        print_row([f'{missing} is not found under --graphs', *[''] * 4])
        return
    edges = [(int(a), int(b)) for a, b in map(str.split, source.read_text().splitlines())]
    posts = draw_posts(edges)
    with serve(settings) as server:
        one, ten = server.upload(source), server.upload(with_copies(settings, source, edges))
        # Taking turns spreads the machine's noise over both. 100 posts take in a fold of each.
        pairs = [(post_and_wait(server, one, post), post_and_wait(server, ten, post))
                 for post in posts[:100]]
        show(f'{COPIES} disjoint copies, against one', [second for _, second in pairs],
             [first for first, _ in pairs], 1.5)
        for post in posts[len(pairs):LATE.start]:
            server.send('POST', f'/v1/graphs/{one}/updates', post)
        fresh = server.upload(source)
        pairs = [(post_and_wait(server, one, late), post_and_wait(server, fresh, early))
                 for late, early in zip(posts[LATE], posts[EARLY])]
        show('the last 20 of a thousand posts, against the first 20', [late for late, _ in pairs],
             [early for _, early in pairs], 1.1)
