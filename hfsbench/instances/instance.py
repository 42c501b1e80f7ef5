"""`Instance`: one model for every kind of shop."""

import hashlib
from collections.abc import Sequence
from functools import cached_property, reduce
from typing import Any, Literal, get_args

import numpy as np

from hfsbench._errors import InputError
from hfsbench.instances.features import FLOWS, features_of
from hfsbench.instances.job_data import NEVER, by_job, due_dates, setup_tables
from hfsbench.instances.keywords import machine_counts, names_by_stage, one_of, optional_names
from hfsbench.instances.limits import (
    MAX_JOBS,
    MAX_MOMENT,
    MAX_TIME,
    MAX_VALUE,
    MAX_WEIGHT,
    check_size,
    check_stored_times,
)
from hfsbench.instances.nested_times import stage_tables
from hfsbench.instances.objectives import OBJECTIVES, counted_from
from hfsbench.instances.read_only import frozen, read_only

Kind = Literal["identical", "uniform", "unrelated", "dedicated"]
Clock = Literal["h:mm", "h:mm:ss"]
_LABELS = frozenset({"name", "job_names", "stage_names", "machine_names", "clock"})
_DEFAULTS_BY_JOB = {"release": 0, "due": NEVER, "weights": 1}


class Instance:
    """A hybrid flow shop: jobs that pass through stages in order, each stage with one or more machines.

    Jobs, stages and machines count from 0. All times are whole numbers of ticks. A shop cannot be changed, except
    for its names and ``clock``, which no result depends on. Two shops are equal if their hashes are.

    Every argument can be read back as an attribute of the same name.

    Args:
        machines: The number of machines at each stage.
        times: ``times[job][stage]`` is one time for all the stage's machines, a list with a time for each machine
            (``None`` where it cannot take the job), or 0 if the job skips the stage.
        name: The shop's name in results.
        permutation: Whether every machine of every stage must follow one job order.
        job_names: A name for each job.
        stage_names: A name for each stage.
        machine_names: For each stage, a name for each machine.
        scale: The number of ticks in one of the user's units. At scale 10, 10.7 hours are 107 ticks.
        clock: "h:mm" (the unit is a minute) or "h:mm:ss" (a second), if times are to be shown that way.
        objective: "makespan", "flowtime" or "tardiness".
        flow: "buffered", "blocking" or "no-wait".
        release: Each job's release date. By default 0.
        due: Each job's due date, or ``None`` for a job that is never late.
        weights: Each job's weight in the flow time or the tardiness. By default 1.
        families: Each job's family, from 0. Both kinds of setup are then indexed by family instead of by job.
        setups: For each stage: ``None``, a matrix ``[before][after]``, or a list with a matrix for each machine.
        initial_setups: For each stage: ``None``, or the setup before each job when it is the first on its machine.
        anticipatory: Whether a setup may start before its job has arrived. If not, ``flow`` must be "buffered".

    Attributes:
        num_jobs: The number of jobs.
        num_stages: The number of stages.

    Raises:
        InputError: An argument is malformed, or the shop is past the limits. The message names the entry.
    """

    def __init__(
        self,
        machines: Sequence[int],
        times: Any,
        *,
        name: str = "shop",
        permutation: bool = False,
        job_names: Sequence[str] | None = None,
        stage_names: Sequence[str] | None = None,
        machine_names: Sequence[Sequence[str]] | None = None,
        scale: int = 1,
        clock: Clock | None = None,
        objective: str = "makespan",
        flow: str = "buffered",
        release: Any = None,
        due: Any = None,
        weights: Any = None,
        families: Any = None,
        setups: Any = None,
        initial_setups: Any = None,
        anticipatory: bool = True,
    ) -> None:
        self.machines = machine_counts(machines)
        self.num_stages = len(self.machines)
        if not isinstance(times, list | tuple | np.ndarray):
            raise InputError("times must be a list with one row per job")
        self.num_jobs = len(times[0]) if isinstance(times, _ByStage) else len(times)
        check_size(self.num_jobs, self.num_stages, max(self.machines))
        tables = times if isinstance(times, _ByStage) else stage_tables(self.machines, times)
        check_stored_times(sum(table.size for table in tables))
        self._tables = tuple(self._canonical(stage, table) for stage, table in enumerate(tables))
        if not any(table.any() for table in self._tables):
            raise InputError("every job skips every stage, so there is nothing to schedule")
        if type(scale) is not int or scale < 1:
            raise InputError(f"scale must be a whole number of at least 1, not {scale!r}")
        if clock not in (None, *get_args(Clock)):
            raise InputError(f"clock must be 'h:mm', 'h:mm:ss' or None, not {clock!r:.40}")
        self.name = name
        self.permutation = bool(permutation)
        self.scale = scale
        self.clock = clock
        self.job_names = optional_names(job_names, self.num_jobs, "job_names")
        self.stage_names = optional_names(stage_names, self.num_stages, "stage_names")
        self.machine_names = names_by_stage(machine_names, self.machines)
        self.objective = one_of("objective", objective, OBJECTIVES)
        self.flow = one_of("flow", flow, FLOWS)
        if not isinstance(anticipatory, bool | np.bool_):
            raise InputError(f"anticipatory is {anticipatory!r:.40}, but must be true or false")
        self.anticipatory = bool(anticipatory)
        jobs = self.num_jobs
        given = {
            "release": None if release is None else by_job(release, jobs, "release", MAX_MOMENT),
            "due": None if due is None else due_dates(due, jobs),
            "weights": None if weights is None else by_job(weights, jobs, "weights", MAX_WEIGHT),
        }
        self._by_job = {
            key: read_only(row)
            for key, row in given.items()
            if row is not None and (row != _DEFAULTS_BY_JOB[key]).any()
        }
        self.families = frozen(None if families is None else by_job(families, jobs, "families", MAX_JOBS))
        matrices, firsts = setup_tables(setups, initial_setups, self.machines, jobs, self.families)
        self.setups: tuple[np.ndarray | None, ...] = frozen(tuple(matrices))
        self.initial_setups: tuple[np.ndarray | None, ...] = frozen(tuple(firsts))
        _check_together(self)
        self._fixed = frozenset({*vars(self), "_fixed"}) - _LABELS

    def __setattr__(self, name: str, value: Any) -> None:
        self._refuse_change(name)
        super().__setattr__(name, str(value) if name == "name" else value)

    def __delattr__(self, name: str) -> None:
        self._refuse_change(name)
        super().__delattr__(name)

    def _refuse_change(self, name: str) -> None:
        if name in vars(self).get("_fixed", ()) or hasattr(Instance, name):
            raise AttributeError(f"a shop's {name} cannot be changed. Make a new Instance")

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A copy has arrays of its own, as read-only as the original's."""
        if "objective" not in state:  # Pickled by release 0.1.0.
            plain = Instance(state["machines"], _ByStage(state["_tables"]))
            state = vars(plain) | state | {"_fixed": plain._fixed}
        vars(self).update({name: frozen(value) for name, value in state.items()})

    def _canonical(self, stage: int, table: np.ndarray) -> np.ndarray:
        if table.shape not in ((self.num_jobs, 1), (self.num_jobs, self.machines[stage])):
            raise InputError(f"stage {stage} needs a time for each job, or for each job and machine")
        outside = (table < 0) | (table > MAX_TIME)
        if outside.any():
            job, machine = np.argwhere(outside)[0]
            raise InputError(f"times[{job}][{stage}] is {table[job, machine]}, outside 0 to {MAX_TIME:,}")
        # One column for identical machines, however they were written: equal shops get equal hashes.
        return read_only(table[:, :1] if (table == table[:, :1]).all() else table)

    @cached_property
    def times(self) -> np.ndarray:
        """An array by job and stage: each operation's ticks on its fastest machine, and 0 for a skipped stage."""
        fastest = np.empty((self.num_jobs, self.num_stages), np.int64)
        for stage, table in enumerate(self._tables):
            # Less one and unsigned, a 0 is the largest number there is.
            fastest[:, stage] = reduce(np.minimum, (table - 1).view(np.uint64).T).view(np.int64) + 1
        return read_only(fastest)

    def machine_times(self, stage: int) -> np.ndarray:
        """The times of one stage on each of its machines.

        Args:
            stage: The stage's number.

        Returns:
            An array of ticks by job and machine, with 0 where a machine cannot take a job.

        Raises:
            IndexError: There is no such stage.
        """
        return np.broadcast_to(self._tables[stage], (self.num_jobs, self.machines[stage]))

    @property
    def release(self) -> np.ndarray:
        """An array with each job's release date."""
        return self._of_each_job("release")

    @property
    def due(self) -> np.ndarray:
        """An array with each job's due date. A job that is never late has ``2**62``."""
        return self._of_each_job("due")

    @property
    def weights(self) -> np.ndarray:
        """An array with each job's weight."""
        return self._of_each_job("weights")

    def _of_each_job(self, key: str) -> np.ndarray:
        if key in self._by_job:
            return self._by_job[key].view()
        return np.broadcast_to(np.int64(_DEFAULTS_BY_JOB[key]), self.num_jobs)

    @cached_property
    def features(self) -> frozenset[str]:
        """Which of "flowtime", "tardiness", "release", "setups", "blocking" and "no-wait" the shop has."""
        return features_of(self)

    @cached_property
    def has_skips(self) -> bool:
        """Whether any job skips a stage."""
        return not self.times.all()

    @cached_property
    def kind(self) -> Kind:
        """The kind of machines, found from the times: "identical", "uniform", "unrelated" or "dedicated"."""
        varied = [table[table.any(axis=1)] for table in self._tables if table.shape[1] > 1]
        if not varied:
            return "identical"
        if all(((table > 0).sum(axis=1) == 1).all() for table in varied):
            return "dedicated"
        if all(table.all() and (table * table[0, 0] == table[:, :1] * table[0]).all() for table in varied):
            return "uniform"
        return "unrelated"

    @cached_property
    def hash(self) -> str:
        """The instance's identity: a hash of its numbers, without any name."""
        widths = [table.shape[1] for table in self._tables]
        header = [self.num_jobs, self.num_stages, self.permutation, self.scale, *self.machines, *widths]
        digest = hashlib.sha256(np.array(header, "<i8").tobytes())
        for table in self._tables:
            digest.update(table.astype("<i8", copy=False).data)
        for key, value in further_data(self).items():
            for entry in value if isinstance(value, tuple) else [value]:
                is_array = isinstance(entry, np.ndarray)
                digest.update(f"{key} {entry.shape if is_array else entry};".encode())
                digest.update(entry.astype("<i8", copy=False).data if is_array else b"")
        return digest.hexdigest()[:32]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.hash == other.hash

    def __hash__(self) -> int:
        return hash(self.hash)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.num_jobs} jobs, {self.num_stages} stages, {self.kind}>"


