import { expect, test } from "./app.ts";

test("a bench is predicted from its data sheets, and from the project's own last sweep", async ({ app }) => {
  const { page } = app;
  const prediction = page.getByRole("status", { name: "Prediction" });
  /** The answer to what `change` sets. */
  const after = async (change) => {
    const before = await prediction.getAttribute("data-uncertainty");
    await change();
    await expect.poll(async () => (await prediction.getAttribute("data-uncertainty")) ?? before).not.toBe(before);
    return Number(await prediction.getAttribute("data-uncertainty"));
  };
  await app.stop();
  await app.enter("Points", 21);
  await app.show("Studies");
  await expect(prediction).toHaveText(/^A return loss of 20 dB reads to ±0\.\d+ dB, in [\d.]+ s a sweep\.$/);
  const plain = await after(() => page.getByLabel("Preset").selectOption("six-port"));
  await expect(page.getByLabel("Guide")).toHaveValue("tem");
  await app.screenshot("studies");
  await app.expectAccessible();

  expect(await after(() => app.enter("Meter noise (µV)", 60))).toBeGreaterThan(2 * plain);
  await expect(page.getByLabel("Preset")).toHaveValue("own");
  await expect(page.getByLabel("Uncertainty by source")).toContainText("Would help most: Average more readings");
  await app.enter("Coupling (dB)", 200);
  await expect(page.getByRole("alert")).toContainText("0 to 80");
  await page.keyboard.press("Escape");
  await app.enter("Channels", 2);
  await expect(page.getByRole("main")).toContainText("Γ needs at least three states");

  await app.single();
  await page.getByLabel("Bench", { exact: true }).selectOption("This project's");
  await expect(prediction).toHaveText(/^A return loss of 20 dB reads .* s a sweep\.$/);
  const predicted = await after(() => app.enter("Return loss (dB)", 12));
  await app.screenshot("studies-own");
  // The open guide on the simulated port has about that return loss.
  await app.show("Measure");
  const stated = Number(/about ([\d.]+) rms/.exec((await app.exported()).text)[1]);
  expect(Math.abs(stated / predicted - 1)).toBeLessThan(1 / 3);
});

test("a study is run, read, compared with a VNA, exported and cancelled, while the bench sweeps", async ({
  launch,
}) => {
  let app = await launch();
  const { page } = app;
  await app.stop();
  await app.enter("Points", 21);
  await app.single();
  await app.show("Studies");
  await app.tab("Noise study");
  await expect(page.getByRole("main")).toContainText("No study yet");
  await app.press("Run the study");
  const row = (name) => page.getByRole("row", { name });
  await expect(row("Monte Carlo")).toContainText(/−21\.\d\d/);
  await expect(page.getByRole("main")).toContainText(/to an EVM of −20 dB is −13\.\d dB/);
  await expect(page.getByRole("main")).toContainText(/with C known[^]*at least \d+ states/);
  await expect.poll(async () => (await app.drawn("Study map"))["Monte Carlo"].z.flat().length).toBe(25 * 18);

  for (const [label, db] of Object.entries({ Directivity: 40, Tracking: 0.05, Match: 35 })) await app.enter(label, db);
  await expect(row("VNA, worst case")).toContainText("−26.0");
  await expect.poll(async () => Object.keys(await app.drawn("Against |Γ|"))).toContain("VNA");
  await app.screenshot("studies-noise");
  await app.expectAccessible();
  const { bytes } = await app.saved(() => app.press("Export CSV"));
  expect(bytes.toString().trim().split("\n")).toHaveLength(1 + 25 * 18);

  await page.getByLabel("System").selectOption("own");
  await expect(page.getByLabel("SNR (dB)")).toHaveValue(/^7\d\.\d/);
  await expect(page.getByRole("main")).toContainText("Outdated, as the study's settings have changed");
  await page.getByLabel("Against", { exact: true }).selectOption("Phase shift");
  await page.getByLabel("Measure", { exact: true }).selectOption("Phase SD (°)");
  await app.press("Run the study");
  await expect.poll(async () => (await app.drawn("Study map"))["Monte Carlo"].x.at(-1)).toBe(165);
  await app.screenshot("studies-phase");

  await app.enter("Repeats", "10,000");
  await app.press("Run the study");
  await app.single({ amidWork: true });
  await app.press("Cancel");
  await expect(page.getByRole("button", { name: "Run the study" })).toBeVisible();

  await app.quit();
  app = await launch();
  await app.show("Studies");
  await app.tab("Noise study");
  for (const [label, value] of Object.entries({ Repeats: "10000", Against: "span", System: "own", Directivity: "40" }))
    await expect(app.page.getByLabel(label, { exact: true })).toHaveValue(value);
  await expect.poll(async () => (await app.drawn("Study map"))["Monte Carlo"].x.at(-1)).toBe(165);
  await app.screenshot("studies-outdated");
});
