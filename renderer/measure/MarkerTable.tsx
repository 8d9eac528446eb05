import { Fragment, type ReactElement } from "react";
import { traceColour } from "../../core/figures/layers.ts";
import { markerTable } from "../../core/traces/marker-table.ts";
import type { Scene } from "../../core/traces/scene.ts";
import { SavableTable } from "../ui/Table.tsx";
import { usePalette } from "../ui/theme.ts";
import { useMarkers } from "./display.ts";
import { ResonanceReadout } from "./ResonanceReadout.tsx";

export function MarkerTable({ scene, active }: { scene: Scene; active: number }): ReactElement {
  const palette = usePalette();
  const { headings, rows } = markerTable(scene);
  return (
    <div className="panel marker-table" role="group" aria-label="Marker read-outs" tabIndex={0}>
      {scene.resonance && <ResonanceReadout {...scene.resonance} />}
      <SavableTable label="Markers" title="A value after ± holds 95 %">
        <thead>
          <tr>
            {headings.map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ marker, trace, cells, remark }) => (
            <Fragment key={`${marker} ${trace}`}>
              <tr
                className={trace === 0 ? "measured" : undefined}
                aria-current={marker === active && trace === 0}
                onClick={() => useMarkers.setState({ active: marker })}
              >
                {cells.map((cell, column) => (
                  <td key={column} style={column === 0 ? { borderLeftColor: traceColour(palette, trace) } : undefined}>
                    {cell}
                  </td>
                ))}
              </tr>
              {remark && (
                <tr className="remark">
                  <td colSpan={cells.length}>{remark}</td>
                </tr>
              )}
            </Fragment>
          ))}
        </tbody>
      </SavableTable>
    </div>
  );
}
