"""The small unrelated-machine shops of Nahavandi and Asadi Gangraj (2014), drawn as in their Table 1."""

from collections.abc import Sequence

from hfsbench.instances.instance import Instance, from_tables
from hfsbench.instances.suites.generators.rng import Stream

# The jobs, and the machines of each stage, of the 20 problems in their Table 2.
_SIZES = (
    "4:223 4:213 5:2212 3:2221 4:322 5:22 3:223 4:13 5:122 4:213 "
    "4:222 3:332 4:221 4:3122 5:31 3:322 4:22 4:12 3:233 4:1122"
)


def nahavandi_shop(number: int, jobs: int | None = None, machines: Sequence[int] | None = None) -> Instance:
    """Times are from 5 to 10. Unless they are given, there are 3 to 5 jobs and 2 to 4 stages of 1 to 3 machines."""
    family = "drawn" if machines is None else "table"
    stream = Stream("nahavandi", family, number)
    jobs = jobs or int(stream.integers(3, 5, 1)[0])
    machines = machines or stream.integers(1, 3, int(stream.integers(2, 4, 1)[0])).tolist()
    tables = [stream.integers(5, 10, jobs, count) for count in machines]
    return from_tables(machines, tables, name=f"nahavandi-{family}-{number}")


def suite() -> list[Instance]:
    """One shop of each size in Table 2."""
    sizes = (size.split(":") for size in _SIZES.split())
    return [nahavandi_shop(at, int(jobs), [*map(int, counts)]) for at, (jobs, counts) in enumerate(sizes, 1)]
