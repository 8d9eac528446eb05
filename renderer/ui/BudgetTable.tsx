import type { CSSProperties, ReactElement } from "react";
import type { Breakdown } from "../../core/uncertainty/breakdown.ts";
import { SavableTable } from "./Table.tsx";

/** An uncertainty by source, and what would lower it. */
export function BudgetTable({ title, breakdown }: { title: string; breakdown: Breakdown }): ReactElement {
  return (
    <section className="budget-table" aria-label="Uncertainty by source">
      <SavableTable
        label="Sources of uncertainty"
        headings={["Source", "Standard uncertainty of Γ"]}
        title="Standard uncertainties of Γ. They add as squares"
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
    </section>
  );
}
