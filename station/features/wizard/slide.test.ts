import { expect, test } from "vitest";
import { rmsError, shim } from "../../../testing/forward.ts";
import { messages, openWizard } from "../../../testing/wizard.ts";

const position = (index) => ({ kind: "slide", index });
const VERIFY = { kind: "verify", load: "slide" };

async function livedIn(options) {
  const w = await openWizard(options);
  await w.call("simulation.setFaults", { livedIn: true });
  return w;
}

test.each([
  ["x-band", 6.1e-3, 22.86e-3, 0.02],
  ["ka-band", 1.9e-3, 7.112e-3, 0.06],
])("a plate and a slide make an analyzer of the lived-in %s bench", async (preset, length, width, limit) => {
  const w = await livedIn({ preset, points: 11 });
  await w.call("project.setSweep", { averages: 4 });
  await w.call("simulation.connect", `shim:${length * 1e3}mm`);
  expect(messages(await w.route("slide"))).toMatch(/pass: the slide's depths were .* is 0\.99\d* of the plate's/);
  expect((await w.wizard()).route.length).toBeLessThanOrEqual(10);
  expect(messages(await w.take(VERIFY, "unchanged"))).toMatch(/has not moved/);
  expect(messages(await w.take(VERIFY))).toMatch(/^(pass: verified|warning: marginal): the slide, at/);
  const gamma = await w.measure();
  expect(rmsError(gamma, shim(gamma.frequencies, length, width))).toBeLessThan(limit);
});

test("each mistake is refused as it is made, and costs only that position", async () => {
  const SAYS = {
    unchanged: /has not moved/,
    backwards: /moved backwards/,
    nudged: /during the sweep|all but position/,
    "mixed-up": /swapped/,
  };
  const w = await livedIn({ points: 11 });
  await expect(w.take(position(1))).rejects.toThrow(/plate first/);
  for (const index of [0, 1, 2, 3, 4, 5, 6]) {
    for (const mistake of [3, 6].includes(index) ? Object.keys(SAYS) : []) {
      const outcome = await w.take(position(index), mistake);
      expect([outcome.used, messages(outcome)], `${mistake} at ${index}`).toEqual([
        false,
        expect.stringMatching(SAYS[mistake]),
      ]);
      expect((await w.wizard()).refused.redo).toEqual([position(index)]);
    }
    expect(messages(await w.take(position(index)))).not.toMatch(/fail/);
  }
  expect(messages(await w.call("wizard.view", "system"))).toMatch(/brings an error of .*not yet enough/s);
  // The system was weak at the fifth position, which is no fault of that position.
  expect((await w.wizard()).route.slice(1, 8).map(({ level }) => level)).toEqual(Array(7).fill("pass"));
});

test("a slide that was measured as the plate shows at the second position, and only the plate is redone", async () => {
  const w = await livedIn();
  await w.take(position(0), "mixed-up");
  await w.take(position(1));
  expect(messages(await w.take(position(2)))).toMatch(/swapped/);
  expect((await w.wizard()).refused.redo).toContainEqual(position(0));
  await w.take(position(0));
  expect((await w.take(position(2))).used).toBe(true);
});

test("the loads and the travel are said before the first sweep, and so is the risk of leaving the match out", async () => {
  const w = await livedIn();
  const plan = async () => messages(await w.call("wizard.view", "system"));
  expect(await plan()).toMatch(
    /^pass: you will need a flat plate, a match and a sliding short with 2\d mm of travel[^\n]*$/,
  );
  await w.call("wizard.chooseLoads", { route: "slide", loads: [] });
  expect(await plan()).toMatch(/warning: shorts alone .* add a match, or put a pad/);
});

test.each([1, 5])("a narrow band of %i points follows the micrometer", async (points) => {
  const w = await livedIn();
  await w.call("project.setSweep", { startHz: 10e9, stopHz: 10.1e9, points, averages: 16 });
  await w.call("simulation.connect", "shim:6.1mm");
  expect(messages(await w.call("wizard.view", "system"))).toMatch(/and a micrometer/);
  await w.take({ kind: "power", load: "match" });
  await w.take(position(0));
  await expect(w.take(position(1))).rejects.toThrow(/micrometer's reading/);
  for (let index = 1; index <= 8; index++) {
    const depth = index * 2.4e-3;
    expect(messages(await w.take({ ...position(index), depth }))).not.toMatch(/fail/);
  }
  expect(messages(await w.call("wizard.makeSystem", "slide"))).not.toMatch(/fail|which way/);
  expect(messages(await w.take(VERIFY))).toMatch(/warning: .* hardly its phase/);
  const gamma = await w.measure();
  expect(rmsError(gamma, shim(gamma.frequencies, 6.1e-3))).toBeLessThan(0.03);
});
