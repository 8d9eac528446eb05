import { type Command, InvalidArgumentError } from "commander";
import { about, counted, InputError, quoted } from "../../core/errors.ts";
import { type KitStandard, loadOfStandard, standardName } from "../../core/formats/kit.ts";
import { describeImport, labelOf } from "../../core/formats/revision.ts";
import { toleranceOf } from "../../core/model/index.ts";
import { loadWarnings, loadName } from "../../core/standards/load.ts";
import { rounded } from "../../core/units.ts";
import { isFile, replaceFile } from "../../station/ground/disk.ts";
import { readUpload } from "../../station/ground/inputs.ts";
import type { StoredKit } from "../../station/project/kit-store.ts";
import { findKitStandard, openAnyLoad } from "../loads.ts";
import { LOAD_HELP } from "../options.ts";
import { example, table, warn } from "../terminal.ts";
import { addToleranceOption } from "../uncertainty-options.ts";

const kits = () => import("../../station/project/kit-store.ts");

const KIT = ["<KIT>", "its name, for the latest revision; NAME@REVISION; or an exported file"] as const;

function namedLoad(text: string, earlier: [string, string][] = []): [string, string][] {
  const [, name, load] = /^([^=:]+)=(.+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Write it as NAME=LOAD, such as open=open:delay=30ps,C0=50.");
  return [...earlier, [name, load]];
}

export function addKit(program: Command): void {
  const kit = program
    .command("kit")
    .description("keep calibration kits by name and revision; any LOAD may then be kit:KIT:STANDARD")
    .addHelpText(
      "after",
      example(
        "standwave kit save 85056A open=open:delay=22.5ps,loss=3.23,C0=29.7",
        "short=short:delay=22.5ps,loss=3.55 load=load.sdatcv",
      ),
    );
  kit.command("list").description("list this computer's kits").action(list);
  kit
    .command("show")
    .description("list a kit's standards")
    .argument(...KIT)
    .action(async (name: string) => show(await (await kits()).findKit(name)));
  addToleranceOption(
    kit
      .command("save")
      .description("keep these standards as the next revision of a kit")
      .argument("<NAME>", "the kit's name")
      .argument("<STANDARD=LOAD...>", `each standard's name and definition; ${LOAD_HELP}`, namedLoad),
  ).action(save);
  kit
    .command("export")
    .description("write a kit, with its data files, as one file")
    .argument(...KIT)
    .requiredOption("-o, --output <OUT.json>", "the file to write")
    .action(async (name: string, { output }: { output: string }) => {
      const { findKit, kitStore } = await kits();
      const found = await findKit(name);
      if (!/\.json$/i.test(output) && (await isFile(output)))
        throw new InputError(`${quoted(output)} is there already, and is no .json file; choose another name`);
      await replaceFile(output, kitStore.write(found));
      console.log(`${output}: ${labelOf(found)}`);
    });
  kit
    .command("import")
    .description("keep an exported kit, under its own name and revision")
    .argument("<FILE.json>")
    .action(async (path: string) => {
      const { kitStore } = await kits();
      const read = kitStore.read(await readUpload(path));
      console.log(describeImport({ ...read, added: await kitStore.add(read) }));
    });
}

async function list(): Promise<void> {
  const { kitStore } = await kits();
  const { revisions, problems } = await kitStore.list();
  problems.forEach((problem) => warn(problem));
  const rows = revisions.map(({ name, revision, savedAt, content }) => [
    ...[name, String(revision), savedAt.slice(0, 10)],
    content.standards.map((standard) => standard.name).join(", "),
  ]);
  console.log(
    rows.length > 0 ? table([["Kit", "Revision", "Saved", "Standards"], ...rows]) : `No kit is in ${kitStore.folder}`,
  );
}

function show(kit: StoredKit): void {
  const rows = kit.content.standards.map((standard) => {
    const load = loadOfStandard(labelOf(kit), standard, warn);
    about(standard.name, warn, (warn) => loadWarnings(load).forEach((message) => warn(message)));
    // A sliding load's default tolerance depends on its measured positions, so none is shown.
    const tolerance = load.kind === "sliding-load" ? standard.tolerance : toleranceOf({ load });
    return [standard.name, tolerance === undefined ? "" : String(rounded(tolerance, 2)), loadName(load)];
  });
  console.log(`${labelOf(kit)}: ${counted(rows.length, "standard")}, saved on ${kit.savedAt.slice(0, 10)}`);
  console.log(table([["Standard", "Tolerance", "Definition"], ...rows]));
}

async function save(
  name: string,
  given: [string, string][],
  options: { tolerance?: [string, number][] },
): Promise<void> {
  const { dataFileOf, kitStore } = await kits();
  const standards: KitStandard[] = [];
  for (const [title, text] of given) {
    const [load, copied] = [await openAnyLoad(text, warn), await findKitStandard(text)];
    about(title, warn, (warn) => loadWarnings(load).forEach((message) => warn(message)));
    const definition = copied?.standard ?? { load: load.kind === "file" ? await dataFileOf(text) : loadName(load) };
    standards.push({ ...definition, name: standardName(title) });
  }
  for (const [which, tolerance] of options.tolerance ?? []) {
    const standard = standards.find((each) => each.name.toLowerCase() === which.toLowerCase());
    if (!standard) throw new InputError(`--tolerance names ${quoted(which)}, which is not the name of a standard`);
    standard.tolerance = tolerance;
  }
  show(await kitStore.save(name.normalize().trim(), { standards }));
}