# The inner interface. These are functions, since every member of an Instance is a promise to users.


def from_tables(machines: Sequence[int], tables: Sequence[np.ndarray], **options: Any) -> Instance:
    """A shop from tables like those of `time_tables`, which may have a column per machine in any case."""
    return Instance(machines, _ByStage(tables), **options)


def time_tables(instance: Instance) -> tuple[np.ndarray, ...]:
    """For each stage, ticks with a row per job: one column on identical machines, and otherwise one for each."""
    return instance._tables


def is_identical(instance: Instance, stage: int) -> bool:
    return instance._tables[stage].shape[1] == 1


def further_data(instance: Instance) -> dict[str, Any]:
    """The keywords from ``objective`` on that differ from their defaults."""
    choices = {"objective": "makespan", "flow": "buffered", "anticipatory": True}
    data = {key: getattr(instance, key) for key, default in choices.items() if getattr(instance, key) != default}
    data |= instance._by_job | ({} if instance.families is None else {"families": instance.families})
    tables = {"setups": instance.setups, "initial_setups": instance.initial_setups}
    return data | {key: stages for key, stages in tables.items() if any(each is not None for each in stages)}


def variant(instance: Instance, **changes: Any) -> Instance:
    """The same shop with some keywords changed. A keyword that is ``None`` keeps its value."""
    changes = {key: value for key, value in changes.items() if value is not None}
    if not changes:
        return instance
    kept = {key: getattr(instance, key) for key in (*_LABELS, "permutation", "scale")} | further_data(instance)
    return from_tables(instance.machines, instance._tables, **kept | changes)


