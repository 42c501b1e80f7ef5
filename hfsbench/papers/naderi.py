"""The experiments of Naderi, Gohari and Yazdani."""

from hfsbench.instances.suites.generators.naderi import naderi_shop, small_set
from hfsbench.papers.lab import Lab
from hfsbench.papers.naderi_algorithms import large_tables, table_8
from hfsbench.papers.naderi_models import size_tables, table_5
from hfsbench.papers.naderi_tuning import tables as tuning_tables
from hfsbench.papers.side_by_side import Table

CITATION = "Naderi, Gohari and Yazdani (2014): four models and a hybrid particle swarm for shops with skipped stages"


def tables(lab: Lab) -> list[Table]:
    small = list(map(naderi_shop, small_set()))
    return [*size_tables(), table_5(lab, small), *tuning_tables(lab), table_8(lab, small), *large_tables(lab)]
