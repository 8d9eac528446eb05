"""The probe's sums in NumPy, on the same tables, for all frequencies at once."""
import json, sys, time
import numpy as np

job = json.load(open(sys.argv[1]))
k = np.array(job["k"])[:, None]
nodes = np.array(job["nodes"]) @ [1, 1j]
weights = np.array(job["re"], complex).reshape(-1, len(nodes))
weights[:, : job["lifted"]] += 1j * np.array(job["im"]).reshape(len(weights), -1)
weights = np.ascontiguousarray(weights.T)
modes = job["modes"]
rows, columns = np.indices((len(modes), len(modes)))
pairs = np.maximum(rows, columns) * (np.maximum(rows, columns) + 1) // 2 + np.minimum(rows, columns)
places, factors = np.array(job["places"]).reshape(-1, 4), np.array(job["factors"]).reshape(-1, 4, 2)
cutoffs = np.array([mode["kx"] ** 2 + mode["ky"] ** 2 for mode in modes])
electric = np.array([mode["electric"] for mode in modes])
permittivity, thickness = complex(*job["permittivity"]), job["thickness"]


def reflection():
    kz = -1j * np.sqrt(nodes**2 - k**2 * permittivity)
    q = np.exp(-2j * kz * thickness)
    te, tm = kz * (1 + q) / (1 - q), k**2 * permittivity / kz * (1 + q) / (1 - q)
    fields, curls = tm @ weights, (te - tm) / nodes**2 @ weights
    packed = sum(fields[:, places[:, i]] * factors[:, i, 0] + curls[:, places[:, i]] * factors[:, i, 1] for i in range(4))
    matrix = packed[:, pairs]
    beta = -1j * np.sqrt(cutoffs - k**2 + 0j)
    higher = np.arange(1, len(modes))
    matrix[:, higher, higher] += np.where(electric, beta, k**2 / beta)[:, 1:]

    def admittance(count):
        solved = np.linalg.solve(matrix[:, 1:count, 1:count], matrix[:, 1:count, :1])
        return matrix[:, 0, 0] - (matrix[:, :1, 1:count] @ solved)[:, 0, 0]

    fine, coarse = admittance(len(modes)), admittance(job["fewer"])
    total, own = fine + (fine - coarse) * job["extrapolation"], np.sqrt(k[:, 0] ** 2 - np.pi**2)
    return (own - total) / (own + total)


times = []
for _ in range(7):
    start = time.perf_counter()
    gamma = reflection()
    times.append(time.perf_counter() - start)
print(json.dumps({"seconds": min(times), "re": gamma.real.tolist(), "im": gamma.imag.tolist()}))
