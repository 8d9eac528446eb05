import type { ReactElement } from "react";
import { plotTitle } from "../../../core/figures/rectangular.ts";
import { rescaled } from "../../../core/figures/scale.ts";
import { Checkbox, OptionalNumberField, SelectField } from "../../ui/fields.tsx";
import { Section } from "../../ui/Panel.tsx";
import { bound, setDisplay, useDisplay } from "../display.ts";

const GRIDS = [
  { value: "impedance", label: "Impedance" },
  { value: "admittance", label: "Admittance" },
  { value: "polar", label: "Polar" },
] as const;
const RADII = [1, 0.5, 0.3, 0.1, 0.03, 0.01];

export function ChartSettings(): ReactElement {
  const display = useDisplay();
  const { plots, radius } = display;
  return (
    <>
      <div className="pairs">
        <SelectField label="Grid" choices={GRIDS} {...bound(display, "grid")} />
        <SelectField
          label="Rim"
          hint="The |Γ| at the rim of the Smith or polar chart"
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
        const field = (name: "bottom" | "top" | "perDivision", caption: string) => ({
          label: `Plot ${i + 1} ${caption.toLowerCase()}`,
          caption,
          value: plot[name] ?? null,
          onCommit: (value: number | null) =>
            setDisplay({ plots: plots.with(i, rescaled(plot, name, value)) as typeof plots }),
        });
        return (
          <Section key={i} title={`Scale of ${plotTitle(plot.format)}`}>
            <div className="thirds">
              <OptionalNumberField placeholder="auto" {...field("bottom", "Bottom")} />
              <OptionalNumberField placeholder="auto" {...field("top", "Top")} />
              <OptionalNumberField placeholder="auto" {...field("perDivision", "Per division")} />
            </div>
          </Section>
        );
      })}
    </>
  );
}
