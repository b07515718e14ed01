import signal

import pytest

pytest.register_assert_rewrite("rig", "plants", "home_assistant", "node_red")

from rig import Broker  # noqa: E402

# So that a run that is ended stops what it has started.
signal.signal(signal.SIGTERM, signal.default_int_handler)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.getbasetemp()


@pytest.fixture(scope="module")
def broker(folder):
    with Broker(folder / "broker") as running:
        yield running
