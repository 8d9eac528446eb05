// The one field for a load, wherever the window takes one.
import type { ReactElement } from "react";
import { loadName, requireNamedLoad } from "../../core/standards/load.ts";
import { TextField } from "../ui/fields.tsx";

const USUAL = ["short", "match", "open", "air", "shim:9mm", "sliding-load"];

export interface LoadFieldProps {
  label: string;
  /** A load's name, a file of the project, or one of `traces`. Empty for none. */
  value: string;
  /** A throw or a rejection is shown to the user. */
  onCommit: (load: string) => unknown;
  /** The names of further traces that may define it. */
  traces?: readonly string[];
  inline?: boolean;
}

export function LoadField({ label, value, onCommit, traces = [], inline }: LoadFieldProps): ReactElement {
  return (
    <TextField
      {...{ label, value, inline }}
      placeholder="such as short"
      suggestions={[...USUAL, ...traces]}
      onCommit={(text) => onCommit(traces.includes(text) ? text : loadName(requireNamedLoad(text)))}
    />
  );
}
