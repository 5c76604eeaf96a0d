import pytest

from tests.adapters.files.books import Folder


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path)
