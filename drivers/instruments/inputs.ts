// Several inputs of one instrument, which are read in one exchange.
import type { Link } from "./link.ts";

interface Group {
  inputs: unknown[];
  /** A reading that has been requested and has not yet started. */
  next?: Promise<number[]>;
}

const groups = new WeakMap<object, Group>();

/** Adds an input to the link's group, and returns a function that reads it. Simultaneous reads share one `readAll`. */
export function sharedInput<Port extends { close(): Promise<void> }, Input>(
  link: Link<Port>,
  input: Input,
  readAll: (port: Port, inputs: readonly Input[]) => Promise<number[]>,
): () => Promise<number> {
  const group = groups.get(link) ?? { inputs: [] };
  groups.set(link, group);
  const index = group.inputs.push(input) - 1;
  const begin = (): Promise<number[]> => {
    group.next = undefined;
    return link.exchange((port) => readAll(port, group.inputs as Input[]));
  };
  return async () => (await (group.next ??= Promise.resolve().then(begin)))[index];
}
