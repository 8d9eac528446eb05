import type { ReactElement } from "react";
import { call } from "../link/connection.ts";
import { useKept } from "../link/kept.ts";
import { SelectField } from "../ui/fields.tsx";
import { FromS21 } from "./FromS21.tsx";
import { Shims } from "./Shims.tsx";
import { ThreePoint } from "./ThreePoint.tsx";

const METHODS = {
  "Join sweeps behind shims": Shims,
  "Γ from complex S21": FromS21,
  "Three-point": ThreePoint,
};

type MethodName = keyof typeof METHODS;

const CHOICES = (Object.keys(METHODS) as MethodName[]).map((value) => ({ value, label: value }));

export function MethodsPanel(): ReactElement {
  const chosen = useKept("method")?.value;
  const name = (CHOICES.find(({ value }) => value === chosen) ?? CHOICES[0]).value;
  const Method = METHODS[name];
  return (
    <>
      <SelectField
        label="Method"
        labelHidden
        value={name}
        choices={CHOICES}
        onCommit={(method) => call("kept.set", { method })}
      />
      <Method />
    </>
  );
}
