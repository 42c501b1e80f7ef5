"""The two text layouts for identical machines: jobs, stages, the machines of each stage, and then the times.

`stage-rows` has both counts on one line and a row per stage. `job-rows` has a line for each count and a row per job.
Where jobs and stages are equally many only the header tells them apart, so the header decides in every case.
"""

from hfsbench._errors import InputError
from hfsbench.files.document import Document
from hfsbench.instances.formats.lines import expect_end, filled_lines, jobs_and_stages, matrix, next_line
from hfsbench.instances.instance import Instance, further_data
from hfsbench.instances.limits import check_size


def parse(document: Document) -> list[Instance]:
    lines = filled_lines(document.text)
    counts = jobs_and_stages(lines)
    by_job = document.format == "job-rows"
    jobs, stages = f"{counts[0]:,} jobs", f"{counts[1]:,} stages"
    wanted = f"{stages}, each with a machine count. For a flow shop without that line, pass --format taillard"
    wanted += ", or --format vrm-tardiness if it holds due dates" if by_job else ""
    machines = next_line(lines, "the machine counts").exactly(counts[1], wanted)
    check_size(counts[0], counts[1], int(machines.max()))
    (height, width), (rows, columns) = (counts, (jobs, stages)) if by_job else (counts[::-1], (stages, jobs))
    try:
        times = matrix(lines, height, width, rows=rows, columns=columns)
    except InputError as error:
        if f"holds {height:,} numbers" not in str(error):
            raise
        unit, other = ("stage", "stage-rows") if by_job else ("job", "job-rows")
        raise InputError(f"{error}. If each row is a {unit}, pass --format {other}") from None
    expect_end(lines, rows)
    return [Instance(machines.tolist(), times if by_job else times.T, name=document.name)]


def to_layout(instance: Instance, layout: str) -> str:
    for lost, what in (
        (instance.kind != "identical", f"{instance.kind} machines"),
        (instance.permutation, "the rule of one job order"),
        (further_data(instance), f"the shop's {', '.join(further_data(instance))}"),
        (instance.scale != 1 or instance.clock, "decimal or h:mm times"),
    ):
        if lost:
            raise InputError(f"the {layout} layout cannot hold {what}. Write JSON instead")
    counts = [instance.num_jobs, instance.num_stages]
    header, times = ([counts[:1], counts[1:]], instance.times) if layout == "job-rows" else ([counts], instance.times.T)
    return "".join(" ".join(map(str, row)) + "\n" for row in (*header, instance.machines, *times.tolist()))
