"""The search: rounds of new trials on a few shops each, and then a last race among the best.

A round waits for all its runs, so neither timing nor the number of workers can change a study. Until the last race,
no round depends on the study's limits, so a longer study reuses the runs of a shorter one.
"""

import math
from collections.abc import Callable, Sequence
from itertools import groupby

from hfsbench.results.analysis.measures import Scale
from hfsbench.results.wording import counted
from hfsbench.tuning.optuna_search.cube import Cube
from hfsbench.tuning.optuna_search.entrant import Entrant, Settings, key_of
from hfsbench.tuning.optuna_search.heats import Block, Heats
from hfsbench.tuning.optuna_search.importances import importances
from hfsbench.tuning.optuna_search.journal import Journal
from hfsbench.tuning.optuna_search.proposals import Proposer
from hfsbench.tuning.optuna_search.standings import Standings
from hfsbench.tuning.study.bench import Batch, Bench
from hfsbench.tuning.study.definition import Study
from hfsbench.tuning.study.trial import Found, Trial

_SMALLEST_HEAT = 3
# A heat grows with the runs so far, as the differences that are left get smaller.
_HEAT_AS_SHARE_OF_SPENT = 0.01
_SURVIVORS = 2
_LAST_RACE_AS_SHARE = 0.1
_FINALISTS = 6
_HEATS_PER_FINALIST = 4
_FAILURES_TO_GIVE_UP = 20
_REFUSALS_PER_TRIAL = 20


