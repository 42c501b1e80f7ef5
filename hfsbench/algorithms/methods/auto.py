from hfsbench.algorithms.core.decoding import decode
from hfsbench.algorithms.core.run import Run, ledger_of
from hfsbench.algorithms.kernels.acceleration import is_classic
from hfsbench.algorithms.methods.dedicated import polynomial
from hfsbench.algorithms.methods.ebb.method import default_settings, ebb, search_richer
from hfsbench.algorithms.methods.ebb.rounds import Rounds
from hfsbench.algorithms.methods.insertion import starting_order
from hfsbench.algorithms.methods.uniform import ect_lst
from hfsbench.algorithms.methods.uniform.branch_and_bound import uniform_bb
from hfsbench.instances.instance import Instance

_SMALL_JOBS, _SMALL_OPERATIONS = 20, 80
_TINY_JOBS = 10
_SHARE_BEFORE_A_PROOF, _PROOF_SHARE = 0.05, 0.6
_LEAST_FOR_A_PROOF_FIRST = {"seconds": 0.4, "evaluations": 40_000}
_NEARLY_PROVEN = 0.01
_LEAST_SECONDS_FOR_A_BOUND = 3
_BOUND_SHARE = 0.03


def auto(instance: Instance, run: Run) -> None:
    """An exact polynomial method where one applies, a proof by CP-SAT on small shops, and otherwise ebb."""
    if instance.features:
        _solve_richer(instance, run)
    elif polynomial.applies(instance):
        polynomial.dedicated_exact(instance, run)
    elif ect_lst.is_exact(instance):
        ect_lst.ect_lst(instance, run)
    elif ect_lst.fits(instance) and instance.num_stages == 3:
        uniform_bb(instance, run, nodes=10**15)
    elif is_classic(instance) and instance.num_jobs > _TINY_JOBS:
        ebb(instance, run)
    else:
        _solve_plain(instance, run)


def _solve_richer(instance: Instance, run: Run) -> None:
    if _is_small(instance):
        if not _starts_with_a_proof(instance, run):
            search_richer(instance, run, until=_SHARE_BEFORE_A_PROOF)
        _try_a_proof(instance, run)
    if not run.done:
        search_richer(instance, run)


def _solve_plain(instance: Instance, run: Run) -> None:
    if ect_lst.fits(instance):
        ect_lst.ect_lst(instance, run)
    if is_proof_first := _starts_with_a_proof(instance, run):
        _try_a_proof(instance, run)
    if run.done:
        return
    rounds = Rounds(instance, run, default_settings())
    if is_proof_first:
        rounds.search_tiny()
        return
    rounds.open()
    if _is_small(instance):
        _try_a_proof(instance, run)
    else:
        _try_a_stage_bound(instance, run)
    rounds.search_until(1.0)


def _is_small(instance: Instance) -> bool:
    return instance.num_jobs <= _SMALL_JOBS and instance.times.size <= _SMALL_OPERATIONS


def _starts_with_a_proof(instance: Instance, run: Run) -> bool:
    """A search does not help CP-SAT to prove a tiny shop, and after a proof none has to be compiled.

    A short budget is better spent on a search.
    """
    left = {"seconds": run.seconds_left, "evaluations": run.evaluations_left}
    is_short = any(amount is not None and amount < _LEAST_FOR_A_PROOF_FIRST[kind] for kind, amount in left.items())
    return instance.num_jobs <= _TINY_JOBS and _is_small(instance) and not is_short


def _try_a_proof(instance: Instance, run: Run) -> None:
    if run.best is None:
        run.submit(decode(instance, starting_order(instance)))
    if run.done:
        return
    with ledger_of(run).off_clock():
        from hfsbench.algorithms.methods.cp_sat.method import improve

    improve(instance, run, ledger_of(run).solution()[0], effort=_PROOF_SHARE)


def _try_a_stage_bound(instance: Instance, run: Run) -> None:
    """Where the gap is small, one stage usually decides the makespan, and solving it alone may close the gap."""
    best, seconds = run.best or 0, run.seconds_left or 0
    if not run.done and seconds >= _LEAST_SECONDS_FOR_A_BOUND and best <= (1 + _NEARLY_PROVEN) * run.lower_bound:
        with ledger_of(run).off_clock():
            from hfsbench.algorithms.methods.cp_sat.stage_bound import one_stage_bound

        deadline = run.cpu_seconds + _BOUND_SHARE * seconds
        run.prove(one_stage_bound(instance, _BOUND_SHARE * seconds, best, lambda: run.cpu_seconds >= deadline))
