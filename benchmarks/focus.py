# The same sums as core/imaging/focus.ts, in vectorised NumPy. The phase is advanced by a product, with no exponential in the loop.
import json, sys, time
import numpy as np

path, standoff, permittivity, height, width = sys.argv[1], *map(float, sys.argv[2:4]), *map(int, sys.argv[4:6])
stored = np.load(path)
gamma, hertz, x, y, depth = (stored[name] for name in ("gamma", "frequency", "x", "y", "depth"))


def focus():
    lateral = (2 * np.pi) ** 2 * (
        np.fft.fftfreq(height, y[1] - y[0])[:, None] ** 2 + np.fft.fftfreq(width, x[1] - x[0]) ** 2
    )
    air = (4 * np.pi * hertz[:, None, None] / 299792458) ** 2
    spectra = np.fft.fft2(gamma - gamma.mean(axis=(1, 2), keepdims=True, dtype=complex), (height, width))
    spectra *= (air >= lateral) * np.exp(1j * np.sqrt(np.maximum(air - lateral, 0)) * standoff) / len(hertz)
    turn = np.exp(1j * np.sqrt(np.maximum(permittivity * air - lateral, 0)) * (depth[1] - depth[0]))
    slices = np.empty((len(depth), height, width), complex)
    for each in slices:
        spectra.sum(axis=0, out=each)
        spectra *= turn
    return np.abs(np.fft.ifft2(slices)[:, : len(y), : len(x)])


seconds = []
for _ in range(5):
    start = time.perf_counter()
    image = focus()
    seconds.append(time.perf_counter() - start)
difference = np.abs(image - stored["image"]).max() / image.max()
print(json.dumps({"seconds": min(seconds), "difference": float(difference), "version": np.__version__}))
