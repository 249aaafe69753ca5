import os
import signal
from pathlib import Path

import pytest

# A background job ignores Ctrl-C, and the commands that tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def shared():
    """The folder of benchmark classes and public data, for tests marked `shared`."""
    folder = os.environ.get("MINCC_SHARED")
    if not folder:
        pytest.fail("set MINCC_SHARED to the folder that holds classes/ and data/")
    return Path(folder)
