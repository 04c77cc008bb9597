"""Running tasks in order, a little ahead of their use."""

from concurrent.futures import Future

from cohortcast.sim.engine.executor import Executor, threads
from cohortcast.warehouse.notation import option, speaking


def test_work_starts_at_once_keeps_a_little_ahead_and_stops_with_its_reader():
    submitted = []

    def submit(task, item):
        submitted.append(Future())
        return submitted[-1]

    futures = Executor(submit, ahead=3).futures(str, range(100))
    assert len(submitted) == 3
    assert next(futures) is submitted[0]
    futures.close()
    assert [future.cancelled() for future in submitted] == [False, True, True, True]


def test_a_task_that_fails_leaves_the_others():
    with threads(2) as executor:
        first, failed, last = executor.futures(lambda number: 6 / number, [3, 0, 2])
    assert (first.result(), last.result()) == (2, 3)
    assert isinstance(failed.exception(), ZeroDivisionError)


def test_a_task_names_options_as_its_caller_does():
    with speaking("python"), threads(1) as executor:
        assert list(executor.map(option, ["jump_off"])) == ["`jump_off`"]
