import random

import pytest
from behaviour.builds import BUILDS


@pytest.fixture(params=BUILDS, ids=str)
def build(request):
    return request.param


@pytest.fixture
def rng(request):
    """Seeded by the test's name, so that each engine meets other classes."""
    return random.Random(request.node.name)
