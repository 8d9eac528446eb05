import { memo, type ReactElement } from "react";
import { plotTitle } from "../../core/figures/rectangular.ts";
import { PLOT_NAMES, type PlotName } from "../../core/traces/display.ts";
import { SelectField } from "../ui/fields.tsx";
import { setDisplay, useDisplay } from "./display.ts";

interface FormatChoiceProps {
  index: 0 | 1;
  /** The formats on offer. If the plot's format is not among them, the first is shown. */
  names?: readonly PlotName[];
}

/** A plot's title, which is also its choice of format. */
export const FormatChoice = memo(function FormatChoice({ index, names = PLOT_NAMES }: FormatChoiceProps): ReactElement {
  const { plots } = useDisplay();
  const { format } = plots[index];
  const choose = (format: PlotName): Promise<void> =>
    setDisplay({ plots: plots.with(index, { format, bottom: null, top: null }) as typeof plots });
  return (
    <SelectField
      inline
      labelHidden
      label={`Format of plot ${index + 1}`}
      value={names.includes(format) ? format : names[0]}
      choices={names.map((value) => ({ value, label: plotTitle(value) }))}
      onCommit={choose}
    />
  );
});
