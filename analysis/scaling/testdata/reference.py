"""Prints the NumPy and SciPy values that the Go tests are held to."""
import numpy as np
from scipy import linalg, optimize, special


def scrambled(n):
    state, slow, x = 1, 0, []
    for _ in range(n):
        state = state * 48271 % 2147483647
        slow = slow * 7 // 8 + state % 100
        x.append(slow + state % 1009)
    return np.array(x, float)


def blocks(x, t):
    return x[: len(x) // t * t].reshape(-1, t).sum(1)


x = scrambled(20011)
scales = 2 ** np.arange(1, 9)
for centred in False, True:
    for q in 0.5, 2, 20:
        y = [np.log(np.mean(abs(blocks(x - centred * x.mean(), t)) ** q)) for t in scales]
        print("fit", centred, q, *np.polyfit(np.log(scales), y, 1), np.corrcoef(np.log(scales), y)[0, 1] ** 2)

variances = [blocks(x, t).var() for t in scales]
print("variance", variances[0], variances[-1], np.polyfit(np.log(scales), np.log(variances), 1)[0] / 2)

a = np.sqrt(10)
b = np.sqrt(5 + 2 * a)
low = np.array([1 + a + b, 5 + a + 3 * b, 10 - 2 * a + 2 * b, 10 - 2 * a - 2 * b, 5 + a - 3 * b, 1 + a - b]) / 16 / 2**0.5
high = low[::-1] * (-1) ** np.arange(6)
smooth, energies = x, []
while len(smooth) >= 12:
    details, smooth = (np.correlate(smooth, f)[::2] for f in (high, low))
    half = len(details) / 2
    energies.append(np.log2(np.mean(details**2)) - special.digamma(half) / np.log(2) + np.log2(half))
print("energies", np.round(energies, 8).tolist())

wavelet, energies = high, []
for j in range(4):
    k = np.arange(len(wavelet))
    covariance = (abs(k + 1) ** 1.6 - 2 * k**1.6 + abs(k - 1) ** 1.6) / 2
    energies.append(np.log2(wavelet @ linalg.toeplitz(covariance) @ wavelet))
    wavelet = np.convolve(np.kron(wavelet, [1, 0])[:-1], low)
print("fGn energies at H = 0.8", energies)

k = np.arange(1, int(16384**0.65) + 1)
power = abs(np.fft.rfft(x[:16384])[k]) ** 2
objective = lambda h: np.log(np.mean(k ** (2 * h - 1) * power)) - (2 * h - 1) * np.log(k).mean()
print("whittle", optimize.minimize_scalar(objective).x)
