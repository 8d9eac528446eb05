import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { idleProject } from "../testing/idle-project.ts";
import { expect, test } from "./app.ts";

const menuButton = ({ page }) => page.getByRole("button", { name: /^Project: / });

async function choose(app, item) {
  await menuButton(app).click();
  await app.page.getByRole("menuitem", { name: item }).click();
}

/** Answers New or Save As, so that the project lands in the projects folder under either host. */
async function name(app, home, text) {
  await app.chooseFolder?.(join(home, "projects", text.replace(/[<>/]/g, "_")));
  await app.enter("Name", text);
}

test("a newer version's project is refused; New, Save As, Recent and Open; after a kill the last project reopens", async ({
  launch,
  home,
}) => {
  const folder = join(home, "newer");
  mkdirSync(folder);
  writeFileSync(join(folder, "project.json"), '{"version": 99}');
  writeFileSync(join(home, "recent.json"), JSON.stringify([{ name: "Newer", folder }]));
  const app = await launch();
  const { page } = app;
  const status = page.getByRole("group", { name: "Status" });
  await expect(page.getByRole("log")).toContainText("from a newer Standwave");
  await expect(menuButton(app)).toContainText("Untitled");
  await app.stop();

  await menuButton(app).press("Enter");
  await page.getByRole("menuitem", { name: "New…" }).press("Enter");
  await expect(page.getByRole("dialog").getByLabel("Name")).toBeFocused();
  await page.getByRole("dialog").getByLabel("Bench").selectOption("ka-band");
  await name(app, home, "Untitled");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("choose another");
  await app.screenshot("project-new");
  await app.expectAccessible();
  await name(app, home, "<b>Horn</b>");
  await expect(menuButton(app)).toContainText("<b>Horn</b>");
  await expect(menuButton(app)).toBeFocused();
  await expect(status).toContainText("Ka band");
  await expect(status).toContainText("RF off");

  await choose(app, "Save As…");
  await name(app, home, "Horn with a very long name, as taken on Tuesday");
  await expect(menuButton(app)).toContainText("Tuesday");
  await menuButton(app).click();
  await expect(page.getByRole("group", { name: "Recent" }).getByRole("menuitem")).toHaveCount(3);
  await app.screenshot("project-menu");
  await page.getByRole("menuitem", { name: "Untitled" }).click();
  await expect(status).toContainText("X band");

  await app.chooseFolder?.(join(home, "projects", "_b_Horn__b_"));
  await choose(app, "Open…");
  if (!app.chooseFolder) {
    await app.screenshot("project-open");
    await page.getByRole("dialog").getByRole("button", { name: "_b_Horn__b_" }).click();
    await expect(page.getByRole("dialog")).toBeHidden();
  }
  await expect(menuButton(app)).toContainText("<b>Horn</b>");

  await app.quit("SIGKILL");
  await expect(menuButton(await launch())).toContainText("<b>Horn</b>");
});

test("a stored sweep is labelled, recalled, saved and deleted", async ({ launch, home }) => {
  const app = await launch(idleProject(home, { points: 11 }));
  const { page } = app;
  const dialog = page.getByRole("dialog", { name: "Sweeps" });
  const short = dialog.getByRole("row").filter({ hasText: "Single · simulated short" });
  await app.press("Run");
  await expect.poll(() => app.drawnSize()).toBeCloseTo(0.24, 1);
  await app.stop();
  for (const load of ["short", "match"]) {
    await page.getByLabel("On the port").selectOption(load);
    await expect(page.getByLabel("On the port")).toHaveValue(load);
    await app.single();
  }
  await expect.poll(() => app.drawnSize()).toBeLessThan(0.1);

  await choose(app, "Sweeps…");
  await short.getByRole("textbox").fill("Flat plate");
  await short.getByRole("textbox").press("Enter");
  await app.screenshot("sweeps");
  await app.expectAccessible();
  await short.getByRole("button", { name: "Recall" }).click();
  await expect.poll(() => app.drawnSize()).toBeCloseTo(1, 1);

  await choose(app, "Sweeps…");
  await expect(short.getByRole("textbox")).toHaveValue("Flat plate");
  const { bytes } = await app.saved(() => short.getByRole("button", { name: "Save CSV" }).click());
  expect(bytes.toString()).toMatch(/^Frequency \(GHz\),State 1 \(V\),.*\n(.+\n){11}$/);

  await dialog.getByRole("button", { name: "Delete continuous sweeps…" }).click();
  await dialog.getByRole("button", { name: "Delete for good" }).click();
  await expect(dialog).toContainText("1 to 2 of 2 sweeps");
  await short.getByRole("button", { name: "Delete" }).click();
  await app.screenshot("sweeps-delete");
  await dialog.getByRole("button", { name: "Delete for good" }).click();
  await expect(dialog).toContainText("1 to 1 of 1 sweep");
  await expect(short).toBeHidden();
});
