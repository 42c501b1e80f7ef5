"""Users' algorithms for the tests of boards."""


def listed_order(instance, run):
    run.evaluate(list(range(instance.num_jobs)))


def broken(instance, run):
    raise RuntimeError("no luck")


def picky(instance, run):
    if instance.num_stages == 8:
        raise RuntimeError("too many stages")
    listed_order(instance, run)


def ils(instance, run):
    listed_order(instance, run)
