import threading

from hypodesk.core.jobs import Jobs


def test_a_newer_job_supersedes_and_a_stale_result_is_never_delivered():
    jobs, gate, results, ran = Jobs(print), threading.Event(), [], []
    for number in range(4):
        jobs.submit(
            "k", "", lambda job, n=number: gate.wait() and (ran.append(n) or n), results.append
        )
    gate.set()
    jobs.wait()
    assert (ran, results) == ([0, 3], [3])


def test_during_a_drag_the_running_job_is_let_finish():
    jobs, gate, results = Jobs(print), threading.Event(), []
    for number in range(4):
        jobs.submit(
            "k", "", lambda job, n=number: gate.wait() and n, results.append, supersede=False
        )
    gate.set()
    jobs.wait()
    assert results == [0, 3]


def test_joining_gives_up_on_a_job_that_does_not_end():
    jobs, gate, ran, results = Jobs(print), threading.Event(), [], []
    jobs.submit("k", "", lambda job: gate.wait() and ran.append(1), results.append)
    jobs.join(0.01)
    assert ran == []
    gate.set()
    jobs.join(60)
    assert (ran, results) == ([1], [])


def test_cancelling_stops_the_work_at_its_next_report():
    jobs, gate, log = Jobs(print), threading.Event(), []

    def work(job):
        gate.wait()
        job.progress(0.5)
        log.append("went on")

    jobs.submit("k", "", work, log.append, cancelled=lambda: log.append("cancelled"))
    jobs.cancel("k", by_user=True)
    gate.set()
    jobs.wait()
    assert log == ["cancelled"]


def test_results_and_errors_arrive_on_the_asking_thread():
    seen = []
    jobs = Jobs(lambda error: seen.append((type(error), threading.current_thread())))
    jobs.submit("k", "", lambda job: 1 / 0, print)
    jobs.wait()
    assert seen == [(ZeroDivisionError, threading.current_thread())]
