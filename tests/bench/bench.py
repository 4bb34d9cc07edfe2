"""What every part of the benchmark shares: its settings, running things, and printing tables."""
import json
import math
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
    large: bool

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


Measure = Callable[[], Timing]


def last_json_line(command: Sequence[Word]) -> tuple[Json, int]:
    """Runs a command, and gives its last line of output and its peak memory.

    It runs in a folder of its own, because some peers leave files where they are started. GNU time
    starts it, because a child of this process would inherit our own peak.
    """
    with tempfile.TemporaryDirectory() as folder, tempfile.NamedTemporaryFile() as peak:
        done = subprocess.run(['time', '--format=%M', '--output', peak.name, *map(str, command)],
                              cwd=folder, capture_output=True, check=False)
        if done.returncode or not done.stdout:
            raise RuntimeError(f'{command[0]} failed: {done.stderr.decode()[-500:]}')
        return json.loads(done.stdout.splitlines()[-1]), int(peak.read()) * 1024


class Contestant:
    """Something to time. It has had enough after `repeats` runs, or once patience runs out."""

    def __init__(self, settings: Settings, measure: Measure) -> None:
        self.settings, self.measure = settings, measure
        self.runs, self.spent = 0, 0.0
        self.best = Timing(math.inf)

    def take_turn(self) -> bool:
        """Runs once more, unless it has had enough, and says whether it did."""
        if self.runs == self.settings.repeats or self.spent > self.settings.patience:
            return False
        start = time.monotonic()
        self.best = min(self.best, self.measure(), key=lambda timing: timing.seconds)
        self.runs += 1
        self.spent += time.monotonic() - start
        return True


def take_turns(contestants: Sequence[Contestant]) -> None:
    """One run of each at a time, so that a slow spell of the machine falls on all alike."""
    while sum(contestant.take_turn() for contestant in contestants):
        pass


def best_of_each(settings: Settings, *measures: Measure) -> list[Timing]:
    contestants = [Contestant(settings, measure) for measure in measures]
    take_turns(contestants)
    return [contestant.best for contestant in contestants]


def best_of(settings: Settings, measure: Measure) -> Timing:
    return best_of_each(settings, measure)[0]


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
