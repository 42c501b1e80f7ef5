"""How a value is compared across instances: as a percentage of the instance's own scale."""

from typing import Any, NamedTuple

import numpy as np

from hfsbench.instances.objectives import OBJECTIVES


def finite(figure: Any) -> float | None:
    """The number, or None in place of what JSON cannot hold."""
    return float(figure) if np.isfinite(figure) else None


class Scale(NamedTuple):
    """For each instance, the value that counts as 0%, and how far above it 100% lies."""

    reference: np.ndarray
    span: np.ndarray

    def at(self, places: Any) -> "Scale":
        return Scale(self.reference[places], self.span[places])

    def deviations(self, values: np.ndarray) -> np.ndarray:
        """``values`` has an entry or a row per instance. Without a span, whatever is above the reference is 100%."""
        above = values.T - self.reference
        return np.divide(100 * above, self.span, out=100.0 * np.sign(above), where=self.span > 0).T


class Measure(NamedTuple):
    """The relative percentage deviation (RPD) divides by the reference. Where that can be 0, the relative deviation
    index (RDI) divides by the range of the values.
    """

    objective: str

    @property
    def is_index(self) -> bool:
        return OBJECTIVES[self.objective].can_be_zero

    @property
    def name(self) -> str:
        return "RDI" if self.is_index else "RPD"

    @property
    def noun(self) -> str:
        return OBJECTIVES[self.objective].noun

    @property
    def title(self) -> str:
        """For a caption. RPD alone means that of the makespan, as in the field's papers."""
        return self.name if self.objective == "makespan" else f"{self.name} of {self.noun}"

    def scale(self, given: np.ndarray, best: np.ndarray, worst: np.ndarray) -> Scale:
        """The best value is the reference where none is given. The range takes in the reference, so that an RDI lies
        between -100 and 100 whoever beats that.
        """
        reference = np.where(np.isnan(given), best, given)
        return Scale(reference, np.fmax(worst, reference) - np.fmin(best, reference) if self.is_index else reference)

    def gaps(self, values: np.ndarray, references: np.ndarray) -> np.ndarray:
        """Gaps that depend on no other run, capped at 100.

        They are the RPD, or in place of an RDI the primal gap, which divides by the larger of value and reference.
        """
        spans = np.fmax(values, references) if self.is_index else references
        return np.minimum(Scale(references, spans).deviations(values), 100)

    @property
    def gap_title(self) -> str:
        return f"gap in {self.noun}" if self.is_index else self.title

    def to_dict(self) -> dict[str, str]:
        return {"objective": self.objective, "measure": self.name}
