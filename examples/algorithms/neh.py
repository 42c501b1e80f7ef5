"""A constructive method. Try: hfsbench solve taillard:ta001 --algorithm neh.py:neh"""

import hfsbench


@hfsbench.deterministic
def neh(instance, run):
    """Take the jobs by falling total time, and insert each where the partial order ends soonest."""
    first, *others = (-instance.times.sum(axis=1)).argsort(kind="stable").tolist()
    order = [first]
    for job in others:
        order.insert(run.insertions(order, job).argmin(), job)
    return order
