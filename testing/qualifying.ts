/** A qualification's sweeps on a lived-in bench: the match, the plate, and then the plate's repeats and waits. */
export function qualifyingSweeps(bench, { matches = 10, plates = 10, repeats = 4, waits = 3, pause = 2 } = {}) {
  const last = bench.mate();
  const several = (count, name, kind, taken, optionsOf) =>
    Array.from({ length: count }, (_, i) => ({
      ...bench.standard(kind, optionsOf(i)),
      name: `${name} ${i + 1}`,
      taken,
    }));
  return [
    ...several(matches, "match", "match", "connected", () => ({})),
    ...several(plates, "plate", "short", "connected", (i) => (i === plates - 1 ? { mated: last } : {})),
    ...several(repeats, "repeat", "short", "repeated", () => ({ mated: last })),
    ...several(waits, "wait", "short", "waited", () => ({ mated: last, waited: pause })),
  ];
}
