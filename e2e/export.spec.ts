import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import Papa from "papaparse";
import { ignoreWarnings } from "../core/errors.ts";
import { readReadings } from "../core/formats/readings/read.ts";
import { gammaIn } from "../testing/traces.ts";
import { readUncertainty } from "../core/formats/uncertainty.ts";
import { worstError } from "../testing/forward.ts";
import { commandsOf } from "../core/menus.ts";
import { expect, test } from "./app.ts";
import { textFile } from "./hosts.ts";

async function fromMenu(app, name) {
  await app.press("More exports");
  await app.page.getByRole("menuitem", { name }).click();
}

/** The report opens offline with its charts and with `touchstone` as its data, and a user's text stays text. */
async function expectReport({ app, home, browser }, touchstone) {
  const nasty = '</script><img src=x onerror="document.title=1">';
  await fromMenu(app, "Report…");
  await app.page.getByLabel("Title", { exact: true }).fill("Open WR-90 flange");
  await app.page.getByRole("dialog").getByLabel("Operator").fill("Line 2");
  await app.page.getByRole("dialog").getByLabel("Notes").fill(nasty);
  await app.expectAccessible();
  const path = join(home, "report.html");
  writeFileSync(path, (await app.saved(() => app.press("Save"))).bytes);

  const page = await (await browser.newContext({ offline: true })).newPage();
  const complaints = [];
  page.on("pageerror", (error) => complaints.push(error)).on("console", (message) => complaints.push(message.text()));
  await page.goto(pathToFileURL(path).href);
  await expect(page.locator(".js-plotly-plot")).toHaveCount(3);
  await expect(page).toHaveTitle("Open WR-90 flange");
  for (const words of [
    nasty,
    "PASS",
    "SIMULATED",
    "Line 2",
    "10.3 GHz",
    "hold 95 %",
    "free (no standard",
    "Healthy",
    "Drift of cables and shifter",
    "Would help most at marker 1: Measure a flat plate",
  ]) {
    await expect(page.locator("main")).toContainText(words);
  }
  const link = await page.getByRole("link", { name: /^Save/ }).getAttribute("href");
  expect(decodeURIComponent(link.slice(link.indexOf(",") + 1))).toBe(touchstone);
  expect(complaints).toEqual([]);
  const pdf = await page.pdf({
    format: "A4",
    path: process.env.SCREENSHOTS && join(process.env.SCREENSHOTS, "report.pdf"),
  });
  expect(pdf.toString("latin1").match(/\/Type \/Page\b/g).length).toBeLessThanOrEqual(2);
  await page.context().close();
}

