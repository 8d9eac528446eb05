// The fields that say how to read an ambiguous file. Each has the name of its command-line flag.
import type { ReactElement } from "react";
import { LAYOUTS, NUMBER_FORMATS } from "../../core/formats/options.ts";
import { LAYOUT_WORDS } from "../../core/formats/summary.ts";
import type { FileChoices, ItemPreview } from "../../station/api.ts";
import { Checkbox, OptionalNumberField, SelectField, TextField } from "../ui/fields.tsx";
import { sentence } from "../ui/text.ts";

export type Options = NonNullable<FileChoices["items"][number]["options"]>;

const FORMAT_WORDS = { RI: "Real and imaginary", MA: "Magnitude and degrees", DB: "dB and degrees" };

export function ReadingFields({
  item: { kind, sheets, problem },
  options,
  onChange,
}: {
  item: ItemPreview;
  options: Options;
  onChange: (change: Options) => void;
}): ReactElement | undefined {
  const isUnheaded = !kind && problem?.includes("heading");
  if (!(kind === "readings" || kind === "trace" || kind === "detector" || isUnheaded || sheets)) return undefined;
  const select = <Value extends string>(
    key: keyof Options,
    label: string,
    values: readonly Value[],
    words?: Record<Value, string>,
  ): ReactElement => (
    <SelectField
      label={label}
      value={(options[key] as string | undefined) ?? ""}
      choices={[
        { value: "", label: "As the file says" },
        ...values.map((value) => ({ value, label: words ? sentence(words[value]) : value })),
      ]}
      onCommit={(value) => onChange({ [key]: value || undefined })}
    />
  );
  const column = (key: "frequencyColumn" | "stateColumn" | "readingColumn", label: string): ReactElement => (
    <TextField
      label={label}
      placeholder="its heading or number"
      value={options[key] ?? ""}
      onCommit={(text) => onChange({ [key]: text.trim() || undefined })}
    />
  );
  const ofReadings = kind === "readings" || isUnheaded;
  return (
    <details open={problem?.includes(" --") || undefined}>
      <summary>Correct how it is read</summary>
      <div className="form">
        {sheets && select("sheet", "Sheet", sheets)}
        {select("frequencyUnit", "Frequency unit", ["Hz", "kHz", "MHz", "GHz"])}
        {kind !== "trace" && select("readingUnit", "Reading unit", ["V", "mV", "µV", "W", "mW", "dBm", "dB"])}
        {ofReadings && select("layout", "Layout", LAYOUTS, LAYOUT_WORDS)}
        {column("frequencyColumn", "Frequency column")}
        {ofReadings && column("stateColumn", "State column")}
        {ofReadings && column("readingColumn", "Reading column")}
        {ofReadings && (
          <Checkbox
            label="States by position"
            value={options.statesByPosition ?? false}
            onCommit={(statesByPosition) => onChange({ statesByPosition })}
          />
        )}
        {kind === "trace" && select("traceFormat", "Trace format", NUMBER_FORMATS, FORMAT_WORDS)}
        {kind === "trace" && (
          <OptionalNumberField
            whole
            label="Trace port"
            placeholder="as the file says"
            value={options.tracePort ?? null}
            onCommit={(port) => onChange({ tracePort: port ?? undefined })}
          />
        )}
      </div>
    </details>
  );
}
