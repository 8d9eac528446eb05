import { writeTouchstone } from "../core/formats/touchstone/write.ts";
import { seededRandom } from "../core/math/random.ts";
import { linearGrid } from "../core/network/grid.ts";
import { onePort } from "../core/network/network.ts";
import { adapter, behind } from "../testing/adapter.ts";
import { resonatorTrace } from "../testing/resonator.ts";
import { expect, test } from "./app.ts";

const GRID = linearGrid(10.25e9, 10.35e9, 201);
const CAVITY = { frequency: 10.3e9, unloadedQ: 3000, coupling: 2 };
const file = (name, network) => ({ name, mimeType: "text/plain", buffer: Buffer.from(writeTouchstone(network)) });

test("a cavity behind an adapter gives its Q and a verdict", async ({ app }) => {
  const { page } = app;
  const [readOut, verdict] = [
    page.getByRole("group", { name: "Resonance read-out" }),
    page.getByRole("status", { name: "Limit test" }),
  ];
  await app.stop();
  await page.getByLabel("Fit a resonance").click();
  await app.enter("Start", "10.25 GHz");
  await app.enter("Stop", "10.35 GHz");
  await app.enter("Points", 51);
  await app.single();
  await expect(readOut).toContainText("no dip stands out from the noise");

  const cavity = resonatorTrace(linearGrid(10.2e9, 10.4e9, 801), CAVITY, 1e-5, seededRandom(1));
  await app.upload(
    () => app.press("Connect a file…"),
    [file("cavity.s1p", onePort(behind(adapter(cavity.frequencies), cavity)))],
  );
  await app.enter("Unloaded Q, min", 2000);
  await app.enter("Unloaded Q, max", 4000);

  await app.tab("Setup");
  await app.upload(() => app.press("De-embed…"), [file("adapter.s2p", adapter(GRID))]);
  await app.single();
  await expect(readOut).toContainText(
    /Resonant frequency (10299\.9|10300\.0).*Loaded Q (9[6-9]|10[0-3])\d ±.*overcoupled/,
  );
  await expect(verdict).toContainText("PASS");
  // With a coupling of 2, the circle crosses the real axis at Γ = −1/3.
  const leftmost = async () => Math.min(...((await app.drawn("Smith chart"))["Fitted circle"]?.x ?? []));
  await expect.poll(leftmost).toBeCloseTo(-1 / 3, 1);
  await page.getByText("Fixture: adapter.s2p").scrollIntoViewIfNeeded();
  await app.screenshot("fixture");

  await app.tab("Test");
  await app.enter("Coupling, max", 1);
  await expect(verdict).toContainText(/FAIL.*coupling is (1\.[89]|2\.[012])/);
  await app.screenshot("resonance");
  await app.expectAccessible();
});
