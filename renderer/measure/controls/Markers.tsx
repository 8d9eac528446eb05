import { type ReactElement, useState } from "react";
import { type Marker, MOST, NEW_MARKER } from "../../../core/traces/display.ts";
import { Button, EditButton } from "../../ui/Button.tsx";
import { Checkbox, NumberField, OptionalFrequencyField, SelectField } from "../../ui/fields.tsx";
import { setDisplay, useActiveMarker, useDisplay, useMarkers } from "../display.ts";
import { MarkerBudget } from "./MarkerBudget.tsx";

const SEARCHES = [
  { value: "fixed", label: "None" },
  { value: "minimum", label: "Minimum" },
  { value: "maximum", label: "Maximum" },
  { value: "bandwidth", label: "Bandwidth" },
] as const;

export function Markers(): ReactElement {
  const { markers } = useDisplay();
  const active = useActiveMarker();
  const [budgetShown, setBudgetShown] = useState(false);
  const marker = markers[active];
  const change = (values: Partial<Marker>): Promise<void> =>
    setDisplay({ markers: markers.with(active, { ...marker, ...values }) });
  const field = <Name extends keyof Marker>(name: Name) => ({
    value: marker[name],
    onCommit: (value: Marker[Name]) => change({ [name]: value }),
  });
  const add = async (): Promise<void> => {
    await setDisplay({ markers: [...markers, NEW_MARKER] });
    useMarkers.setState({ active: markers.length });
  };
  return (
    <>
      <div className="row marker-buttons" role="group" aria-label="Active marker">
        {markers.map((_, i) => (
          <Button key={i} aria-pressed={i === active} onClick={() => useMarkers.setState({ active: i })}>
            {i + 1}
          </Button>
        ))}
        <span className="grow" />
        <EditButton
          aria-label="Add a marker"
          title="Add a marker"
          disabled={markers.length >= MOST.markers}
          onEdit={add}
        >
          +
        </EditButton>
        <EditButton
          aria-label={`Remove marker ${active + 1}`}
          title={`Remove marker ${active + 1}`}
          disabled={markers.length === 1}
          onEdit={() => setDisplay({ markers: markers.toSpliced(active, 1) })}
        >
          −
        </EditButton>
      </div>
      <div className="pairs" key={active}>
        <OptionalFrequencyField
          label="Frequency"
          hint="Such as 10.3G. Or drag the marker on a chart, or click a chart and use ← and →"
          placeholder={marker.search === "fixed" ? "mid-band" : "tracking"}
          value={marker.search === "fixed" ? marker.hertz : null}
          onCommit={(hertz) => change({ hertz, search: "fixed" })}
        />
        <SelectField label="Search" hint="Searches |Γ| again at every sweep" choices={SEARCHES} {...field("search")} />
        {marker.search !== "fixed" && (
          <>
            <OptionalFrequencyField label="From" placeholder="start" {...field("fromHz")} />
            <OptionalFrequencyField label="To" placeholder="stop" {...field("toHz")} />
          </>
        )}
        {marker.search === "bandwidth" && (
          <NumberField
            label="Level (dB)"
            hint="Negative: at this level. Positive: this far above the minimum"
            {...field("levelDb")}
          />
        )}
      </div>
      {active > 0 && <Checkbox label="Delta from marker 1" {...field("delta")} />}
      <details onToggle={({ currentTarget }) => setBudgetShown(currentTarget.open)}>
        <summary>Uncertainty by source</summary>
        {budgetShown && <MarkerBudget />}
      </details>
    </>
  );
}
