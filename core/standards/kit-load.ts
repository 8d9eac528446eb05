// How a project names a standard of a kit that it holds a copy of: `kit:DIGEST:open:85056A rev 2/Open`. A sliding load's
// position follows, as in `…/Sliding load:3`.

export interface KitReference {
  /** A hash of the content of the project's copy of the kit. */
  digest: string;
  /** The kind of load, such as `open`. */
  kind: string;
  /** The kit's name and revision. */
  label: string;
  name: string;
  position?: number;
}

export function parseKitLoad(text: string): KitReference | undefined {
  const [, digest, kind, label, name, position] =
    /^kit:([\da-f]{8}):([a-z-]+):(.+)\/([^/:]+)(?::([1-9]\d?))?$/.exec(text) ?? [];
  return digest ? { digest, kind, label, name, ...(position && { position: Number(position) }) } : undefined;
}

export const kitLoadName = ({ digest, kind, label, name }: KitReference): string =>
  `kit:${digest}:${kind}:${label}/${name}`;

/** The kits that these loads belong to, by name and revision. */
export const kitsOf = (loads: readonly string[]): string[] => [
  ...new Set(loads.flatMap((load) => parseKitLoad(load)?.label ?? [])),
];

/** Splits a sliding load's position off a project's load, whether or not it comes from a kit. */
export function splitPosition(text: string): { load: string; position?: number } {
  const [, load, position] = /^(sliding-load|kit:.+\/[^/:]+):([1-9]\d?)$/.exec(text) ?? [];
  return load ? { load, position: Number(position) } : { load: text };
}

/** The kind of a project's load, from its name alone. */
export const kindOfLoad = (text: string): string =>
  parseKitLoad(text)?.kind ?? (text.includes("/") ? "file" : text.split(":")[0]);

/**
 * The short that is measured again during the day: the flush short if these loads include it, or else their first other
 * short.
 */
export const plateOf = (loads: readonly { load: string }[]): string =>
  (loads.find(({ load }) => load === "short") ?? loads.find(({ load }) => kindOfLoad(load) === "short"))?.load ??
  "short";
