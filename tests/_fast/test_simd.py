"""The vector number type, against NumPy."""

import numpy as np

from spanlife._fast._compile import kernel
from spanlife._fast._simd import WIDTH, absolute, floor, get, greatest, least, pack_array, pick, power, put, sqrt, where


@kernel
def _powers(base, exponent, out):
    for i in range(0, len(base), WIDTH):
        put(out, i, power(get(base, i), get(exponent, i)))


@kernel
def _mixed(a, b, table, out):
    x, y = get(a, 0), get(b, 0)
    put(out, 0, where((x < y) | (x > 1.0), sqrt(absolute(x)) / y, 2 - least(x, y) * greatest(x, 0.1)))
    picked = pick(table, floor(absolute(x)))
    put(out, 1, picked[1] + 10 * picked[6])


def test_power_has_nine_digits():
    rng = np.random.default_rng(0)
    base, exponent = 10 ** rng.uniform(-12, 6, 8000), rng.uniform(0.1, 20, 8000)
    base[:3] = 0.0, 1.0, 1e-200
    out = np.empty_like(base)
    _powers(base, exponent, out)
    np.testing.assert_allclose(out, base**exponent, rtol=2e-9, atol=1e-300)


def test_arithmetic_and_picking():
    rng = np.random.default_rng(1)
    (x, y), table, out = rng.normal(0, 1.5, (2, WIDTH)), rng.random((WIDTH, 9, 4)), pack_array(2)
    _mixed(x, y, table, out)
    expected = np.where((x < y) | (x > 1), np.sqrt(abs(x)) / y, 2 - np.minimum(x, y) * np.maximum(x, 0.1))
    np.testing.assert_allclose(out[0], expected, rtol=1e-14)
    slot, row = np.arange(WIDTH), np.floor(abs(x)).astype(int)
    np.testing.assert_allclose(out[1], table[slot, row, 1] + 10 * table[slot, row + 1, 2], rtol=1e-15)
