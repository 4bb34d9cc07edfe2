"""What every part of the benchmark shares: its settings, running things, and printing tables."""
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterable, Sequence

Word = str | Path | int | float
Json = Any


@dataclass(frozen=True)
class Settings:
    build: Path
    scratch: Path
    graphs: Path | None
    peers: Path | None
    threads: int
    repeats: int
    patience: float

    @property
    def program(self) -> Path:
        return self.build / 'coterie'

    def tool(self, name: str) -> Path:
        return self.build / 'tests' / 'bench' / f'bench_{name}'


@dataclass(frozen=True)
class Timing:
    seconds: float
    result: float = 0
    peak_bytes: int = 0


def last_json_line(command: Sequence[Word]) -> tuple[Json, int]:
    """Runs a command, and gives its last line of output and its peak memory."""
    with tempfile.TemporaryFile() as errors, subprocess.Popen(
            [str(word) for word in command], stdout=subprocess.PIPE, stderr=errors) as process:
        assert process.stdout
        lines = process.stdout.read().splitlines()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode or not lines:
            errors.seek(0)
            raise RuntimeError(f'{command[0]} failed: {errors.read().decode()[-500:]}')
    return json.loads(lines[-1]), usage.ru_maxrss * 1024


def best_of(settings: Settings, measure: Callable[[], Timing], *earlier: Timing) -> Timing:
    """The quickest of `repeats` runs, or of those that start before patience runs out."""
    start, timings = time.monotonic(), [*earlier, measure()]
    while len(timings) < settings.repeats and time.monotonic() - start < settings.patience:
        timings.append(measure())
    return min(timings, key=lambda timing: timing.seconds)


def wall_time(action: Callable[[], object]) -> Timing:
    start = time.monotonic()
    action()
    return Timing(time.monotonic() - start)


def figure(value: float) -> str:
    """Three significant digits, or all of a whole part that has more."""
    return f'{value:,.0f}' if value >= 999.5 else f'{value:.3g}'


def print_heading(title: str, columns: Sequence[str]) -> None:
    print(f'\n### {title}\n')
    print_row(columns)
    print('|' + '---|' * len(columns), flush=True)


def print_row(cells: Iterable[object]) -> None:
    print('| ' + ' | '.join(map(str, cells)) + ' |', flush=True)