test("every kind of file holds the same sweep, the report included", async ({ app, home, chromium }) => {
  await app.stop();
  await app.enter("Points", 21);
  await app.press("Add a limit");
  await app.single();
  const { gamma, text: touchstone } = await app.exported();
  await expectReport({ app, home, browser: await chromium() }, touchstone);
  const text = async (action) => (await app.saved(action)).bytes.toString();

  await fromMenu(app, "Export Touchstone As…");
  await app.page.getByLabel("Version").selectOption("2.1");
  await app.page.getByLabel("Numbers").selectOption("DB");
  const other = await text(() => app.press("Save"));
  expect(other).toMatch(/\[Version\] 2\.1\s+# GHz S DB/);
  expect(worstError(gammaIn(other), gamma)).toBeLessThan(1e-9);
  expect(worstError(readUncertainty(await text(() => fromMenu(app, "Export Uncertainty"))), gamma)).toBeLessThan(1e-6);
  const table = await text(() => fromMenu(app, "Export CSV"));
  expect(table.trim().split("\n")).toHaveLength(22);
  expect(worstError(gammaIn(table), gamma)).toBeLessThan(1e-6);
  expect(readReadings(await text(() => fromMenu(app, "Export Raw Readings")), ignoreWarnings).values).toHaveLength(
    21 * 11,
  );

  expect(worstError(gammaIn(await text(() => fromMenu(app, "Export with Covariance"))), gamma)).toBeLessThan(1e-9);
  expect(await text(() => fromMenu(app, "Export Budget as LaTeX"))).toMatch(/at 10\.3 GHz \(simulated\).*Expanded/s);

  await app.page.getByText("Uncertainty by source").click();
  expect(await text(() => app.press("Save the budget as CSV"))).toMatch(/Sensitivity coefficient.*Expanded/s);
  await app.page.getByRole("table", { name: "Markers" }).hover();
  await app.screenshot("budget");
  await app.tab("Setup");
  await app.page.getByRole("checkbox", { name: "Gate" }).check();
  for (const name of ["Export CSV", "Export Uncertainty"])
    expect(await text(() => fromMenu(app, name))).toMatch(/Gate: \S+ mm to/);
  expect(await text(() => app.press("Save Markers as CSV"))).toMatch(/Frequency \(Hz\).*\n1,10300000000,-\d.*Gate: /);
});

/** With SCREENSHOTS set, the file is kept there, to be looked at. */
async function savedBy(app, button) {
  const { name, bytes } = await app.saved(() => button.click());
  if (process.env.SCREENSHOTS) writeFileSync(join(process.env.SCREENSHOTS, name), bytes);
  return bytes.toString();
}

test("eight memories have names and a legend, and leave the charts their room", async ({ app }) => {
  const { page } = app;
  await app.stop();
  await app.enter("Points", 21);
  await app.tab("Display");
  const height = async () =>
    (await page.getByRole("img", { name: "Smith chart" }).locator(".nsewdrag").boundingBox()).height;
  const before = await height();
  for (const [i, load] of ["short", "shim"].entries()) {
    await page.getByLabel("On the port").selectOption(load);
    await app.single();
    await app.press("Trace to memory");
    await expect(page.getByRole("button", { name: `Rename M${i + 1}` })).toBeVisible();
  }
  const file = (tenths) => textFile(`pad ${tenths}.s1p`, `# GHz S MA R 50\n8 0.${tenths} 30\n13 0.${tenths} -30\n`);
  await app.upload(() => app.press("Overlay a file…"), [3, 4, 5, 6, 7, 8].map(file));
  await app.press("Rename M2");
  await app.enter("Name of M2", "<b>Plate & co");
  await expect(page.getByRole("table", { name: "Markers" }).locator("tbody tr")).toHaveCount(9);
  await expect.poll(async () => Object.keys(await app.drawn("Phase")).join()).toContain("Plate");
  await expect.poll(height).toBeGreaterThan(0.7 * before);
  await app.screenshot("memories");
  await app.enter("Plot 2 per division", 50);
  const phase = page.getByRole("img", { name: "Phase" }).locator(".js-plotly-plot");
  await expect.poll(() => phase.evaluate(({ layout: { yaxis } }) => yaxis.range[1] - yaxis.range[0])).toBe(500);
  await app.screenshot("scales");

  const save = (name) => savedBy(app, page.getByRole("button", { name: `Save ${name}` }));
  expect(await save("Phase as PNG")).toMatch(/^.PNG/);
  const figure = await save("Phase as wide SVG");
  expect(figure).toMatch(/^<svg[^>]* width="181mm".*>Γ<.*>M1 short[^<]*, \d{4}-.*>95 % band<.*>SIMULATED</s);
  expect(figure).toContain(">M2 &#60;b&#62;Plate &amp; co (simulated)<");
});

/** Saves each visible plot and table that is not in `done` yet, and checks its file. */
async function saveAll(app, done, main = app.page.getByRole("main")) {
  const { page } = app;
  // A drawing of the bench is no plot.
  await expect(
    main.locator(":is(canvas, svg:not(.drawing), .js-plotly-plot):not(.chart *)").filter({ visible: true }),
  ).toHaveCount(0);
  const savable = main.locator(".chart > [role=img], table, [role=table], [role=grid]").filter({ visible: true });
  const found = await savable.evaluateAll((all) =>
    all.map(({ ariaLabel, role }) => [
      document.querySelector("nav [aria-current]").textContent,
      ariaLabel,
      role === "img",
    ]),
  );
  for (const [i, [screen, label, isPlot]] of found.entries()) {
    const [shown, key] = [savable.nth(i), `${screen}: ${label}`];
    if (done.has(key)) continue;
    done.add(key);
    const name = `Save ${label} as ${isPlot ? "SVG" : "CSV"}`;
    const text = await savedBy(app, (isPlot ? shown.locator("..") : shown).getByRole("button", { name, exact: true }));
    expect(text.includes("SIMULATED"), key).toBe(!/^Slotted line|kit/.test(key));
    if (isPlot) {
      expect(text, key).toMatch(
        /^<svg[^>]* width="88mm".*?<rect[^>]*fill: rgb\(255, 255, 255\).*class="(legendtext|cbtitle)/s,
      );
      expect(text, key).not.toMatch(/<image|non-scaling/);
      // An image that is not well-formed XML does not decode.
      await page.evaluate(
        (src) => Object.assign(new Image(), { src }).decode(),
        `data:image/svg+xml,${encodeURIComponent(text)}`,
      );
    } else {
      const [headings, ...rows] = Papa.parse(text.trim()).data;
      expect([headings.at(-1), rows.length > 0], key).toEqual(["Origin", true]);
      expect(
        rows.flatMap((cells) => cells.slice(0, -1)).filter((cell) => /^(['−±+]+\d|[-\d.]+ ?(±|dB$|GHz$))/.test(cell)),
        key,
      ).toEqual([]);
    }
  }
}

test("every plot and every table on every screen can be saved", async ({ app }) => {
  const { page } = app;
  const done = new Set();
  const shows = (name) => expect(page.getByRole("main").getByLabel(name, { exact: true }).first()).toBeVisible();
  await app.stop();
  await app.enter("Points", 11);
  await app.single();
  await page.getByLabel("View of the standing wave").selectOption("map");
  await expect(page.locator(".js-plotly-plot image")).toBeVisible();
  await saveAll(app, done);
  for (const [button, table] of Object.entries({ Sweeps: "Listed sweeps", "Segments…": "Segments" })) {
    await app.press(button);
    await expect(page.getByRole("table", { name: table })).toBeVisible();
    await saveAll(app, done, page.getByRole("dialog"));
    await app.press("Close");
  }

  const prepare = {
    async Diagnose() {
      await page.getByLabel("Load on the port").selectOption("short");
      await app.press("Measure standard");
      await shows("Causes");
    },
    async Studies() {
      await shows("By return loss");
      await saveAll(app, done);
      await app.tab("Noise study");
      await app.press("Run the study");
      await shows("Study map");
    },
    async Material() {
      await page.getByLabel("Simulated sample").selectOption({ label: "Acrylic on metal" });
      await shows("Layers");
    },
    async "Slotted line"() {
      const pattern = (size, phase) =>
        Array.from(
          { length: 30 },
          (_, i) => `${30 + i} ${(10 * (1 + size ** 2 + 2 * size * Math.cos(0.316 * i + phase))).toFixed(2)}`,
        ).join("\n");
      await page.getByLabel("With the load").fill(pattern(0.4, 1));
      await page.getByLabel("With a short").fill(pattern(1, 0));
      await shows("Save Result as CSV");
    },
  };
  for (const screen of commandsOf("View")
    .filter(({ name }) => name.startsWith("screen."))
    .map(({ label }) => label.replace(" Line", " line"))) {
    await app.show(screen);
    await prepare[screen]?.();
    await saveAll(app, done);
    const tabs = page.getByRole("main").getByRole("tab");
    for (let at = 0; at < (await tabs.count()); at++) {
      await tabs.nth(at).click();
      await saveAll(app, done);
    }
  }
  expect([...done]).toEqual(
    expect.arrayContaining([
      "Measure: Markers",
      "Diagnose: Causes",
      "Studies: Study map",
      "Material: Smith chart",
      "Slotted line: Result",
    ]),
  );
});
