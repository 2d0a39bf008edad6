"""NumPy baselines on 2^20 slots. Prints each one's name and median time in seconds."""

import statistics
import time

import numpy as np

LEVELS = 20
N = 1 << LEVELS
rng = np.random.default_rng(1)


def cascade():
    mass = np.array([float(N)])
    for _ in range(LEVELS):
        children = np.empty(2 * mass.size)
        children[0::2] = mass * rng.beta(15, 15, mass.size)
        children[1::2] = mass - children[0::2]
        mass = children
    return mass


x = cascade()


def dyadic_blocks():
    blocks = x
    while blocks.size >= 2:
        yield blocks / blocks.max()
        blocks = blocks[0::2] + blocks[1::2]


def moments():
    orders = np.arange(1, 41) / 2
    return [[np.mean(blocks**q) for q in orders] for blocks in dyadic_blocks()]


def moments_by_products():
    """The same trick as mfq's, for a NumPy user who has thought of it."""
    table = []
    for blocks in dyadic_blocks():
        root = np.sqrt(blocks)
        power = np.ones_like(root)
        table.append([np.multiply(power, root, out=power).mean() for _ in range(40)])
    return table


def replay():
    walk = np.cumsum(x - 2.0)
    queue = walk - np.minimum(np.minimum.accumulate(walk), 0)
    return 1 - np.searchsorted(np.sort(queue), np.logspace(-1, 6, 100), side="right") / N


lags = np.arange(N + 1.0)
covariance = ((lags + 1) ** 1.6 - 2 * lags**1.6 + np.abs(lags - 1) ** 1.6) / 2
gain = np.sqrt(np.maximum(np.fft.rfft(np.r_[covariance, covariance[-2:0:-1]]).real, 0) * N)


def fgn():
    noise = rng.standard_normal(2 * (N + 1)).view(np.complex128)
    noise[[0, -1]] = noise[[0, -1]].real * np.sqrt(2)
    return np.fft.irfft(gain * noise)[:N]


for job in moments, moments_by_products, cascade, replay, fgn:
    times = []
    for _ in range(9):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    print(job.__name__, statistics.median(times))
