"""Draws each comparison's ratio to its fastest peer, on a logarithmic scale, as SVG."""
import math
from html import escape
from typing import Sequence

from bench import Json, figure

LABELS, PLOT, ROW, TOP = 330, 440, 17, 46
LOWEST, HIGHEST = 0.5, 1000
STYLE = ('text{font:11px system-ui,sans-serif;fill:#24292f}line{stroke:#d8dee4}'
         '.met{fill:#2f6f8f}.short{fill:#c2571a}.target{stroke:#24292f;stroke-width:2}')


def position(ratio: float) -> float:
    bounded = min(max(ratio, LOWEST), HIGHEST)
    return round(LABELS + PLOT * math.log(bounded / LOWEST) / math.log(HIGHEST / LOWEST), 1)


def bar(row: Json, y: int) -> str:
    ratio, target = row['ratio'], row['target'] or 1
    start, end = sorted((position(1), position(ratio)))
    return (f'<text x="{LABELS - 8}" y="{y + 10}" text-anchor="end">'
            f'{escape(row["work"])}: {escape(row["graph"])}</text>'
            f'<rect class="{"met" if ratio >= target else "short"}" x="{start}" y="{y}" '
            f'width="{end - start:.1f}" height="12"/>'
            f'<line class="target" x1="{position(target)}" x2="{position(target)}" y1="{y - 1}" '
            f'y2="{y + 13}"/>'
            f'<text x="{max(end, position(target)) + 5}" y="{y + 10}">{figure(ratio)}</text>')


def draw(comparisons: Sequence[Json]) -> str:
    rows = [row for row in comparisons if row['ratio']]
    width, height = LABELS + PLOT + 50, TOP + ROW * len(rows) + 8
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
             f'width="{width}"><style>{STYLE}</style>',
             f'<rect width="{width}" height="{height}" fill="#fff"/>',
             f'<text x="{LABELS}" y="16">Times as fast as the fastest peer; '
             'the black mark is the target</text>']
    for tick in (1, 10, 100, 1000):
        x = position(tick)
        parts.append(f'<line x1="{x}" x2="{x}" y1="{TOP - 6}" y2="{height - 6}"/>'
                     f'<text x="{x}" y="{TOP - 10}" text-anchor="middle">{tick}</text>')
    parts += [bar(row, TOP + ROW * i) for i, row in enumerate(rows)]
    return '\n'.join(parts) + '\n</svg>\n'
