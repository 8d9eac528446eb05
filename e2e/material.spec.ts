import { expect, test } from "./app.ts";

test("a sample on the simulated bench gives its thickness and permittivity, a verdict and a report", async ({
  app,
}) => {
  const { page } = app;
  await app.stop();
  await app.enter("Points", 15);
  await app.show("Material");
  await expect(page.getByText("No sample yet")).toBeVisible();
  const result = page.getByRole("region", { name: "Result" });
  const choose = (label) => page.getByLabel("Simulated sample").selectOption({ label });

  await choose("Thin FR4 against a short");
  await expect(result).toContainText(/cannot determine layer 1's permittivity.*put a shim of about [\d.]+ mm/);
  await app.screenshot("material-undetermined");

  await choose("A polar liquid");
  await expect(result).toContainText(/is dispersive.*Debye fit of layer 1/);
  await expect(page.getByRole("region", { name: "Sample" })).toContainText(/GuideWR-90.*Port extension/);
  await app.screenshot("material-dispersive");
  const saved = await app.saved(() => app.press("Save permittivity…"));
  expect(saved.bytes.toString()).toMatch(
    /Frequency \(Hz\),Permittivity,u\(Permittivity\).*\n8200000000,[78]\.\d+,.*Debye fit/s,
  );

  await choose("Acrylic on metal");
  await expect(result.getByRole("row", { name: /Layer 1/ })).toContainText(/(2\.9|3\.0)\d* ± [\d.]+(2\.[56])\d* ±/);
  await app.enter("Minimum Thickness (mm)", 2);
  await app.enter("Maximum Thickness (mm)", 4);
  await expect(page.getByRole("status", { name: "Limit test" })).toHaveText("PASS");
  await app.screenshot("material");
  await app.expectAccessible();

  await app.press("Report…");
  const { bytes } = await app.saved(() => page.getByRole("dialog").getByRole("button", { name: "Save" }).click());
  expect(bytes.toString()).toMatch(
    /verdict pass">PASS.*<h2>Material<.*Layer 1<\/td><td>(2\.9|3\.0).*thickness 2 to 4 mm/s,
  );

  await app.enter("Permittivity of layer 1", "glass");
  await expect(page.getByRole("alert")).toContainText("not a permittivity");
  await app.enter("Permittivity of layer 1", "9");
  await expect(result).toContainText("The model does not fit");
  await expect(page.getByRole("status", { name: "Limit test" })).toHaveText("CANNOT SAY");
});
