"""Finds the processes that a test's own serve or worker has started."""
import contextlib
import os

import psutil

from client import until


def living(processes, is_wanted):
    """The ids of those that are wanted and have not ended."""
    found = []
    for process in processes:
        with contextlib.suppress(psutil.Error, OSError):
            if is_wanted(process) and process.status() != psutil.STATUS_ZOMBIE:
                found.append(process.pid)
    return found


def children(pid, name='coterie'):
    return living(psutil.Process(pid).children(), lambda child: child.name() == name)


def only_child(pid, name='coterie', other_than=()):
    """Waits until the process has just one such child, and returns its id."""
    def find():
        found = children(pid, name)
        return len(found) == 1 and found[0] not in other_than and found[0]
    return until(find)


def session(process):
    """Everything that lives on from a Process, whoever its parent is now."""
    return living(psutil.process_iter(), lambda other: os.getsid(other.pid) == process.pid)
