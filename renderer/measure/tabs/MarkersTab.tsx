import type { ReactElement } from "react";
import { type Marker, MOST, NEW_MARKER } from "../../../core/traces/display.ts";
import { attempt } from "../../link/connection.ts";
import { Button } from "../../ui/Button.tsx";
import { Checkbox, NumberField, OptionalFrequencyField, SelectField } from "../../ui/fields.tsx";
import { setDisplay, useDisplay, useMarkers } from "../display.ts";
import { MarkerBudget } from "../MarkerBudget.tsx";

const SEARCHES = [
  { value: "fixed", label: "None" },
  { value: "minimum", label: "Minimum" },
  { value: "maximum", label: "Maximum" },
  { value: "bandwidth", label: "Bandwidth" },
] as const;

export function MarkersTab(): ReactElement {
  const { markers } = useDisplay();
  const active = Math.min(
    useMarkers(({ active }) => active),
    markers.length - 1,
  );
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
      </div>
      <div className="pairs">
        <Button disabled={markers.length >= MOST.markers} onClick={() => attempt(add)}>
          Add a marker
        </Button>
        <Button
          disabled={markers.length === 1}
          onClick={() => attempt(() => setDisplay({ markers: markers.toSpliced(active, 1) }))}
        >
          Remove {active + 1}
        </Button>
      </div>
      <div className="pairs" key={active}>
        <OptionalFrequencyField
          label="Frequency"
          hint="Such as 10.3G"
          placeholder={marker.search === "fixed" ? "mid-band" : "tracking"}
          value={marker.search === "fixed" ? marker.hertz : null}
          onCommit={(hertz) => change({ hertz, search: "fixed" })}
        />
        <SelectField label="Search" hint="Of |Γ|, anew at every sweep" choices={SEARCHES} {...field("search")} />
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
      <Checkbox label="Delta from marker 1" disabled={active === 0} {...field("delta")} />
      <MarkerBudget />
      <p className="muted">Drag a marker on any chart, or click a chart and use ← and →.</p>
    </>
  );
}
