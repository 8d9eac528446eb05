"""The estimator's problem, solved as one would in Python. Prints times and answers as JSON."""

import json
import sys
import time

import numpy as np
from scipy.optimize import least_squares

with open(sys.argv[1]) as file:
    problem = json.load(file)
states = problem["states"]
terms = np.array(problem["coefficients"]).view(complex).reshape(-1, states, 3)
a, b, s = (np.ascontiguousarray(terms[:, :, i]) for i in range(3))
power, weight = (np.array(problem[name]).reshape(-1, states) for name in ("power", "weight"))
level = np.array(problem["level"])


def with_scipy():
    def residuals(x, i):
        gamma = x[0] + 1j * x[1]
        return weight[i] * (level[i] * np.abs((a[i] + b[i] * gamma) / (1 - s[i] * gamma)) ** 2 - power[i])

    return np.array([complex(*least_squares(residuals, [0.0, 0.0], method="lm", args=(i,)).x) for i in range(len(level))])


def with_numpy():
    """Gauss-Newton on every point at once, with the analytic Jacobian, until the largest step is under 1e-6."""
    gamma = np.zeros((len(level), 1), complex)
    gain = weight * level[:, None]
    for _ in range(50):
        below = 1 - s * gamma
        wave = (a + b * gamma) / below
        slope = 2 * gain * np.conj(wave) * (b + s * wave) / below
        jx, jy = slope.real, -slope.imag
        r = weight * power - gain * (wave.real**2 + wave.imag**2)
        xx, xy, yy, rx, ry = ((u * v).sum(1) for u, v in ((jx, jx), (jx, jy), (jy, jy), (jx, r), (jy, r)))
        step = ((yy * rx - xy * ry) + 1j * (xx * ry - xy * rx)) / (xx * yy - xy * xy)
        gamma += step[:, None]
        if np.abs(step).max() < 1e-6:
            break
    return gamma[:, 0]


def best_of(runs, solve):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        gamma = solve()
        times.append(time.perf_counter() - start)
    return {"seconds": min(times), "re": gamma.real.tolist(), "im": gamma.imag.tolist()}


print(json.dumps({"scipy": best_of(3, with_scipy), "numpy": best_of(30, with_numpy)}))
