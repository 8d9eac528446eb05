import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { freshHome, smallProject, testStation } from "../../../testing/projects.ts";

const RELEASED = readFileSync("testing/fixtures/kit-v1.json", "utf8");
const FIRST = { name: "WR-90 kit", revision: 1 };
const upload = (text, name = "kit.json") => ({ name, bytes: new TextEncoder().encode(text) });

function edited(change) {
  const file = JSON.parse(RELEASED);
  change(file);
  return upload(JSON.stringify(file));
}

async function withKit() {
  freshHome();
  const project = smallProject();
  const station = await testStation({ projectFolder: project });
  await station.call("kits.import", upload(RELEASED));
  await station.call("kits.use", FIRST);
  const loadOf = (name) => station.state.wizard.kit.find(({ load }) => load.endsWith(`/${name}`)).load;
  const measure = async (...names) => {
    for (const name of names) await station.call("standards.measure", loadOf(name));
  };
  return { project, station, loadOf, measure };
}

async function header(station) {
  await station.call("measure.single");
  return (await station.call("export.touchstone")).content;
}

const levels = (station) =>
  station.state.wizard.standards.map(({ level }) => level).filter((level) => level !== "todo");

test("a kit's standards calibrate, and the project needs the kit no more", async () => {
  const { project, station, measure } = await withKit();
  await measure("Plate", "Offset short", ...[1, 2, 3, 4, 5].map((position) => `Sliding load:${position}`));
  const said = "fitted to Plate, Offset short, Sliding load in 5 positions of the kit WR-90 kit rev 1";
  expect(await header(station)).toContain(said);
  await station.close();

  freshHome();
  const elsewhere = await testStation({ projectFolder: project });
  expect((await elsewhere.call("kits.list")).kits).toEqual([]);
  expect(await header(elsewhere)).toContain(said);
});

test("a new revision makes stale only the standards whose definitions it changes", async () => {
  const { station, measure } = await withKit();
  await measure("Plate", "Offset short", "Fixed load");
  const standards = (await station.call("kits.open", FIRST)).map(({ name, load }) => ({
    name,
    load: name === "Offset short" ? "shim:9.1mm" : load,
  }));
  await station.call("kits.use", await station.call("kits.save", { name: "wr-90 KIT", standards }));
  expect(levels(station)).toEqual(["pass", "pass", "stale"]);
  expect(station.state.wizard.steps.standards.note).toBe("a load's definition has changed");
  expect(await header(station)).toContain("fitted to Plate, Fixed load of the kit wr-90 KIT rev 2");

  await station.call("kits.use", FIRST);
  expect(levels(station)).toEqual(["pass", "pass", "pass"]);
});

test("a load that is defined anew is stale, until it is measured under its new definition", async () => {
  const station = await testStation({ projectFolder: smallProject() });
  await station.call("standards.measure", "shim:9mm");
  await station.call("kits.redefine", { from: "shim:9mm", to: "shim:9.2mm" });
  expect(station.state.wizard.steps.standards.level).toBe("stale");
  await station.call("standards.measure", "shim:9.2mm");
  expect(levels(station)).toEqual(["pass"]);
});

test("a sliding load's position is no check standard, and too few are left out", async () => {
  const { station, loadOf, measure } = await withKit();
  await expect(station.call("checks.set", { load: loadOf("Sliding load:1") })).rejects.toThrow(/no known Γ/);
  await measure("Plate", "Sliding load:1", "Sliding load:2");
  expect(await header(station)).toContain("fitted to Plate of the kit");
});

test("an exported kit is the one that was imported, and one that does not suit the guide changes nothing", async () => {
  const { station } = await withKit();
  expect(JSON.parse((await station.call("kits.export", FIRST)).content)).toEqual(JSON.parse(RELEASED));
  const { kit } = station.state.wizard;
  const coaxial = await station.call("kits.save", { name: "85056", standards: [{ name: "Open", load: "open:C0=30" }] });
  await expect(station.call("kits.use", coaxial)).rejects.toThrow(/^Open: .*coaxial/);
  expect(station.state.wizard.kit).toEqual(kit);
});

test("a kit that cannot be used is refused with its cause", async () => {
  const { station } = await withKit();
  for (const [change, message] of [
    [(file) => (file.version = 2), /version 2, from a newer Standwave/],
    [(file) => (file.standards[0].load = "shim:3mm"), /a different WR-90 kit rev 1 is here already/],
    [(file) => (file.standards[0].load = "open:C0=1e-15"), /Plate: C0.*SI units/],
    [(file) => (file.standards[0].load = "/etc/load.s1p"), /is not a load/],
    [(file) => (file.standards[1].name = "plate"), /two standards are called/],
    [(file) => (file.standards[1].tolerence = 1), /"tolerence" is not known/],
    [(file) => (file.standards[3].load.text = "nothing"), /Fixed load: load.sdatcv/],
    [(file) => (file.standards = []), /from 1 to 32/],
  ])
    await expect(station.call("kits.import", edited(change))).rejects.toThrow(message);
});
