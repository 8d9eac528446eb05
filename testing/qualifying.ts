/** A qualification's sweeps on a test bench: the match and its repeats, then the plate, its repeats and its waits. */
export function qualifyingSweeps(bench, { matches = 10, plates = 10, repeats = 4, waits = 3, pause = 2 } = {}) {
  const [last, lastMatch] = [bench.mate(), bench.mate()];
  const several = (count, name, kind, taken, optionsOf) =>
    Array.from({ length: count }, (_, i) => ({
      ...bench.standard(kind, optionsOf(i)),
      name: `${name} ${i + 1}`,
      taken,
    }));
  return [
    ...several(matches, "match", "match", "connected", (i) => (i === matches - 1 ? { mated: lastMatch } : {})),
    ...several(repeats, "match repeat", "match", "repeated", () => ({ mated: lastMatch })),
    ...several(plates, "plate", "short", "connected", (i) => (i === plates - 1 ? { mated: last } : {})),
    ...several(repeats, "plate repeat", "short", "repeated", () => ({ mated: last })),
    ...several(waits, "wait", "short", "waited", () => ({ mated: last, waited: pause })),
  ];
}
