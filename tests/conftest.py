import gc

pytest_plugins = ["tests.support.servers", "tests.support.no_servers"]


def pytest_collection_finish():
    # What the tests import lives to the end, and each full garbage collection would go through it.
    gc.freeze()
    gc.set_threshold(50_000)  # As in the product's own processes.