class Search:
    def __init__(self, study: Study, bench: Bench, scale: Scale, journal: Journal, tell: Callable[[str], None]) -> None:
        self._study, self._bench, self._scale, self._journal, self._tell = study, bench, scale, journal, tell
        self._shops = len(study.train)
        self._limit = study.runs or (study.trials or 0) * study.runs_per_trial
        self._standings = Standings(Cube(study.factors), by_rank=True)
        self._proposer = Proposer(self._standings, study.seed)
        self._heats = Heats(self._shops, study.laps, study.seed)
        self._entrants: dict[str, Entrant] = {}
        self._trials: list[Entrant] = []

    def run(self, design: Sequence[Trial], rival: Trial | None) -> Found:
        """``design`` has Taguchi's rows, whose runs cost nothing here. Its choice, ``rival``, is the second trial."""
        self._entrants = {key_of(row.settings): Entrant.after(row) for row in design}
        self._note_ties(list(self._entrants.values()), self._whole_lap)
        self._race([self._enter(self._study.defaults)], self._whole_lap)
        if rival and self._trials_left and rival.settings != self._study.defaults:
            self._race([self._enter(rival.settings)], self._whole_lap)
        while self._run_round():
            self._report("")
        if self._study.racing:
            self._run_last_race()
        return self._found(self._winner())

    @property
    def _whole_lap(self) -> list[Block]:
        return [Block(0, place) for place in range(self._shops)]

    @property
    def _spent(self) -> int:
        return sum(each.runs for each in self._trials)

    @property
    def _blocks_left(self) -> int:
        return (self._limit - self._spent) // self._study.seeds

    @property
    def _trials_left(self) -> int:
        """It is 0 once everything fails, or nearly everything is refused."""
        refused = sum(each.refused for each in self._trials)
        made = len(self._trials) - refused
        is_hopeless = not self._standings.ranked and len(self._trials) >= _FAILURES_TO_GIVE_UP
        if is_hopeless or refused > _REFUSALS_PER_TRIAL * (made + self._study.trials_at_once):
            return 0
        return (self._study.trials or self._limit) - made

    def _run_round(self) -> bool:
        """New trials and the best of the earlier ones, all on the same shops. False if there is no room for it."""
        study = self._study
        if study.racing:
            size = max(_SMALLEST_HEAT, int(_HEAT_AS_SHARE_OF_SPENT * self._spent / study.seeds))
            size = min(size, self._heats.blocks)
            reserve = max(int(_LAST_RACE_AS_SHARE * self._limit / study.seeds), self._shops)
            survivors = self._standings.contenders(_SURVIVORS)
        else:
            size, reserve, survivors = self._shops, 0, []
        count = min(study.trials_at_once, self._trials_left, (self._blocks_left - reserve) // size - len(survivors))
        if count < 1 or not (new := self._enter_proposed(self._proposer.propose(count, [*self._entrants.values()]))):
            return False
        self._race(survivors + new, self._heats.take(size) if study.racing else self._whole_lap)
        return True

    def _run_last_race(self) -> None:
        """The best few and the model's best setting run on, ever fewer, while the leader can still meet all shops."""
        if self._trials_left and self._standings.ranked and self._blocks_left >= self._shops:
            self._enter_proposed(self._proposer.predicted_best([*self._entrants.values()]))
            self._standings.update(self._entrants.values())
        self._heats.begin_lap()
        at_first = self._blocks_left
        size = max(_SMALLEST_HEAT, at_first // (_HEATS_PER_FINALIST * _FINALISTS))
        while self._standings.ranked and (left := self._blocks_left):
            field = self._standings.contenders(max(2, math.ceil(_FINALISTS * left / at_first)))
            heat = self._heats.take(size)
            unmet = set(field[0].unmet(self._shops)) - {block.place for block in heat}
            field = field[: max(left - len(unmet), 0) // len(heat)]
            if len(field) < 2 or all(len(each.deviations) == self._heats.blocks for each in field):
                return
            self._race(field, heat)
            self._report("last race: ")

    def _winner(self) -> Entrant | None:
        """The best trial that can run on the shops that it has not met, and is still the best after that."""
        while able := [each for each in self._standings.ranked if len(each.unmet(self._shops)) <= self._blocks_left]:
            if not (unmet := able[0].unmet(self._shops)):
                return able[0]
            self._race(able[:1], [Block(0, place) for place in unmet])
        return None

    def _enter_proposed(self, proposed: Sequence[Settings]) -> list[Entrant]:
        entered = []
        for settings in proposed:
            chosen = self._journal.settings_of(len(self._trials)) or settings
            if self._entrants.get(key_of(chosen)) not in self._trials:
                entered.append(self._enter(chosen))
        return entered

    def _enter(self, settings: Settings) -> Entrant:
        entrant = self._entrants.setdefault(key_of(settings), Entrant(settings))
        entrant.number = len(self._trials)
        self._trials.append(entrant)
        return entrant

    def _race(self, field: Sequence[Entrant], heat: Sequence[Block]) -> None:
        for entrant, batches in [(each, self._start(each, heat)) for each in field if not each.error]:
            self._finish(entrant, batches)
        self._note_ties(field, heat)
        self._standings.update(self._entrants.values())

    def _start(self, entrant: Entrant, heat: Sequence[Block]) -> list[tuple[list[Block], Batch]]:
        study, missing = self._study, (block for block in heat if block not in entrant.deviations)
        laps = [(list(blocks), study.seeds_of_lap(lap)) for lap, blocks in groupby(missing, lambda block: block.lap)]
        return [
            (blocks, self._bench.start(entrant.settings, [study.train[block.place] for block in blocks], seeds))
            for blocks, seeds in laps
        ]

    def _finish(self, entrant: Entrant, batches: list[tuple[list[Block], Batch]]) -> None:
        results = [(blocks, self._bench.finish(batch)) for blocks, batch in batches]
        entrant.error = next((measured.error for _, measured in results if measured.error), None)
        if entrant.number and not entrant.deviations and all(measured.refused for _, measured in results):
            entrant.refused = True
            return
        for blocks, measured in results:
            entrant.runs += measured.values.size
            entrant.evaluations += measured.evaluations
            entrant.cpu_seconds += measured.cpu_seconds
            if not measured.error:
                deviations = self._scale.at([block.place for block in blocks]).deviations(measured.values)
                entrant.deviations |= zip(blocks, deviations.mean(axis=1).tolist(), strict=True)

    def _note_ties(self, field: Sequence[Entrant], heat: Sequence[Block]) -> None:
        for block in heat:
            self._heats.note(block.place, [each.deviations[block] for each in field if block in each.deviations])

    def _report(self, stage: str) -> None:
        self._journal.keep_up(each.as_trial(self._shops) for each in self._trials)
        leader = f"trial {self._standings.ranked[0].number} leads" if self._standings.ranked else "all have failed"
        made = sum(not each.refused for each in self._trials)
        self._tell(f"  {stage}{counted(made, 'trial')}, {counted(self._spent, 'run')}: {leader}")

    def _found(self, winner: Entrant | None) -> Found:
        """A trial that has not met all shops gets the winner's mean, plus the model's estimate of its gap to that."""
        by_value, estimates = Standings(self._standings.cube, by_rank=False), {}
        by_value.update(self._entrants.values())
        if winner:
            base, means = winner.as_trial(self._shops).mean_rpd, by_value.means
            estimates = {each: base + round(by_value.model.unit * (means[each] - means[winner]), 4) for each in means}
        trials = [each.as_trial(self._shops, estimates.get(each)) for each in self._trials]
        self._journal.replace(trials)
        return Found(trials, trials[self._trials.index(winner)] if winner else None, importances(by_value))
