"""A quick batch. `scripts/simulate` runs as many as you like."""

import ast
from pathlib import Path

import pytest

from tests.desk import Desk
from tests.simulation.planted import BUGS
from tests.simulation.trial import MismatchError, Trial


@pytest.mark.parametrize("seed", range(8))
def test_any_order_of_arrival_gives_the_models_books(desk, seed):
    Trial(seed, desk).run()


@pytest.mark.parametrize("seed", range(8, 10))
def test_postgres_gives_the_models_books(tmp_path, new_postgres_url, seed):
    with Desk(tmp_path, new_postgres_url()) as desk:
        Trial(seed, desk).run()


def test_the_model_shares_no_code_with_the_product():
    imported = {
        (getattr(node, "module", None) or node.names[0].name).partition(".")[0]
        for name in ("model.py", "facts.py")
        for node in ast.walk(ast.parse(Path(__file__).with_name(name).read_text(encoding="utf-8")))
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    assert imported.isdisjoint({"domain", "projections", "adapters", "exdate"})


def test_the_simulation_notices_a_planted_bug(desk):
    with BUGS["an amended or withdrawn action stays in the books"](), pytest.raises(MismatchError):
        Trial(0, desk).run()
