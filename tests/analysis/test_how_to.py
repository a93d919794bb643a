import pytest

from tests.e2e.manual import python_of


@pytest.mark.slow
def test_the_page_says_what_its_examples_find():
    names = {}
    exec(python_of("docs/how-to/equilibria.md"), names)
    found, seeds = names["found"], names["seeds"]
    assert (found.fewest.state.sum(), found.most.state.sum(), len(seeds.names), seeds.proved) == (4, 20, 3, True)
