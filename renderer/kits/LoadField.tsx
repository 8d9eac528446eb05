// The one field for a load, wherever the window takes one.
import "./kits.css";
import { type ReactElement, useState } from "react";
import { fullTitle, loadName, loadTitle, requireNamedLoad } from "../../core/standards/load.ts";
import { useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { type SelectOption, SelectField, TextField } from "../ui/fields.tsx";
import { LoadDialog } from "./LoadDialog.tsx";

const USUAL = ["short", "match", "open", "air", "shim:9mm", "sliding-load"];
/** The value of the choice "Another load…". No load has this name. */
const OTHER = "…";

interface LoadFieldProps {
  label: string;
  /** A load's name, a file or a kit's standard in the project, or one of `traces`. Empty for none. */
  value: string;
  /** A throw or a rejection is shown to the user. */
  onCommit: (load: string) => unknown;
  /** The names of trace files that may also define the load. */
  traces?: readonly string[];
  /** Offers these in a list, in place of typing. */
  choices?: readonly SelectOption<string>[];
  /** Which of the `choices` stands for `value`, where that is not `value` itself. */
  chosen?: string;
  hint?: string;
  inline?: boolean;
  labelHidden?: boolean;
}

export function LoadField({
  value,
  onCommit,
  traces = [],
  choices,
  chosen = value,
  ...field
}: LoadFieldProps): ReactElement {
  const [defining, setDefining] = useState(false);
  const kit = useStation(({ wizard }) => wizard.kit).map(({ load }) => load);
  const shown = (load: string): string => (traces.includes(load) ? load : fullTitle(load));
  const typed = (text: string): string =>
    [...traces, value, ...kit].find((load) => load && shown(load) === text) ?? loadName(requireNamedLoad(text));

  return (
    <div className="load-field">
      {choices ? (
        <SelectField
          {...field}
          value={chosen}
          choices={[
            ...choices,
            ...(choices.some((choice) => choice.value === chosen) ? [] : [{ value: chosen, label: fullTitle(value) }]),
            { value: OTHER, label: "Another load…" },
          ]}
          onCommit={(load) => (load === OTHER ? setDefining(true) : onCommit(load))}
        />
      ) : (
        <>
          <TextField
            {...field}
            value={shown(value)}
            placeholder="such as short"
            suggestions={[...new Set([...USUAL, ...kit, ...traces].map(shown))]}
            onCommit={(text) => (text.trim() || value ? onCommit(typed(text)) : undefined)}
          />
          <Button
            aria-label={`Define ${value ? loadTitle(value) : "a new one"}`}
            title="By a data sheet, a file or a kit, with a plot"
            onClick={() => setDefining(true)}
          >
            Define…
          </Button>
        </>
      )}
      {defining && (
        <LoadDialog load={traces.includes(value) ? "" : value} onUse={onCommit} onClose={() => setDefining(false)} />
      )}
    </div>
  );
}
