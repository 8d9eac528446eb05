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

  await test.step("leaving the screen while its charts are being drawn raises no error", async () => {
    const buttons = await Promise.all(
      [/Use the \w+ theme/, "Instruments"].map((name) => page.getByRole("button", { name }).elementHandle()),
    );
    await page.evaluate(async ([theme, screen]) => {
      theme.click();
      // React renders in the next microtask, and plotly.js needs several more to finish.
      await null;
      screen.click();
    }, buttons);
    await expect(page.getByRole("img", { name: "Smith chart", exact: true })).toBeHidden();
    await app.show("Measure");
    await expect.poll(() => app.drawnSize()).toBeCloseTo(1, 2);
  });
});
