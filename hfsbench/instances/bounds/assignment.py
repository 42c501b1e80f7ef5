"""The linear assignment problem, in whole numbers."""

import numpy as np

# The most entries of all the matrices that one bound solves.
MOST_ENTRIES = 300_000


def least_assignment(costs: np.ndarray, allowed: np.ndarray | None = None) -> int:
    """The least sum of one ``allowed`` entry from each row and each column, or a little less where they are huge."""
    from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

    # The solver multiplies the costs by about three times the square of their number.
    unit = 1 + int(costs.max()) * (len(costs) + 1) ** 2 // 2**58
    rows, columns = np.nonzero(np.ones(costs.shape, bool) if allowed is None else allowed)
    solver = SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(rows, columns, costs[rows, columns] // unit)
    return solver.optimal_cost() * unit if solver.solve() == solver.OPTIMAL else 0
