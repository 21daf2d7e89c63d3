"""Collecting garbage would otherwise take a tenth of these tests' time."""

import gc

import pytest
from ipywidgets import Widget


@pytest.fixture(autouse=True, scope="module")
def collect_seldom():
    """A widget is hundreds of objects, so building them would set off many full collections."""
    usual = gc.get_threshold()
    gc.set_threshold(50_000)
    yield
    gc.set_threshold(*usual)


@pytest.fixture(autouse=True)
def close_widgets():
    """ipywidgets keeps every widget until it is closed."""
    yield
    Widget.close_all()
