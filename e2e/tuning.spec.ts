import { expect, test } from "./app.ts";

/** Runs in the page: it keeps the last value that each voice of the tone was sent to. */
function listen() {
  window.voices = [];
  const { setTargetAtTime } = AudioParam.prototype;
  AudioParam.prototype.setTargetAtTime = function (value, ...rest) {
    this.sent = value;
    return setTargetAtTime.call(this, value, ...rest);
  };
  const { connect } = OscillatorNode.prototype;
  OscillatorNode.prototype.connect = function (volume) {
    window.voices.push({ pitch: this.frequency, volume });
    return connect.call(this, volume);
  };
}

test("tuning at the marker: the target, the best so far and the tone, which all ignore flagged readings", async ({
  app,
}) => {
  const { page } = app;
  const view = page.getByRole("group", { name: "Tuning" });
  const standing = view.getByRole("status", { name: "Against the target" });
  const number = async (text) => parseFloat((await text.textContent()).replace("−", "-"));
  const reading = () => number(view.locator(".value"));
  const best = () => number(view.getByRole("group", { name: "Best so far" }).locator("strong"));
  const heard = () =>
    page.evaluate(() =>
      window.voices
        .filter(({ volume }) => volume.context.state !== "closed" && volume.gain.sent > 0)
        .map(({ pitch }) => pitch.sent),
    );
  const connect = (load) => page.getByLabel("On the port").selectOption(load);
  await page.evaluate(listen);
  await app.stop();
  await app.screenshot("tuning-button");

  await page.getByRole("button", { name: "Tune", exact: true }).press("Enter");
  await expect(standing).toHaveText("NO TARGET");
  await expect(view.getByRole("button", { name: "Reset best" })).toBeFocused();
  await expect(view.locator(".reach")).toContainText("±");
  expect(Math.abs((await reading()) + 12.4)).toBeLessThan(1);
  expect(await heard()).toEqual([]);

  // A limit across a band cannot pass the unit at one frequency, and still gives the target.
  await app.drop({ "limits.csv": "Start (GHz),Stop (GHz),Max (dB)\n10,11,-10\n" });
  await app.press("Open");
  await expect(standing).toHaveText("ON TARGET");
  await expect(page.getByRole("status", { name: "Limit test" })).toContainText("CANNOT SAY");
  expect((await app.drawn("Smith chart"))["Upper limit"].x[0]).toBeCloseTo(-0.3162, 4);
  expect((await app.drawn("Magnitude"))["Upper limit"].y[0]).toBeCloseTo(-10, 6);
  const trail = async () =>
    Object.entries(await app.drawn("Smith chart")).filter(([name, { x }]) => /^Trail/.test(name) && x.length > 1);
  await expect.poll(async () => new Set((await trail()).map(([, { line }]) => line.color)).size).toBeGreaterThan(1);
  await view.getByLabel("Tone").check();
  await expect.poll(heard).toHaveLength(2);
  expect(12 * Math.log2((await heard())[0] / 220)).toBeCloseTo(12.4, -0.3);
  await app.screenshot("tuning-on-target");

  await connect("short");
  await expect(standing).toHaveText("OFF TARGET");
  await expect.poll(heard).toHaveLength(1);
  expect((await heard())[0]).toBeLessThan(230);
  expect(await best()).toBeLessThan(-11.4);
  await app.press("Reset best");
  await expect.poll(best).toBeGreaterThan(-0.5);

  const hide = (hidden) =>
    page.evaluate((hidden) => {
      Object.defineProperty(document, "hidden", { configurable: true, value: hidden });
      document.dispatchEvent(new Event("visibilitychange"));
    }, hidden);
  await hide(true);
  expect(await heard()).toEqual([]);
  await hide(false);
  await expect.poll(heard).toHaveLength(1);

  await app.stop();
  await expect(standing).toHaveText("STOPPED");
  await expect(view.getByRole("region", { name: "Reading" })).toHaveAttribute("data-trusted", "false");
  await expect.poll(heard).toEqual([]);
  await app.expectAccessible();
  await app.screenshot("tuning-stopped");

  await app.tab("Setup");
  await app.enter("Power (dBm)", -35);
  await app.press("Run");
  await expect(standing).toHaveText("CANNOT SAY");
  expect(await heard()).toEqual([]);
  await expect(view.getByRole("group", { name: "Best so far" })).toContainText("none yet");
  await app.screenshot("tuning-flagged");

  await app.enter("Power (dBm)", 0);
  await expect.poll(heard).toHaveLength(1);
  await app.expectAccessible();
  await app.screenshot("tuning-off-target");
  await page.setViewportSize({ width: 1024, height: 768 });
  await page.emulateMedia({ colorScheme: "light" });
  const overflow = (each) => each.scrollWidth - each.clientWidth + each.scrollHeight - each.clientHeight;
  for (const part of [view, view.getByRole("region", { name: "Reading" })])
    await expect.poll(() => part.evaluate(overflow)).toBe(0);
  await app.screenshot("tuning-small");
  await app.press("Back to the sweep");
  await expect(page.getByLabel("Points")).toHaveValue("101");
  expect(await heard()).toEqual([]);
});
