import { polar } from "../core/math/complex.ts";
import { traceOf } from "../core/network/trace.ts";
import { rmsError, shim } from "../testing/forward.ts";
import { expect, test } from "./app.ts";

test("the first launch sweeps the simulated bench, and a load put on its port reaches the chart and the file", async ({
  app,
}) => {
  const { page } = app;
  const status = page.getByRole("group", { name: "Status" });
  await expect(status).toContainText("Simulated X band bench");
  await expect(status).toContainText("RF on");
  await expect.poll(() => app.drawnSize()).toBeCloseTo(0.24, 1);

  await page.getByLabel("On the port").selectOption("shim");
  await expect.poll(() => app.drawnSize()).toBeCloseTo(1, 2);
  const { text, gamma } = await app.exported();
  expect(rmsError(gamma, shim(gamma.frequencies, 0.009))).toBeLessThan(0.01);
  expect(gamma.frequencies).toHaveLength(101);
  expect(text).toMatch(/^! Bench: Simulated X band bench/m);
  expect(text).toMatch(/^! Correction: free/m);
  expect(text).toMatch(/^! Data: SIMULATED/m);

  await app.stop();
  await app.expectAccessible();
});

test("a user's file goes on the port, and a click on a chart picks the standing wave's frequency", async ({ app }) => {
  const { page } = app;
  const connect = () => page.getByRole("button", { name: "Connect a file" }).click();
  const file = (text) => ({ name: "pad.s1p", mimeType: "text/plain", buffer: Buffer.from(text) });
  await app.stop();

  await app.upload(connect, file("# GHz S MA R 50\n8 0.5 30\n13 0.5"));
  await expect(page.getByRole("log")).toContainText("pad.s1p: line 3");
  await app.upload(connect, file("# GHz S MA R 50\n8 0.5 30\n13 0.5 30\n"));
  await expect(page.getByLabel("On the port")).toHaveValue("file");
  await app.single();
  const { gamma } = await app.exported();
  expect(
    rmsError(
      gamma,
      traceOf(gamma.frequencies, () => polar(0.5, Math.PI / 6)),
    ),
  ).toBeLessThan(0.01);

  const area = await page.getByRole("img", { name: "Magnitude", exact: true }).locator(".nsewdrag").boundingBox();
  await page.mouse.click(area.x + 0.2 * area.width, area.y + area.height / 2);
  await expect(page.getByRole("region", { name: "Standing wave" })).toContainText("at 9.04 GHz");
  const { Fit: fit, Readings: readings } = await app.drawn("Standing wave");
  expect(readings.y).toHaveLength(11);
  readings.y.forEach((power, state) => expect(power).toBeCloseTo(fit.y[fit.x.indexOf(state + 1)], 1));
  expect(Math.max(...readings.y) - Math.min(...readings.y)).toBeGreaterThan(0.1);
});

test("leaving a screen while its charts are being drawn raises no error", async ({ app }) => {
  const { page } = app;
  await expect.poll(() => app.drawnSize()).toBeCloseTo(0.24, 1);
  await app.stop();

  const buttons = await Promise.all(
    [/Use the \w+ theme/, "Instruments"].map((name) => page.getByRole("button", { name }).elementHandle()),
  );
  await page.evaluate(async ([theme, screen]) => {
    theme.click();
    // React redraws in the next microtask, and plotly.js needs several more to finish.
    await null;
    screen.click();
  }, buttons);
  await expect(page.getByRole("img", { name: "Smith chart", exact: true })).toBeHidden();

  await app.show("Measure");
  await expect.poll(() => app.drawnSize()).toBeCloseTo(0.24, 1);
});
