// A part's test is set up once, and then left to an operator.
import { lineProject } from "../testing/batches.ts";
import { expect, test } from "./app.ts";

test("a setup is saved, exported and recalled, and operator mode keeps it through mistakes and a restart", async ({
  launch,
  home,
}) => {
  const project = lineProject(home, 21);
  let app = await launch(project);
  let { page } = app;
  await page.setViewportSize({ width: 1024, height: 768 });
  const inForce = () => page.getByRole("status", { name: "Test setup" });
  const verdict = () => page.getByRole("status", { name: "Limit test" });
  const dialog = () => page.getByRole("dialog", { name: "Test setups" });
  await app.stop();
  await app.press("Setups…");
  await dialog().getByLabel("Part number").fill("PN-123");
  await app.press("Save as rev 1");
  await expect(inForce()).toHaveText("PN-123 rev 1");
  const { bytes } = await app.saved(() => app.press("Export PN-123 rev 1"));
  const other = bytes.toString().replace("PN-123", "<b>Ku</b> horn").replace("WR-90", "WR-62");
  await app.upload(() => dialog().getByRole("button", { name: "Import…" }).click(), {
    name: "other.json",
    mimeType: "application/json",
    buffer: Buffer.from(other),
  });
  await app.press("Recall <b>Ku</b> horn rev 1");
  await expect(dialog().getByRole("alert")).toContainText("it was made for the guide WR-62");
  await app.screenshot("setups");
  await app.expectAccessible();
  await app.press("Close");

  await app.enter("Max of limit 1", 1);
  await expect(inForce()).toHaveText("PN-123 rev 1, changed");
  await app.screenshot("setup-changed");
  await app.press("Setups…");
  await app.press("Recall PN-123 rev 1");
  await app.press("Replace it");
  await expect(inForce()).toHaveText("PN-123 rev 1");
  await expect(dialog()).toBeHidden();

  await app.press("Setups…");
  await app.press("Enter operator mode");
  await expect(page.getByLabel("Serial number")).toBeFocused();
  await expect(page.getByRole("navigation", { name: "Screens" })).toBeHidden();
  await app.enter("Serial number", "SN-001");
  await expect(verdict()).toContainText(/^PASSSN-001/);
  await app.drop({ "horn.s1p": "# GHz S RI R 50\n10 0 0\n" });
  await expect(page.getByRole("status", { name: "News" })).toContainText("not offered in operator mode");
  await expect(page.getByRole("dialog")).toHaveCount(0);

  await app.quit();
  ({ page } = app = await launch(project));
  await page.setViewportSize({ width: 1024, height: 768 });
  await expect(inForce()).toHaveText("PN-123 rev 1");
  await page.getByLabel("On the port").selectOption("short");
  await app.enter("Serial number", "SN-002");
  await expect(verdict()).toContainText(/^FAILSN-002/);
  await expect(page.getByRole("region", { name: "Batch" })).toContainText(/2 measured.*1 pass, 1 fail/);
  await app.screenshot("operator");
  await app.expectAccessible();

  await app.press("Leave operator mode…");
  await app.press("Stay");
  await app.press("Leave operator mode…");
  await app.press("Leave");
  await expect(page.getByLabel("Max of limit 1", { exact: true })).not.toHaveValue("1");
});