def has_due_dates(instance: Instance) -> bool:
    return "due" in instance._by_job


def has_setups(instance: Instance, stage: int) -> bool:
    return instance.setups[stage] is not None or instance.initial_setups[stage] is not None


def setup_rows(instance: Instance) -> np.ndarray:
    """Each job's row and column in the setups: its family, or its own number."""
    return np.arange(instance.num_jobs) if instance.families is None else instance.families


def setup_times(instance: Instance, stage: int, machine: Any, before: Any, after: Any) -> np.ndarray:
    """The setups between jobs, for numbers or arrays. ``before`` is -1 for a machine's first job."""
    machine, before, after = np.broadcast_arrays(machine, before, after)
    matrix, initial, families = instance.setups[stage], instance.initial_setups[stage], instance.families
    row, column = (before, after) if families is None else (families[before], families[after])
    between = 0 if matrix is None else matrix[row, column] if matrix.ndim == 2 else matrix[machine, row, column]
    return np.where(before < 0, 0 if initial is None else initial[column], between)


def horizon(instance: Instance) -> int:
    """A time by which every schedule without needless waiting ends: the last release plus all work, done in turn."""
    ticks = int(instance.release.max()) + sum(int(table.max(axis=1).sum()) for table in instance._tables)
    for tables in zip(instance.setups, instance.initial_setups, strict=True):
        ticks += instance.num_jobs * max(0 if table is None else int(table.max()) for table in tables)
    return ticks


