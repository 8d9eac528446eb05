import { isDeepStrictEqual } from "node:util";
import { about, ignoreWarnings, InputError, onceEach } from "../../../core/errors.ts";
import { definitionPlots } from "../../../core/figures/definition.ts";
import { type KitContent, type KitStandard, MOST_STANDARDS, readKitContent } from "../../../core/formats/kit.ts";
import { givenTolerance, statesUncertainty, USUAL_TOLERANCES } from "../../../core/model/index.ts";
import { linearGrid } from "../../../core/network/grid.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { kindOfLoad, parseKitLoad, splitPosition } from "../../../core/standards/kit-load.ts";
import { hasCoefficients, loadName, loadReflection, loadTitle, parseNamedLoad } from "../../../core/standards/load.ts";
import { dataFileOf } from "../../project/kit-store.ts";
import { checkedKit, checkedLoad, kitOf, portOf, type LoadReplacement } from "../../project/kit.ts";
import { openKitStandard, openProjectLoad } from "../../project/loads.ts";
import type { KitEntry } from "../../project/schema/wizard.ts";
import type { StoredProject } from "../../project/stored.ts";
import type { DescribedLoad, LoadView } from "./state.ts";

/** Where the project's line is a waveguide, a coaxial standard is plotted up to here. */
const COAXIAL_TOP_HZ = 26.5e9;
const PLOTTED_POINTS = 401;

export async function describeLoads(project: StoredProject, texts: string[]): Promise<DescribedLoad[]> {
  const loads = await Promise.all(texts.map((text) => openProjectLoad(project, text, ignoreWarnings)));
  return loads.map((load) => ({
    definition: loadName(load.kind === "sliding-load" ? { kind: load.kind } : load),
    tolerance:
      load.kind === "sliding-load" ? (load.from?.tolerance ?? USUAL_TOLERANCES[load.kind]) : givenTolerance({ load }),
    statesUncertainty: statesUncertainty(load),
  }));
}

export async function viewOfLoad(project: StoredProject, text: string): Promise<LoadView> {
  const warnings: string[] = [];
  const warn = onceEach((message) => warnings.push(message));
  const load = await openProjectLoad(project, text, warn);
  const definition = loadName(load);
  if (load.kind === "sliding-load" || load.kind === "slide") return { definition, plots: [], warnings };
  if (load.kind === "file") return { definition, plots: definitionPlots(load, load.gamma), warnings };
  const [{ startHz, stopHz }, port] = [project.settings.sweep, portOf(project.settings)];
  const isCoaxial = hasCoefficients(load) || load.kind === "open";
  const top = port.guide?.kind === "tem" ? stopHz : COAXIAL_TOP_HZ;
  const frequencies = isCoaxial
    ? linearGrid(top / 1e3, top, PLOTTED_POINTS)
    : linearGrid(startHz, stopHz, PLOTTED_POINTS);
  const gamma = loadReflection(load, frequencies, isCoaxial ? { ...port, guide: parseGuide("tem") } : port, warn);
  return {
    definition,
    plots: definitionPlots(load, gamma),
    warnings: warnings.map((warning) => warning.replace(`${definition}: `, "")),
  };
}

/** A project's load, in the form that a kit stores. */
async function definitionOf(project: StoredProject, text: string): Promise<KitStandard["load"]> {
  const ofKit = parseKitLoad(text);
  if (ofKit) return (await openKitStandard(project, ofKit)).load;
  return parseNamedLoad(text) ? splitPosition(text).load : dataFileOf(project.path(text));
}

export async function contentOf(
  project: StoredProject,
  standards: (KitEntry & { name: string })[],
): Promise<KitContent> {
  const defined = standards.map(async (standard) => ({
    ...standard,
    load: await definitionOf(project, standard.load),
  }));
  return readKitContent({ standards: await Promise.all(defined) });
}

export interface KitChange {
  kit: KitEntry[];
  successions: LoadReplacement[];
}

/** The project's kit, with one load redefined. */
export async function redefined(project: StoredProject, from: string, text: string): Promise<KitChange> {
  const to = await checkedLoad(project, text, true);
  const entries = kitOf(project.settings).map((entry) => (entry.load === from ? { ...entry, load: to } : entry));
  const kit = await checkedKit(project, entries);
  const same = isDeepStrictEqual(await definitionOf(project, from), await definitionOf(project, to));
  return { kit, successions: from === to || !kit.some(({ load }) => load === to) ? [] : [{ from, to, same }] };
}

/**
 * The project's kit after these standards replace its loads. Each earlier load is succeeded by the standard of the same
 * name; else by one with the same definition; else by the only one of its kind.
 */
export async function withStandards(project: StoredProject, standards: string[]): Promise<KitChange> {
  const earlier = kitOf(project.settings).map(({ load }) => load);
  // A sliding load keeps the positions that it has.
  const positions = earlier.flatMap((text) => splitPosition(text).position ?? []);
  const entries: KitEntry[] = [];
  for (const load of standards) {
    await checkedLoad(project, load, true).catch((error: unknown) =>
      about(loadTitle(load), ignoreWarnings, () => {
        throw error;
      }),
    );
    const slides = positions.length > 0 && kindOfLoad(load) === "sliding-load";
    entries.push(...(slides ? positions.map((position) => ({ load: `${load}:${position}` })) : [{ load }]));
  }
  const kit = await checkedKit(project, entries);
  if (kit.length > MOST_STANDARDS)
    throw new InputError(`a project's kit holds up to ${MOST_STANDARDS} loads and positions`);

  const open = async (text: string): Promise<ComparedLoad> => ({
    text,
    name: loadTitle(text).toLowerCase(),
    kind: kindOfLoad(text),
    definition: [await definitionOf(project, text), splitPosition(text).position],
  });
  const used = project.settings.characterization.standards.map(({ load }) => load);
  const [before, after] = await Promise.all(
    [[...new Set([...earlier, ...used])], kit.map(({ load }) => load)].map((texts) => Promise.all(texts.map(open))),
  );
  const isSame = (a: ComparedLoad, b: ComparedLoad): boolean => isDeepStrictEqual(a.definition, b.definition);
  const isOnlyOfKind = ({ kind }: ComparedLoad): boolean =>
    [before, after].every((all) => all.filter((each) => each.kind === kind).length === 1);
  const tests: ((a: ComparedLoad, b: ComparedLoad) => boolean)[] = [
    (a, b) => a.text === b.text,
    (a, b) => a.name === b.name,
    isSame,
    (a, b) => a.kind === b.kind && ["open", "short", "match"].includes(a.kind) && isOnlyOfKind(a),
  ];
  const successions: LoadReplacement[] = [];
  for (const test of tests) {
    for (const old of before.filter(({ text }) => !successions.some(({ from }) => from === text))) {
      const successor = after.find((each) => test(old, each) && !successions.some(({ to }) => to === each.text));
      if (successor) successions.push({ from: old.text, to: successor.text, same: isSame(old, successor) });
    }
  }
  return { kit, successions: successions.filter(({ from, to }) => from !== to) };
}

interface ComparedLoad {
  text: string;
  name: string;
  kind: string;
  definition: unknown;
}
