import { type CSSProperties, Fragment, type ReactElement } from "react";
import { traceColour } from "../../core/figures/layers.ts";
import { markerTable } from "../../core/traces/marker-table.ts";
import type { Scene } from "../../core/traces/scene.ts";
import { SavableTable } from "../ui/Table.tsx";
import { usePalette } from "../ui/theme.ts";
import { useMarkers } from "./display.ts";
import { ResonanceReadout } from "./ResonanceReadout.tsx";

/**
 * If the other traces have more rows than this, they go below the measurement's rows and scroll, so the charts keep
 * their size.
 */
const MOST_OTHERS = 2;

export function MarkerTable({ scene, active }: { scene: Scene; active: number }): ReactElement {
  const palette = usePalette();
  const { headings, rows: all } = markerTable(scene);
  const others = all.filter(({ trace }) => trace > 0);
  const scrolls = others.length > MOST_OTHERS;
  const rows = scrolls ? [...all.filter(({ trace }) => trace === 0), ...others] : all;
  const style = { "--rows": scrolls ? scene.markers.length + MOST_OTHERS + (scene.resonance ? 1 : 0) : undefined };
  return (
    <div
      className="panel marker-table"
      role="group"
      aria-label="Marker read-outs"
      tabIndex={0}
      style={style as CSSProperties}
    >
      {scene.resonance && <ResonanceReadout {...scene.resonance} />}
      <SavableTable label="Markers" title="A value after ± is the expanded uncertainty (95 %)">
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
