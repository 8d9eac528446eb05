import type { ReactElement } from "react";
import type { Geometry } from "../../core/imaging/sampling.ts";
import { NumberField } from "../ui/fields.tsx";

const FIELDS = [
  { name: "standoff", label: "Stand-off (mm)", hint: "From the probe to the surface", unit: 1e-3 },
  {
    name: "permittivity",
    label: "Permittivity",
    hint: "The material's relative permittivity. An error in it scales every depth",
    unit: 1,
  },
  { name: "depth", label: "Look down to (mm)", hint: "Below the surface", unit: 1e-3 },
] as const;

/** What a scan is focused with. */
export function GeometryFields({
  geometry,
  onCommit,
}: {
  geometry: Geometry;
  onCommit: (geometry: Geometry) => unknown;
}): ReactElement[] {
  return FIELDS.map(({ name, ...field }) => (
    <NumberField
      key={name}
      {...field}
      value={geometry[name]}
      onCommit={(value) => onCommit({ ...geometry, [name]: value })}
    />
  ));
}
