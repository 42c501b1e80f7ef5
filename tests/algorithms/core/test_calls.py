"""What an algorithm can ask of its run, from Python and from compiled code."""

import copy
import inspect
import pickle
from concurrent.futures import ThreadPoolExecutor
from types import FunctionType

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hfsbench
from hfsbench import InputError, Instance, ScheduleError, compiled
from hfsbench.algorithms.core.budget import Budget
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.kernels.plain import plain_decode
from hfsbench.algorithms.methods import accelerated_ig, ig, insertion
from hfsbench.algorithms.methods.naderi import ils, nehh
from tests.shops import KINDS, random_shop

HARD = random_shop("identical", 0, jobs=30, machines=[3] * 8, longest=99)
CASES = {"kind": st.sampled_from(KINDS), "seed": st.integers(0, 999), "length": st.integers(1, 19)}


def run_on(shop, evaluations=10**6):
    return Run(shop, Budget(evaluations=evaluations), 0, 0)


def case(kind, seed, length):
    shop = random_shop(kind, seed, jobs=19)
    return shop, run_on(shop), np.random.default_rng(seed).permutation(19)[:length].tolist()


def shifted(order, origin, target):
    moved = list(order)
    moved.insert(target, moved.pop(origin))
    return moved


def assert_priced(run, orders, values):
    """Right, counted once each, and the best kept if the orders are whole."""
    shop = ledger_of(run).instance
    assert list(values) == [plain_decode(shop, np.array(order))[2].max() for order in orders]
    assert run.evaluations == len(orders)
    if len(orders[0]) < shop.num_jobs:
        assert run.best is None
    else:
        assert (run.best, ledger_of(run).solution()[1].tolist()) == (min(values), orders[np.argmin(values)])


@given(**CASES)
def test_insertions_price_each_place(kind, seed, length):
    _, run, order = case(kind, seed, length)
    values = run.insertions(order[:-1], order[-1])
    assert_priced(run, [shifted(order, -1, place) for place in range(length)], values)


@given(
    seed=st.integers(0, 10**6),
    jobs=st.integers(1, 30),
    machines=st.lists(st.sampled_from([1, 2, 3, 8]), min_size=1, max_size=5),
    longest=st.sampled_from([2, 99, 10**9 - 2]),
)
def test_a_single_order_on_identical_machines_is_decoded_without_vectors(seed, jobs, machines, longest):
    shop = random_shop("identical", seed, jobs, machines=machines, longest=longest)
    run, order = run_on(shop), np.random.default_rng(seed).permutation(jobs)
    assert len(run.search.workspace.single)
    for length in (jobs, seed % jobs):
        assert run.evaluate(order[:length], partial=True) == plain_decode(shop, order[:length])[2].max()


@given(**CASES)
def test_swaps_price_each_partner(kind, seed, length):
    _, run, order = case(kind, seed, length)
    place, orders = seed % length, [list(order) for _ in order]
    for other, each in enumerate(orders):
        each[place], each[other] = each[other], each[place]
    assert_priced(run, orders, run.swaps(np.array(order), place))


@given(**CASES)
def test_partial_orders_are_priced_alone_and_in_batches(kind, seed, length):
    shop, run, order = case(kind, seed, length)
    assert_priced(run, [order], [run.evaluate(order, partial=True)])
    run, orders = run_on(shop), [shifted(order, 0, place) for place in range(length)]
    assert_priced(run, orders, run.evaluate(orders, partial=True))


@given(**CASES)
@settings(max_examples=40)
def test_shifts_end_with_the_first_that_is_good_enough(kind, seed, length):
    shop, run, order = case(kind, seed, length)
    origins, targets = np.random.default_rng(seed).integers(length, size=(2, 20))
    orders = [shifted(order, *move) for move in zip(origins, targets, strict=True)]
    true = [plain_decode(shop, np.array(each))[2].max() for each in orders]
    values = compiled.shifts(run.search, np.array(order, np.int32), origins, targets, min(true) + 1)
    assert_priced(run, orders[: np.argmin(true) + 1], values)


