import type { CSSProperties, ReactElement } from "react";
import { useFollowing } from "../../link/answer.ts";
import { call, useStation } from "../../link/connection.ts";
import { useDisplay, useMarkers } from "../display.ts";

/** Figures that change faster cannot be read. */
const REST_MS = 200;

/** Where the uncertainty at the active marker comes from, in the last whole sweep. */
export function MarkerBudget(): ReactElement | undefined {
  const point = useMarkers(({ point }) => point);
  const sweep = useStation(({ measure }) => measure.last?.number);
  const { gate } = useDisplay();
  const { value } = useFollowing(
    async () => (point === undefined ? undefined : call("measure.breakdown", point)),
    [point, sweep],
    REST_MS,
  );
  return (
    value && (
      <section className="marker-budget" aria-label="Uncertainty by source">
        <table title="Standard uncertainties of Γ. They add as squares">
          <thead>
            <tr>
              <th>Uncertainty of Γ{gate.on && ", ungated"}</th>
              <th className="number">{value.total.toFixed(4)}</th>
            </tr>
          </thead>
          <tbody>
            {value.rows.map(({ label, size, share }) => (
              <tr key={label}>
                <th scope="row" style={{ "--share": `${100 * share}%` } as CSSProperties}>
                  {label}
                </th>
                <td className="number">{size.toFixed(4)}</td>
              </tr>
            ))}
          </tbody>
        </table>
        <p>
          <strong>Would help most:</strong> {value.advice}.
        </p>
      </section>
    )
  );
}
