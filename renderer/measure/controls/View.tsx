import type { ReactElement } from "react";
import { plotTitle } from "../../../core/figures/rectangular.ts";
import { Checkbox, OptionalNumberField, SelectField } from "../../ui/fields.tsx";
import { bound, setDisplay, useDisplay } from "../display.ts";

const GRIDS = [
  { value: "impedance", label: "Impedance" },
  { value: "admittance", label: "Admittance" },
  { value: "polar", label: "Polar" },
] as const;
const RADII = [1, 0.5, 0.3, 0.1, 0.03, 0.01];

export function View(): ReactElement {
  const display = useDisplay();
  const { plots, radius } = display;
  return (
    <>
      <div className="pairs">
        <SelectField label="Grid" choices={GRIDS} {...bound(display, "grid")} />
        <SelectField
          label="Rim"
          hint="The |Γ| at the rim of the round chart"
          value={String(radius)}
          choices={[...new Set([...RADII, radius])].map((rim) => ({
            value: String(rim),
            label: rim === 1 ? "Whole chart" : `|Γ| up to ${rim}`,
          }))}
          onCommit={(rim) => setDisplay({ radius: Number(rim) })}
        />
        <OptionalNumberField label="VSWR circle" placeholder="none" {...bound(display, "vswrCircle")} />
      </div>
      <Checkbox label="Show 95 % uncertainty" hint="Ellipses, bands and ± values" {...bound(display, "uncertainty")} />
      {plots.map((plot, i) => {
        const end = (name: "bottom" | "top") => ({
          label: `Plot ${i + 1} ${name}`,
          caption: `${plotTitle(plot.format)}: ${name}`,
          value: plot[name],
          onCommit: (value: number | null) =>
            setDisplay({ plots: plots.with(i, { ...plot, [name]: value }) as typeof plots }),
        });
        return (
          <div key={i} className="pairs">
            <OptionalNumberField placeholder="auto" {...end("bottom")} />
            <OptionalNumberField placeholder="auto" {...end("top")} />
          </div>
        );
      })}
    </>
  );
}
