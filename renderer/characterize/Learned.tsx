import type { ReactElement } from "react";
import type { LearnedRow } from "../../core/characterization/learned.ts";
import { SavableTable } from "../ui/Table.tsx";

export function Learned({ rows }: { rows: LearnedRow[] }): ReactElement {
  return (
    <details className="learned">
      <summary>What the readings showed of this bench</summary>
      <SavableTable label="Assumed and learned">
        <thead>
          <tr>
            <th>Sizes are standard deviations</th>
            <th className="number">Assumed</th>
            <th className="number">Learned</th>
          </tr>
        </thead>
        <tbody>
          {rows.map(([what, assumed, learned]) => (
            <tr key={what}>
              <td>{what}</td>
              <td className="number">{assumed}</td>
              <td className="number">{learned}</td>
            </tr>
          ))}
        </tbody>
      </SavableTable>
    </details>
  );
}
