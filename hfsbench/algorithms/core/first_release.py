"""What hfsbench 0.1.0 put into fingerprints: hashes of its own source, and the names that its modules had.

They now stand for revision 1, so that its runs keep their ids and need no migration. Never change or add a value.
"""

PACKAGE_VERSIONS = {"ortools": "9.15.6755"}
RUN_CODE = "331bd8370bac57b9", "3b5d2d560dfb7947"
PROGRAM_PROTOCOL_CODE = "e7f354823b128eed"
BUILTIN_CODE = {
    "auto": "09d7e4839f5cd389",
    "ebb": "211d6074b1ec3103",
    "ig": "b196bdb38d0b963e",
    "nehh": "a04cc75fd8498f16",
    "hpso": "d274ea6488b48722",
    "pso1": "31e95b21b134892d",
    "pso2": "dec7bf65b7250650",
    "pso3": "d9d69f7794647703",
    "ils": "a73851c637577137",
    "cds-dp": "fb0d82e3fec97408",
    "neh-dp": "fb0d82e3fec97408",
    "mneh-dp": "fb0d82e3fec97408",
    "ih-dp": "fb0d82e3fec97408",
    "dedicated-exact": "35968b3f5a44911f",
    "ect-lst": "5f10e3812b7cd456",
    "uniform-bb": "8977c303d05e3cb0",
    "gupta-sule": "3ea08e58efa6c3d7",
    "milp-naderi-1": "f77511c159adeb5e",
    "milp-naderi-2": "f77511c159adeb5e",
    "milp-naderi-3": "f77511c159adeb5e",
    "milp-naderi-4": "f77511c159adeb5e",
    "milp-mahdavi": "f77511c159adeb5e",
    "milp-nahavandi": "f77511c159adeb5e",
    "cp-sat": "18b5177886fb8912",
}
# By public name: what stands for it in the hash of a function that uses it.
PUBLIC_NAMES = {
    "InputError": ("hfsbench._errors:InputError", "68b091aa38633e20"),
    "Instance": ("hfsbench.instances.instance:Instance", "392515e9bdea38a6"),
    "Param": ("hfsbench.algorithms.parameters:Param", "41db90cf59db2ee4"),
    "Result": ("hfsbench.algorithms.result:Result", "124c18c74178aebf"),
    "Run": ("hfsbench.algorithms.run:Run", "331bd8370bac57b9"),
    "ScheduleError": ("hfsbench._errors:ScheduleError", "68b091aa38633e20"),
    "UnsupportedError": ("hfsbench._errors:UnsupportedError", "68b091aa38633e20"),
    "check": ("hfsbench.instances.formats.schedules:check", "6ece6aa963a367a3"),
    "deterministic": ("hfsbench.algorithms.algorithm:deterministic", "c02955a35efd9787"),
    "export": ("hfsbench.results.exporting:export", "2d100d615c04cb5d"),
    "leaderboard": ("hfsbench.platform.boards:leaderboard", "d09877c4b4a34e8f"),
    "lower_bound": ("hfsbench.instances.bounds:lower_bound", "0de625a0b8c1fe98"),
    "makespans": ("hfsbench.algorithms.decoding:makespans", "4d4a895845ca36be"),
    "merge": ("hfsbench.results.merging:merge", "69c4a22b3c7ea454"),
    "rank": ("hfsbench.results.ranking:rank", "f9ef0db996058ac0"),
    "read": ("hfsbench.instances.formats:read", "b52622299438bfb0"),
    "report": ("hfsbench.results.reporting:report", "488535df9af7e375"),
    "reproduce": ("hfsbench.papers.reproducing:reproduce", "318d7ef3eae0eaed"),
    "solve": ("hfsbench.algorithms.solving:solve", "03f37e175ed5c31f"),
    "status": ("hfsbench.platform.summary:status", "e9448a93437fdaa4"),
    "suite": ("hfsbench.instances.suites:suite", "457a0fee4cf89527"),
    "sweep": ("hfsbench.platform.sweeping:sweep", "7d28e7c18a1d8607"),
    "tune": ("hfsbench.tuning.tuner:tune", "5c6ed3a23b23b338"),
    "write": ("hfsbench.instances.formats:write", "b52622299438bfb0"),
    "compiled.done": ("hfsbench.compiled:done", "3b5d2d560dfb7947"),
    "compiled.evaluate": ("hfsbench.compiled:evaluate", "3b5d2d560dfb7947"),
    "compiled.evaluate_batch": ("hfsbench.compiled:evaluate_batch", "3b5d2d560dfb7947"),
    "compiled.random_below": ("hfsbench.compiled:random_below", "3b5d2d560dfb7947"),
    "compiled.random_uniform": ("hfsbench.compiled:random_uniform", "3b5d2d560dfb7947"),
}
