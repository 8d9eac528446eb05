import type { ReactElement } from "react";
import { measuredTable } from "../../core/characterization/qualification/wording.ts";
import type { Evaluations } from "../../core/model/budget.ts";
import { SavableTable } from "../ui/Table.tsx";

/** The terms of a budget that a qualification has measured. */
export function MeasuredTerms({ measured }: { measured: Evaluations }): ReactElement {
  const [headings, ...rows] = measuredTable(measured);
  const align = (column: number): string | undefined => (column > 0 ? "number" : undefined);
  return (
    <SavableTable label="Measured terms">
      <thead>
        <tr>
          {headings.map((heading, column) => (
            <th key={heading} className={align(column)}>
              {heading}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((cells) => (
          <tr key={cells[0]}>
            {cells.map((cell, column) => (
              <td key={column} className={align(column)}>
                {cell}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </SavableTable>
  );
}
