import { gammaIn } from "../testing/traces.ts";
import { rmsError, shim, X_BAND } from "../testing/forward.ts";
import { idleProject } from "../testing/idle-project.ts";
import { expect, test } from "./app.ts";

test.use({ simulationSpeed: 10 });

test("each of the thesis's other methods gives the load on the port", async ({ launch, home }) => {
  const app = await launch(idleProject(home, { points: 21, load: "shim:9mm" }));
  const { page } = app;
  const truth = shim(X_BAND(21), 9e-3);
  const choose = (method) => page.getByLabel("Method", { exact: true }).selectOption(method);
  const result = (title) => page.getByRole("group", { name: title, exact: true });
  const error = async (title) => {
    const { bytes } = await app.saved(() => result(title).getByRole("button", { name: "Save" }).click());
    expect(bytes.toString()).toContain("SIMULATED");
    return rmsError(gammaIn(bytes.toString()), truth);
  };
  await app.tab("Setup");

  await app.press("Sweep the device alone");
  await expect(page.getByRole("tabpanel")).toContainText(/Swept behind 0 mm\. A shim of [\d.]+ mm would help most/);
  const alone = await error("Joined");
  await app.enter("Shim length (mm)", 7);
  await app.press("Sweep behind it");
  await expect(page.getByRole("tabpanel")).toContainText("Swept behind 0, 7 mm");
  expect(await error("Joined")).toBeLessThan(0.8 * alone);
  await result("Joined").getByRole("button", { name: "Show" }).click();
  await expect.poll(async () => Object.keys(await app.drawn("Smith chart")).join()).toContain("M1 joined");
  await app.screenshot("methods-shims");
  await app.expectAccessible();

  await choose("Γ from complex S21");
  await app.press("Measure S21");
  expect(Math.max(await error("Analytic"), await error("Iterative"))).toBeLessThan(0.02);

  await choose("Three-point");
  await app.enter("Readings", "2.25 1.25 0.25");
  await expect(page.getByRole("row", { name: "1 to 3" })).toContainText(/0\.(499|500)/);

  await app.enter("Points", 11);
  await page.reload();
  await app.tab("Setup");
  await expect(page.getByRole("row", { name: "1 to 3" })).toContainText(/0\.(499|500)/);
  await choose("Γ from complex S21");
  await expect(page.getByRole("tabpanel")).toContainText("Outdated, as the sweep has changed");
  expect(await error("Analytic")).toBeLessThan(0.02);
  await choose("Join sweeps behind shims");
  await expect(page.getByRole("tabpanel")).toContainText(/Swept behind 0, 7 mm\.\s*Outdated/);
  await app.screenshot("methods-outdated");
  await app.expectAccessible();
});
