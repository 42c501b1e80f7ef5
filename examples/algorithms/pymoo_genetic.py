"""A genetic algorithm from pymoo. Try: hfsbench solve taillard:ta001 --algorithm pymoo_genetic.py:genetic"""

from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.core.termination import Termination
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize


class Shop(Problem):
    def __init__(self, instance, run):
        super().__init__(n_var=instance.num_jobs, n_obj=1, xl=0, xu=instance.num_jobs - 1, vtype=int)
        self.run = run

    def _evaluate(self, orders, out, *args, **kwargs):
        out["F"] = self.run.evaluate(orders.astype(int)).astype(float)


class UntilDone(Termination):
    """pymoo copies its stop rule, and a copy of the run is the run."""

    def __init__(self, run):
        super().__init__()
        self.run = run

    def _update(self, algorithm):
        return float(self.run.done)


def genetic(instance, run, size: int = 50):
    """Order crossover and inversions. Each generation is evaluated as one batch."""
    method = GA(size, PermutationRandomSampling(), crossover=OrderCrossover(), mutation=InversionMutation())
    minimize(Shop(instance, run), method, UntilDone(run), seed=run.seed)
