"""The cycle collector that the window runs in turns."""

import gc
import sys
import threading
import weakref

import pytest

from hypodesk.ui.collector import Collector


@pytest.fixture
def collector(qapp):
    made = Collector(qapp)
    made.stop()
    yield made
    made.deleteLater()
    gc.unfreeze()
    gc.enable()


class Node:
    def __init__(self):
        self.itself = self


def test_a_cycle_is_freed_in_a_turn_and_not_before(collector):
    gone = weakref.ref(Node())
    ballast = [[] for _ in range(3 * gc.get_threshold()[0])]
    assert gone() is not None
    collector.take_turn()
    assert (gone(), len(ballast) > 0) == (None, True)


def test_turns_leave_the_tuples_that_a_job_is_building_alone(collector):
    faults, done = [], threading.Event()

    def build():
        try:
            while not done.is_set():
                tuple(n for n in range(60_000))
        except SystemError as error:
            faults.append(error)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    (job := threading.Thread(target=build)).start()
    kept = []
    for _ in range(150):
        kept.append([[] for _ in range(4000)])
        collector.take_turn()
    done.set()
    job.join()
    sys.setswitchinterval(interval)
    assert faults == []
