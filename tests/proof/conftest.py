import pytest

from explorer.proof.attempt import BITS
from explorer.proof.balls import precision


@pytest.fixture
def bits():
    with precision(BITS):
        yield
