import numpy as np


def assert_simple(net):
    sources = np.repeat(np.arange(net.n), net.degrees)
    keys = sources * net.n + net.indices
    assert (sources != net.indices).all()
    assert (np.diff(keys) > 0).all()
    assert np.array_equal(keys, np.sort(net.indices.astype(np.int64) * net.n + sources))


def same(first, second):
    return np.array_equal(first.indptr, second.indptr) and np.array_equal(first.indices, second.indices)
