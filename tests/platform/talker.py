def search(instance, run, turn=0, shape=(1, 2)):
    print(f"turning by {turn}")
    assert shape == (1, 2)
    while not run.done:
        run.evaluate(run.rng.permutation(instance.num_jobs))


def broken(instance, run):
    raise ValueError("no idea")