@given(**CASES)
@settings(max_examples=40)
def test_best_shifts_find_each_jobs_best_place(kind, seed, length):
    shop, run, order = case(kind, seed, length)
    found = compiled.best_shifts(run.search, np.array(order, np.int32), np.arange(length, dtype=np.int32), 0)
    assert (len(found), run.evaluations) == (length, length**2)
    for origin, (value, target) in list(enumerate(found))[::4]:
        values = [plain_decode(shop, np.array(shifted(order, origin, place)))[2].max() for place in range(length)]
        assert value == min(values) == values[target]


def test_only_a_classic_shop_is_priced_by_taillards_acceleration():
    assert run_on(random_shop("permutation", 0)).search.workspace.all_places
    assert not run_on(HARD).search.workspace.all_places


@pytest.mark.parametrize("module", [nehh, ils, ig, accelerated_ig, insertion])
def test_the_simple_searches_use_nothing_of_a_run_that_a_user_lacks(module):
    functions = [getattr(value, "py_func", value) for value in vars(module).values()]
    ours = [each for each in functions if isinstance(each, FunctionType) and ".methods." not in each.__module__]
    taking_a_run = {
        each.__name__ for each in ours if {"search", "state", "run"} & {*inspect.signature(each).parameters}
    }
    assert taking_a_run <= set(compiled.__all__)
    assert "search." not in inspect.getsource(module).replace("search. ", "")


@pytest.mark.parametrize(
    "form", [tuple, np.array, lambda order: np.array(order, np.uint8), lambda order: np.repeat(order, 2)[::2]]
)
def test_an_order_may_come_in_any_form(tiny, form):
    assert run_on(tiny).evaluate(form([0, 2, 1])) == 11


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda run: run.evaluate([0, 1]), "shape"),
        (lambda run: run.evaluate([0.0, 1.0, 2.0]), "integers"),
        (lambda run: run.evaluate([0, 1, 2**70]), "integers"),
        (lambda run: run.evaluate(np.array([0, 1, -1])), "no job -1"),
        (lambda run: run.evaluate([0, 0], partial=True), "job 0 is repeated"),
        (lambda run: run.evaluate(np.arange(4), partial=True), "shape"),
        (lambda run: run.insertions([0, 1], 1), "that the order lacks, not 1"),
        (lambda run: run.insertions([0, 1, 2], 3), "one of the shop's"),
        (lambda run: run.insertions([0, 7], 1), "no job 7"),
        (lambda run: run.insertions([0], 1.5), "whole number"),
        (lambda run: run.insertions([[0], [1]], 2), "one order"),
        (lambda run: run.swaps([0, 1], 2), "a place must be"),
        (lambda run: run.swaps([], 0), "a place must be"),
        (lambda run: run.schedule([0, 1]), "shape"),
    ],
)
def test_what_is_no_order_is_refused_and_not_counted(tiny, ask, cause):
    run = run_on(tiny)
    with pytest.raises(ScheduleError, match=cause):
        ask(run)
    assert run.evaluations == 0


def test_neighbours_past_the_budget_are_priced_but_cannot_become_the_result(tiny):
    run = run_on(tiny, evaluations=1)
    assert run.swaps([0, 2, 1], 0).tolist()[0] == run.best == 11
    assert (run.insertions([1, 2], 0).min(), run.best, run.evaluations) == (10, 11, 1)


def test_a_budget_that_ends_among_partial_orders_puts_the_other_jobs_last():
    def constructs(instance, run):
        order = []
        for job in reversed(range(instance.num_jobs)):
            order.insert(run.insertions(order, job).argmin(), job)
        return order

    result = hfsbench.solve(HARD, constructs, evaluations=10)
    assert (result.evaluations, result.order[4:].tolist()) == (10, list(range(26)))


def test_charged_work_ends_a_run_which_still_gets_one_solution(tiny):
    def prices_by_itself(_, run):
        while not run.done:
            run.charge(3)
        return [0, 2, 1]

    result = hfsbench.solve(tiny, prices_by_itself, evaluations=10)
    assert (result.evaluations, result.makespan) == (10, 11)
    with pytest.raises(InputError, match="from 0"):
        run_on(tiny).charge(-1)


