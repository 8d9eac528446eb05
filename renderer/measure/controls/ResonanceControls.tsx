import type { ReactElement } from "react";
import { RESONANCE_QUANTITIES, type ResonanceQuantity, type ResonanceSettings } from "../../../core/traces/display.ts";
import { RESONANCE_WORDS } from "../../../core/traces/resonance-limits.ts";
import { Checkbox, OptionalFrequencyField, OptionalNumberField } from "../../ui/fields.tsx";
import { setDisplay, useDisplay } from "../display.ts";

const SHORT_WORDS: Record<ResonanceQuantity, string> = { ...RESONANCE_WORDS, frequency: "Frequency" };

export function ResonanceControls(): ReactElement {
  const { resonance } = useDisplay();
  const own = <Name extends keyof ResonanceSettings>(name: Name) => ({
    value: resonance[name],
    onCommit: (value: ResonanceSettings[Name]) => setDisplay({ resonance: { ...resonance, [name]: value } }),
  });
  const limitFields = (name: ResonanceQuantity): ReactElement[] => {
    const bounds = resonance.limits[name] ?? { min: null, max: null };
    const Field = name === "frequency" ? OptionalFrequencyField : OptionalNumberField;
    return (["min", "max"] as const).map((side) => (
      <Field
        key={`${name} ${side}`}
        label={`${SHORT_WORDS[name]}, ${side}`}
        placeholder="no limit"
        value={bounds[side]}
        onCommit={(value) => own("limits").onCommit({ ...resonance.limits, [name]: { ...bounds, [side]: value } })}
      />
    ));
  };
  return (
    <>
      <Checkbox
        label="Fit a resonance"
        hint="The deepest dip's frequency, Q and coupling, behind any length of line"
        {...own("on")}
      />
      {resonance.on && (
        <div className="pairs">
          <OptionalFrequencyField label="Search from" placeholder="sweep's" {...own("fromHz")} />
          <OptionalFrequencyField label="Search to" placeholder="sweep's" {...own("toHz")} />
          {RESONANCE_QUANTITIES.flatMap(limitFields)}
        </div>
      )}
    </>
  );
}
