// The bar's screens, in the smallest window.
import { expect, test } from "./app.ts";

test.use({ viewport: { width: 1024, height: 768 } });

const FIRST = ["Measure", "Characterize", "Instruments", "Diagnose"];
const OPTIONAL = ["Studies", "Material", "Slotted line", "Compare", "Scan"];

test("a new project shows four screens, the keyboard reaches all, and one that is used stays", async ({ app }) => {
  const { page } = app;
  const screens = page.getByRole("navigation", { name: "Screens" });
  await expect(screens.getByRole("button")).toHaveText([...FIRST, /More/]);

  for (const [i, name] of [...FIRST, ...OPTIONAL].entries()) {
    await page.keyboard.press(`Alt+${i + 1}`);
    await expect(page.getByRole("main", { name })).toBeVisible();
    const beyond = await page.evaluate(() =>
      [document.documentElement, ...document.querySelectorAll("main, main > *, .progress .ellipsis")].map(
        ({ scrollWidth, clientWidth }) => scrollWidth - clientWidth,
      ),
    );
    expect(Math.max(...beyond), name).toBe(0);
    expect((await screens.boundingBox()).height, "the tabs take one line").toBeLessThan(45);
  }

  await screens.getByRole("button", { name: "More" }).press("Enter");
  await expect(screens.getByRole("menuitem", { name: /^Studies/ })).toBeFocused();
  await screens.getByRole("menuitem", { name: /^Slotted line/ }).press("Enter");
  await page.getByLabel("With the load").fill("30 1.2");
  await page.keyboard.press("Alt+1");
  await expect(screens.getByRole("button")).toHaveText([...FIRST, "Slotted line", /More/]);
});
