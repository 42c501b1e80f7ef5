"""The warnings that a board's verdict needs because of how its algorithms were tuned."""

from collections.abc import Iterator

from hfsbench.platform.plans.experiment import Experiment
from hfsbench.platform.plans.tuned_on import shops_among
from hfsbench.results.analysis.doubts import Doubt
from hfsbench.results.wording import counted, listed, visible


def tuning_doubts(experiment: Experiment, tuned_on: dict[str, list[str]]) -> Iterator[Doubt]:
    """``tuned_on`` has the marks of the shops behind each newcomer that came from a tuning."""
    for label, marks in tuned_on.items():
        if seen := shops_among(experiment.instances, marks):
            whole = counted(len(experiment.instances), "instance")
            brief = f"{visible(label)} was tuned on {len(seen):,} of the board's {whole}"
            yield Doubt(brief, f"{brief}, which favours it: {listed((shop.name for shop in seen), 3)}. Tune on others.")
    presets = [each.label for each in experiment.algorithms if each.settings == each.presets.get("tuned")]
    if presets and any(shop.features for shop in experiment.instances):
        yield Doubt(
            "the presets were tuned on plain shops",
            f"The parameters of {listed(presets)} were tuned for the makespan of plain shops, and not for these.",
        )