def reversed_shop(instance: Instance) -> Instance:
    """The same plain shop with its stages in the opposite order, which has the same optimum."""
    if instance.features:
        raise ValueError("only a plain shop can be reversed")
    options: dict[str, Any] = {"permutation": instance.permutation, "scale": instance.scale}
    return from_tables(instance.machines[::-1], instance._tables[::-1], **options)


def in_units(instance: Instance, ticks: Any) -> Any:
    """Convert ticks, a number or an array, to the user's unit."""
    return ticks if instance.scale == 1 else ticks / instance.scale


class _ByStage(tuple[np.ndarray, ...]):
    """Marks times that are already one table per stage."""


def _check_together(shop: Instance) -> None:
    if not shop.anticipatory and shop.flow != "buffered":
        raise InputError(f"setups that need the job (anticipatory: false) cannot be combined with {shop.flow} flow")
    if OBJECTIVES[shop.objective].counted_from == "due" and not has_due_dates(shop):
        raise InputError(
            f"the objective is {shop.objective}, but no job has a due date. "
            "A JSON file has them under the key 'due', and a table in a column"
        )
    if counted_from(shop) is not None and (most := horizon(shop) * int(shop.weights.sum())) > MAX_VALUE:
        raise InputError(
            f"the {shop.objective} could reach {most:,}, past the limit of {MAX_VALUE:,}. "
            "Use smaller weights or a coarser unit of time"
        )
