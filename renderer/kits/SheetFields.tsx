// A coaxial standard's coefficients, in the units of the data sheet that they are copied from.
import { type ReactElement, useState } from "react";
import {
  type Coefficients,
  END_TERMS,
  LARGEST_LOSS_DB,
  type KitMaker,
  KIT_MAKERS,
  type CoefficientName,
  type Termination,
  unitOf,
} from "../../core/standards/coefficients.ts";
import { hasCoefficients, loadName, requireNamedLoad } from "../../core/standards/load.ts";
import { OptionalNumberField, SelectField } from "../ui/fields.tsx";

const TITLES: Partial<Record<CoefficientName, string>> = {
  delay: "Offset delay",
  length: "Offset length",
  loss: "Offset loss",
  Z0: "Offset Z0",
  R: "Resistance",
};
const SCALES: Partial<Record<CoefficientName, number>> = { delay: 1e-12, length: 1e-3 };

interface SheetFieldsProps {
  kind: Termination;
  load: string;
  onChange: (load: string) => void;
}

export function SheetFields({ kind, load, onChange }: SheetFieldsProps): ReactElement {
  const named = requireNamedLoad(load);
  const given = hasCoefficients(named) ? named.coefficients : undefined;
  const [asked, setAsked] = useState<KitMaker>();
  const units = given?.units ?? asked;
  const change = (coefficients: Coefficients): void => {
    const isIdeal = Object.entries(coefficients).every(([term, value]) => term === "units" || value === undefined);
    onChange(isIdeal ? kind : loadName(requireNamedLoad(loadName({ kind, coefficients }))));
    setAsked(coefficients.units);
  };
  const offset = given?.delay ? "delay" : given?.length ? "length" : KIT_MAKERS[units ?? "keysight"].offset;

  return (
    <>
      <SelectField
        label="Data sheet's units"
        hint="Makers use different units. A change here keeps the numbers, and reads them in the other units"
        value={units ?? "ideal"}
        choices={[
          { value: "ideal", label: "None: an ideal load" },
          ...Object.entries(KIT_MAKERS).map(([value, { title }]) => ({ value: value as KitMaker, label: title })),
        ]}
        onCommit={(maker) => {
          if (maker === "ideal") {
            setAsked(undefined);
            return onChange(kind);
          }
          // A loss in GΩ/s would be refused in dB.
          const keepsLoss = KIT_MAKERS[maker].loss === "GΩ/s" || (given?.loss ?? 0) <= LARGEST_LOSS_DB;
          change({ ...given, units: maker, loss: keepsLoss ? given?.loss : undefined });
        }}
      />
      {units &&
        [offset, "loss" as const, "Z0" as const, ...END_TERMS[kind]].map((term, i) => (
          <div key={term} className={i === 0 || i === 3 ? "first" : undefined}>
            <OptionalNumberField
              label={`${TITLES[term] ?? term} (${unitOf(term, units)})`}
              unit={SCALES[term]}
              placeholder={term === "R" || term === "Z0" ? "the port's" : "0"}
              value={given?.[term] ?? null}
              onCommit={(value) => change({ ...given, units, [term]: value ?? undefined })}
            />
          </div>
        ))}
    </>
  );
}
