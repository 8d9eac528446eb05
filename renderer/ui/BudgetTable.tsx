import { type CSSProperties, type ReactElement, useRef } from "react";
import { type BudgetForm, writeBudget } from "../../core/formats/gum-budget.ts";
import type { Breakdown } from "../../core/uncertainty/breakdown.ts";
import { fileNameFor, originOf } from "../export/origin.ts";
import { attempt, saveFile } from "../link/connection.ts";
import { Button } from "./Button.tsx";
import { SavableTable } from "./Table.tsx";

interface BudgetTableProps {
  title: string;
  breakdown: Breakdown;
  /** Replaces the default export, for a caller that has more detail than `breakdown`. */
  onSave?: (form: BudgetForm) => Promise<void>;
}

/** An uncertainty by source, and what would lower it. */
export function BudgetTable({ title, breakdown, onSave }: BudgetTableProps): ReactElement {
  const section = useRef<HTMLElement>(null);
  const saveShown = (form: BudgetForm): Promise<void> => {
    const origin = originOf(section.current!, title);
    const budget = { measurand: "Γ", breakdown, simulated: origin.simulated, origin: origin.lines };
    return saveFile({ name: fileNameFor("budget", origin, form), content: writeBudget(budget, form) });
  };
  const button = (form: BudgetForm, name: string): ReactElement => (
    <Button aria-label={`Save the budget as ${name}`} onClick={() => attempt(() => (onSave ?? saveShown)(form))}>
      {name}
    </Button>
  );
  return (
    <section ref={section} className="budget-table" aria-label="Uncertainty by source">
      <SavableTable
        label="Sources of uncertainty"
        headings={["Source", "Standard uncertainty of Γ"]}
        title="Standard uncertainties of Γ. They add in quadrature"
      >
        <thead>
          <tr>
            <th>{title}</th>
            <th className="number">{breakdown.total.toFixed(4)}</th>
          </tr>
        </thead>
        <tbody>
          {breakdown.rows.map(({ label, size, share }) => (
            <tr key={label}>
              <th scope="row" style={{ "--share": `${100 * share}%` } as CSSProperties}>
                {label}
              </th>
              <td className="number">{size.toFixed(4)}</td>
            </tr>
          ))}
        </tbody>
      </SavableTable>
      <p>
        <strong>Would help most:</strong> {breakdown.advice}.
      </p>
      <div className="row">
        <span className="muted grow">In the GUM&apos;s layout</span>
        {button("csv", "CSV")}
        {button("tex", "LaTeX")}
      </div>
    </section>
  );
}
