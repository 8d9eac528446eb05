import type { ReactElement, ReactNode } from "react";
import { call, useStation } from "../link/connection.ts";
import { FrequencyField, NumberField } from "../ui/fields.tsx";

export function SweepSettings({
  className = "pairs",
  children,
}: {
  className?: string;
  children?: ReactNode;
}): ReactElement {
  const sweep = useStation(({ project }) => project.settings.sweep);
  const field = (name: keyof typeof sweep) => ({
    value: sweep[name],
    onCommit: (value: number) => call("project.setSweep", { [name]: value }),
  });
  return (
    <div className={className}>
      <FrequencyField label="Start" {...field("startHz")} />
      <FrequencyField label="Stop" {...field("stopHz")} />
      <NumberField label="Points" {...field("points")} />
      <NumberField label="Averages" hint="Readings averaged at each state" {...field("averages")} />
      <NumberField label="Power (dBm)" {...field("powerDbm")} />
      {children}
    </div>
  );
}
