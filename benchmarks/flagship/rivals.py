"""The flagship against our other algorithms and against PyJobShop, at 10·n·m ms, on a sample of every set."""

from pathlib import Path

import hfsbench
from hfsbench.instances.bounds.dedicated import bounds as dedicated_bounds
from hfsbench.instances.sources import resolve
from hfsbench.instances.suites.generators.random_shops import random_shop
from hfsbench.results.store.reader import read_runs

HERE = Path(__file__).parent
PYJOBSHOP = f"{HERE / 'pyjobshop_rival.py'}:pyjobshop"
OURS = ["ig", "ils", "hpso", "pso1", "pso2", "pso3", "nehh", "cp-sat"]
COLUMNS = ["ebb", *OURS, "gupta-sule", "ih-dp", "pyjobshop"]


def named(*specs):
    return [shop for spec in specs for shop in resolve(spec, HERE)]


def unrelated():
    sizes = [(20, 3, 2), (20, 5, 3), (30, 4, 4), (40, 3, 3), (50, 4, 3), (60, 3, 4)]
    shops = [random_shop("unrelated", 9, jobs=jobs, machines=[count] * stages) for jobs, stages, count in sizes]
    for shop in shops:
        shop.name = f"unrelated-{shop.num_jobs}x{shop.num_stages}"
    return shops


def samples():
    """A name, the shops, and the rivals besides PyJobShop."""
    yield "`naderi-large`", hfsbench.suite("naderi-large", jobs=[20, 50, 80], per_size=1), OURS
    yield "unrelated", unrelated(), [*OURS, "gupta-sule"]
    yield "`bedhief`", named(*(f"bedhief:class{at}-n40-0[1-4]" for at in (1, 2, 3, 4))), [*OURS, "ih-dp"]
    yield "`ff2020` big", hfsbench.suite("ff2020:big", jobs=[40, 80], stages=[5, 10], per_size=1), ["ig"]
    yield "`ff2020` small", hfsbench.suite("ff2020:small", jobs=[10, 20, 30], stages=[5, 10], per_size=1), ["ig"]
    yield "`pra1440`", hfsbench.suite("pra1440", jobs=[50, 100], per_size=1), ["ig"]
    yield "`taillard`", hfsbench.suite("taillard", jobs=[20, 50], stages=[5, 10], per_size=1), ["ig"]


def run(name, shops, algorithms):
    out = Path("out", "flagship-rivals", name.replace("`", "").replace(" ", "-"))
    hfsbench.sweep({"instances": shops, "algorithms": algorithms, "seeds": 1, "budget": {"ms": "10*n*m"}}, out)
    return read_runs(out)


def cell(rpd):
    """The mean over the shops where there is a schedule, which can only flatter a rival."""
    if rpd is None:
        return ""
    missing = f" ({rpd.isna().sum()} without a schedule)" if rpd.isna().any() else ""
    return f"{rpd.mean():.2f}{missing}" if rpd.notna().any() else "no schedule"


def main():
    print("| Sample | Shops |", " | ".join(COLUMNS), "|\n" + "|---" * (len(COLUMNS) + 2) + "|")
    for name, shops, rivals in samples():
        found = run(name, shops, ["ebb", *rivals, PYJOBSHOP]).pivot(
            index="instance", columns="algorithm", values="makespan"
        )
        rpd = 100 * (found.div(found.min(axis=1), axis=0) - 1)
        print(f"| {name} | {len(shops)} |", " | ".join(cell(rpd.get(column)) for column in COLUMNS), "|", flush=True)
    runs = run("bedhief-classes", named("bedhief:*-0[1-4]"), ["ebb", "ih-dp"])
    shops = {shop.hash: shop for shop in hfsbench.suite("bedhief")}
    runs["gap"] = 100 * (runs.makespan / runs.instance_hash.map(lambda key: papers_bound(shops[key])) - 1)
    print("\nPercent above Ouled Bedhief and Dridi's bound, four shops of each size in each class:")
    print(runs.pivot_table("gap", runs.instance.str[:6], "algorithm").round(3))


def papers_bound(shop):
    return max(dedicated_bounds(shop).values())


if __name__ == "__main__":
    main()
