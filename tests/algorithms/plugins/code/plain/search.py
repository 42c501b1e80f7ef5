import helper


def search(instance, run, rate=1, **options):
    """Reports what its helpers hold."""
    from late import LATE

    run.details.update(helper=helper.VALUE, late=LATE, rate=rate, options=options)
    run.evaluate(list(range(instance.num_jobs)))


def other(instance, run):
    run.evaluate(list(range(instance.num_jobs)))
