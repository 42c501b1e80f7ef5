"""Times without names, perhaps under a line with the sizes."""

import pytest

from hfsbench import InputError, Instance, read
from tests.instances.spreadsheets.answers import after_answering

pytestmark = pytest.mark.filterwarnings("error::hfsbench.instances.spreadsheets.TableWarning")

THREE, SIZED = [1, 1, 1], [[4, 5, 9], [6, 7, 3], [8, 2, 2], [7, 7, 1]]


@pytest.mark.parametrize(
    "text",
    [
        "4 / 3 / 4 5 9 / 6 7 3 / 8 2 2 / 7 7 1",
        "4 jobs 3 machines / 4 5 9 / 6 7 3 / 8 2 2 / 7 7 1",
        "n=4 m=3 / 4 5 9 / 6 7 3 / 8 2 2 / 7 7 1",
        "4 3 / 1 4 5 9 / 2 6 7 3 / 3 8 2 2 / 4 7 7 1",
        "4 3 / 4 6 8 7 / 5 7 2 7 / 9 3 2 1",
        "Times of week 3 / 4 3 /  4  5  9 /  6  7  3 /  8  2  2 /  7  7  1",
        "M1 M2 M3 / 4 5 9 / 6 7 3 / 8 2 2 / 7 7 1",
        "Job Cut Sew Pack / Blue shirt 4 5 9 / Red coat 6 7 3 / Hat 8 2 2 / Cap 7 7 1",
        "   J1 J2 J3 J4 / M1 4 6 8 7 / M2 5 7 2 7 / M3 9 3 2 1",
    ],
)
def test_a_matrix_split_by_spaces_is_a_flow_shop_with_permutation(file, text):
    assert read(file(text, "shop.txt"), permutation=True) == Instance(THREE, SIZED, permutation=True)


@pytest.mark.parametrize("top", ["n,m, / 4,3,", "jobs,4, / machines,3,", "4,, / 3,,"])
def test_sizes_that_a_spreadsheet_padded_are_no_job(file, top):
    path = file(f"{top} / 4,5,9 / 6,7,3 / 8,2,2 / 7,7,1")
    assert after_answering(path, "count the jobs and stages") == Instance(THREE, SIZED)


def test_machine_counts_under_the_sizes_are_kept(file):
    path = file("4,3, / 2,1,2 / 4,5,9 / 6,7,3 / 8,2,2 / 7,7,1")
    assert after_answering(path, "count the jobs and stages") == Instance([2, 1, 2], SIZED)


@pytest.mark.parametrize("footer", ["Makespan,31,", "Checked by Ann"])
def test_a_footer_does_not_turn_the_first_stage_into_names(file, footer):
    path = file(f"4,5,9 / 6,7,3 / 8,2,2 / 7,7,1 / {footer}")
    assert after_answering(path, "3 stages", format="job-table") == Instance(THREE, SIZED)


def test_a_benchmark_file_that_lacks_a_row_is_not_taken_for_a_matrix(file):
    with pytest.raises(InputError, match=r"ends after 2 rows.*--machines"):
        read(file("3 / 2 / 2 1 / 4 5 / 6 7", "shop.txt"))
