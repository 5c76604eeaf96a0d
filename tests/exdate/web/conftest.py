from contextlib import closing

import pytest

from tests.desk import Desk
from tests.exdate.web.office import Office, furnish


@pytest.fixture(scope="session")
def furnished(tmp_path_factory):
    with Desk(tmp_path_factory.mktemp("furnished")) as desk:
        return desk.location, furnish(desk)


@pytest.fixture
def office(furnished, tmp_path):
    with closing(Office.copy_of(furnished, tmp_path)) as office:
        yield office


@pytest.fixture(scope="session")
def quiet_office(furnished, tmp_path_factory):
    """Shared by the tests that write nothing."""
    with closing(Office.copy_of(furnished, tmp_path_factory.mktemp("quiet"))) as office:
        yield office
