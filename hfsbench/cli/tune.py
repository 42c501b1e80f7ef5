from typing import Annotated

import typer

from hfsbench.cli.console import note, print_json, print_table, say


def tune(
    study: Annotated[str, typer.Argument(metavar="STUDY.toml", help="The algorithm, the instances and the budget.")],
    out: Annotated[str, typer.Option(metavar="DIR", help="The study's folder. The same command again resumes it.")],
    seed: Annotated[int | None, typer.Option(metavar="K", help="Replaces the study's own seed.")] = None,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Runs at once. By default, one a core.")] = None,
    address: Annotated[str | None, typer.Option(metavar="RAY", help="A Ray cluster's HOST:PORT, or auto.")] = None,
    retry_failed: Annotated[bool, typer.Option("--retry-failed", help="Do failed runs again.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the summary as JSON.")] = False,
) -> None:
    """Tune an algorithm with Taguchi's design, Optuna, or one checked against the other."""
    from hfsbench.results.store.folder import Folder
    from hfsbench.tuning import tuner
    from hfsbench.tuning.findings.study_tables import choices_table, response_table
    from hfsbench.tuning.findings.verdict import notes
    from hfsbench.tuning.study.folder import BEST, REPORT, TRIALS

    try:
        tuning = tuner.tune(study, out, seed=seed, workers=workers, address=address, retry_failed=retry_failed)
    except KeyboardInterrupt:
        note("Stopped. The finished runs are stored, and the same command resumes the study.")
        raise typer.Exit(130) from None
    outcome = tuner.outcome_of(tuning)
    if as_json:
        print_json(tuning.to_dict())
        return
    responses = [response_table(outcome.study.factors, outcome.taguchi)] if outcome.taguchi else []
    for table in (*responses, choices_table(outcome)):
        say(f"\n{table.caption}")
        print_table(table.header, table.texts())
    say(f"\n{tuning.verdict}")
    for sentence in notes(outcome):
        say(f"Note: {sentence}")
    note(f"\nIn {Folder(out)}: {BEST}, {TRIALS} and {REPORT}")
