// What each item is used for: as the user says, or else as its kind and its name suggest.
import { ignoreWarnings } from "../../../core/errors.ts";
import { baseName } from "../../../core/formats/system.ts";
import type { Load } from "../../../core/standards/load.ts";
import { MOST } from "../../../core/traces/display.ts";
import { isStoredLoad, openProjectLoad } from "../../project/loads.ts";
import type { FileChoices, FileRole } from "../../project/schema/opened.ts";
import type { StoredProject } from "../../project/stored.ts";
import type { Item, ItemKind } from "./items.ts";

export interface AssignedItem extends Item {
  role: FileRole;
  /** The roles that the item could have. */
  roles: FileRole[];
  /** For a standard: which load it is. */
  load?: string;
  /** That load, opened, if it is a file or a kit's standard in the project. */
  stored?: Load;
}

const ROLES: Record<ItemKind, FileRole[]> = {
  readings: ["device", "standard", "unused"],
  trace: ["device", "standard", "memory", "unused"],
  system: ["used", "unused"],
  detector: ["used", "unused"],
  uncertainty: ["used", "unused"],
  limits: ["used", "unused"],
};

/** The load that a file is named for, if the name says nothing else: `plate.csv`, `shim-9mm.csv`. */
function loadNamed(name: string): string | undefined {
  const stem = baseName(name)
    .toLowerCase()
    .replace(/\.[a-z]\w*$/, "");
  const [, length] = /^shim[-_ ]?(\d+(?:\.\d+)?) ?mm$/.exec(stem) ?? [];
  if (length) return `shim:${length}mm`;
  return stem === "plate" ? "short" : ["short", "match", "open", "air"].find((load) => load === stem);
}

export function assignRoles(items: readonly Item[], choices: FileChoices): AssignedItem[] {
  const choiceOf = (item: Item) => choices.items.find(({ name }) => name === item.name);
  const rolesOf = ({ kind }: Item): FileRole[] => (kind ? ROLES[kind] : ["unused"]);
  const chosenRole = (item: Item): FileRole | undefined => rolesOf(item).find((role) => role === choiceOf(item)?.role);
  const defines = (item: Item): boolean =>
    choices.items.some(({ role = "standard", load }) => role === "standard" && load === item.name);
  const unassigned = (kind: ItemKind): Item[] =>
    items.filter((item) => item.kind === kind && !chosenRole(item) && !defines(item));
  const likely = unassigned("readings").length > 0 ? unassigned("readings") : unassigned("trace");
  const device =
    items.find((item) => chosenRole(item) === "device") ?? likely.find(({ name }) => !loadNamed(name)) ?? likely.at(0);

  const guessed = (item: Item): FileRole => {
    if (item === device) return "device";
    if (rolesOf(item)[0] === "used") return "used";
    if (defines(item)) return "unused";
    const alike = items.filter(
      (other) => other !== device && other.kind === item.kind && loadNamed(other.name) && !defines(other),
    );
    // Correcting a trace takes at least three standards.
    if (item.kind === device?.kind && alike.includes(item) && (item.kind === "readings" || alike.length >= 3))
      return "standard";
    return item.kind === "trace" ? "memory" : "unused";
  };
  // With more traces than memories, assume that they are devices to be opened one at a time.
  const areTooMany = items.filter((item) => !chosenRole(item) && guessed(item) === "memory").length > MOST.overlays;
  return items.map((item) => {
    const role = chosenRole(item) ?? (areTooMany && device && guessed(item) === "memory" ? "unused" : guessed(item));
    const load = role === "standard" ? (choiceOf(item)?.load ?? loadNamed(item.name)) : undefined;
    return { ...item, role, roles: rolesOf(item), load };
  });
}

export function withStoredLoads(project: StoredProject, items: readonly AssignedItem[]): Promise<AssignedItem[]> {
  const open = async (item: AssignedItem): Promise<AssignedItem> =>
    item.load && isStoredLoad(item.load)
      ? { ...item, stored: await openProjectLoad(project, item.load, ignoreWarnings) }
      : item;
  return Promise.all(items.map(open));
}