def test_an_orders_schedule_is_one_evaluation_and_can_be_submitted(tiny):
    run = run_on(tiny)
    operations = run.schedule([0, 2, 1])
    assert (run.evaluations, run.best, hfsbench.check(tiny, operations), run.submit(operations)) == (1, 11, 11, 11)


@pytest.mark.parametrize("form", [lambda r: r, lambda r: r.to_dict(), lambda r: r.to_dict()["operations"]])
@pytest.mark.parametrize("times", [[[12, 5], [7, 31]], [[10, 50], [70, 30]]])
def test_a_result_can_be_submitted_on_a_shop_with_decimals(form, times):
    shop = Instance([1, 1], times, scale=10)
    result = hfsbench.solve(shop, "nehh")
    assert run_on(shop).submit(form(result)) == round(10 * result.makespan)


def test_threads_share_a_run_without_mixing_their_orders():
    orders = np.random.default_rng(0).permuted(np.tile(np.arange(30), (4000, 1)), axis=1)
    run = run_on(HARD)
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(run.evaluate, orders)) == hfsbench.makespans(HARD, orders).tolist()
    assert run.evaluations == 4000


def test_a_copy_of_the_run_is_the_run(tiny):
    def copies(_, run):
        held = copy.copy(run), copy.deepcopy({"stop": run})["stop"], pickle.loads(pickle.dumps(run))
        run.details["same"] = [each is run for each in held] + [copy.deepcopy(run.search) is run.search]
        return [0, 2, 1]

    assert hfsbench.solve(tiny, copies, evaluations=5).details == {"same": [True] * 4}


def course(result):
    return result.makespan, result.evaluations, result.stop_reason, result.trace[:, [0, 2]].tolist()


@pytest.mark.parametrize("name", ["ils", "ebb"])
@pytest.mark.parametrize(
    "use",
    [
        lambda name: lambda _, run: run.call(name),
        lambda name: lambda shop, run: hfsbench.solve(shop, name, evaluations=200_000, seed=run.seed),
    ],
)
def test_calling_an_algorithm_gives_no_more_than_running_it(name, use):
    alone, called = (hfsbench.solve(HARD, each, evaluations=20_000, seed=4) for each in (name, use(name)))
    assert course(called) == course(alone)


def test_calls_take_a_part_of_the_budget_and_differ_in_their_seeds():
    def restarts(_, run):
        while not run.done:
            found = run.call("ils", evaluations=3000, d=3)
            run.details[found.seed] = found.evaluations, found.makespan

    result = hfsbench.solve(HARD, restarts, evaluations=7000)
    counts, makespans = zip(*result.details.values(), strict=True)
    assert (counts, result.evaluations, result.makespan) == ((3000, 3000, 1000), 7000, min(makespans))


def test_a_call_cannot_outlast_a_budget_of_time():
    result = hfsbench.solve(HARD, lambda _, run: run.call("ils", evaluations=10**12), seconds=0.05)
    assert (result.stop_reason, result.cpu_seconds < 1) == ("seconds", True)


def test_a_called_function_may_hold_the_outer_run(tiny):
    def outer(_, run):
        run.call(lambda _, inner, order: inner.evaluate(order) + run.seed, order=[0, 2, 1])

    assert course(hfsbench.solve(tiny, outer, evaluations=5))[:2] == (11, 1)


def test_makespans_and_other_shops_are_charged_also_from_a_thread(tiny):
    def works_elsewhere(shop, run):
        with ThreadPoolExecutor(1) as thread:
            thread.submit(hfsbench.makespans, shop, [np.arange(30)] * 5).result()
        hfsbench.makespans(tiny, [[0, 1, 2]] * 7)
        run.details["inner"] = hfsbench.solve(tiny, "nehh").evaluations

    result = hfsbench.solve(HARD, works_elsewhere, evaluations=100)
    assert (result.evaluations, result.order.tolist()) == (12 + result.details["inner"], list(range(30)))
