import math

import pytest

from hfsbench.platform.plans.costs import Costs
from hfsbench.platform.workers.backlog import Backlog, Ticket
from hfsbench.platform.workers.crew import Member
from hfsbench.platform.workers.crowding import Admission, company_after_shortage
from tests.platform.sweeps import spec_of


def member(node="a", gigabytes=0.0, company=math.inf):
    return Member(0, node=node, batch=[Ticket(None, company=company)], added_memory=int(gigabytes * 1e9))


@pytest.mark.parametrize(("own", "company", "expected"), [(30, math.inf, 1), (1, math.inf, 4), (1, 4, 2), (0, 1, 1)])
def test_the_largest_run_goes_alone_and_one_among_equals_with_half_as_many(own, company, expected):
    others = [member(gigabytes=1) for _ in range(7)] + [member("b", 100)]
    assert company_after_shortage(member(gigabytes=own, company=company), others) == expected


def test_a_node_empties_for_a_run_that_must_be_alone_and_other_nodes_go_on():
    alone = member(company=1)
    waiting = Admission([member(), member("b")])
    assert (waiting.admits(alone), waiting.has_room("a"), waiting.has_room("b")) == (False, False, True)
    assert Admission([member("b")]).admits(alone)
    assert not Admission([alone]).admits(member())


def test_a_run_is_never_given_up_for_a_shortage_that_others_may_have_caused():
    backlog = Backlog(Costs())
    backlog.add(spec_of("ils"))
    for _ in range(100):
        backlog.lose(backlog.batch(1), "shortage", {})
    assert (len(backlog), len(backlog.finished)) == (1, 0)
