"""Write a model for another solver."""

from pathlib import Path

from ortools.linear_solver.python import model_builder_helper
from ortools.math_opt.io.python import mps_converter

from hfsbench._errors import InputError
from hfsbench.algorithms.milp.draft import Draft, Size
from hfsbench.algorithms.milp.formulations import find_formulation
from hfsbench.algorithms.solver_runs import first_schedule
from hfsbench.instances.formats.text import replacing
from hfsbench.instances.instance import Instance


def write_model(instance: Instance, name: str, path: Path) -> Size:
    """As MPS or LP, by the file's suffix, with times in the user's unit."""
    formulation, suffix = find_formulation(name), path.suffix.lower()
    if suffix not in (".mps", ".lp"):
        raise InputError(f"{path}: a model's file name must end in .mps or .lp")
    size = formulation.check(instance)
    draft = Draft(instance, formulation.name, first_schedule(instance).makespan, instance.scale)
    formulation.build(draft)
    text = mps_converter.model_proto_to_mps(draft.model.export_model())
    if suffix == ".lp":
        model = model_builder_helper.ModelBuilderHelper()
        model.import_from_mps_string(text)
        text = model.export_to_lp_string(model_builder_helper.MPModelExportOptions())
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="ascii")
    return size
