"""Seeded tables in every layout: clean ones read as their shop, and damaged ones get answers that lead to a shop."""

import random

import pytest

from hfsbench import InputError, read
from tests.instances.spreadsheets.answers import answers_in, causes_in, with_pasted
from tests.instances.spreadsheets.generated import LAYOUTS, table

pytestmark = pytest.mark.filterwarnings("ignore::hfsbench.instances.spreadsheets.TableWarning")

ROUNDS = 40
CELLS = [
    *("", "", "-", "0", "x", "1.5", "480", "400112", "0.3333333333333", "1:30", "12 min", "85%", "2026-03-02", "h"),
    *("Due", "Qty", "Setup", "Family", "Weight", "Total", "machines", "Job", "Stage", "Time", "Op no", "Unit", "Notes"),
    *("Oven (h)", "Fill (pcs/h)", "Cut (min/pc)", "Available", "Cost", "End", "Setup Cut", "Days"),
]


def damaged(text, rng):
    delimiter = next(each for each in "\t;, " if each in text)
    rows = [line.split(delimiter) for line in text.splitlines()]
    for _ in range(rng.randint(1, 2)):
        at, width = rng.randrange(len(rows)), max(map(len, rows))
        place, value = rng.randrange(width + 1), rng.choice(CELLS[:14])
        match rng.randrange(4):
            case 0:
                rows[at][place : place + 1] = [rng.choice(CELLS)]
            case 1:
                rows.insert(rng.choice([at, len(rows)]), [rng.choice(CELLS), *[value] * (width - 1)])
            case 2:
                for number, row in enumerate(row for row in rows if len(row) == width):
                    row.insert(place, value if number else rng.choice(CELLS))
            case _:
                del rows[at]
    return "".join(delimiter.join(row) + "\n" for row in rows)


def refusal(path, options):
    try:
        read(path, **options)
    except InputError as error:
        return str(error)
    return ""


@pytest.mark.parametrize("with_data", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_generated_table_reads_as_its_shop(file, layout, with_data):
    for seed in range(ROUNDS):
        text, options, shop = table(layout, seed, with_data=with_data and layout not in ("bare", "spaced"))
        if layout == "long-machines" and "Op 10" in text:
            options["role"] = "column C=machine"
        assert read(file(text), **options) == shop, text


@pytest.mark.parametrize("layout", LAYOUTS)
def test_whatever_the_answers_a_damaged_table_brings_up_nothing_that_its_first_message_lacked(file, layout):
    rng, followed = random.Random(layout), 0
    for seed in range(ROUNDS):
        text, options, _ = table(layout, seed, with_data=seed % 2 and layout not in ("bare", "spaced"))
        path = file(damaged(text, rng))
        messages = [refusal(path, options)]
        if likeliest := messages[0].partition("each time: ")[2]:
            assert not answers_in(refusal(path, with_pasted(options, likeliest))), path.read_text()
        while answers := answers_in(messages[-1]):
            followed, options = followed + 1, with_pasted(options, rng.choice(answers))
            messages.append(refusal(path, options))
            assert messages[-1] not in messages[:-1], path.read_text()
            assert causes_in(messages[-1]) <= causes_in(messages[0]), path.read_text()
    assert followed
