import { type ReactElement, useMemo } from "react";
import { frequencyMapFigure } from "../../../core/figures/scan.ts";
import { MAP_QUANTITIES, type MapQuantity } from "../../../core/imaging/maps.ts";
import { positionOf } from "../../../core/imaging/scan.ts";
import { formatFrequency } from "../../../core/units.ts";
import type { ScanSummary } from "../../../station/project/scans/scans.ts";
import { useFollowing } from "../../link/answer.ts";
import { attempt, call, saveFile, useStation } from "../../link/connection.ts";
import { Button } from "../../ui/Button.tsx";
import { SelectField } from "../../ui/fields.tsx";
import { Callout } from "../../ui/status.tsx";
import { sentence } from "../../ui/text.ts";
import { usePalette } from "../../ui/theme.ts";
import { LIVE_REST, madeBy, MapPanel, pickPixel, PixelFields, PixelPanel, Remarks, Slider } from "./parts.tsx";
import { showInView, useView } from "./store.ts";

const QUANTITIES = Object.entries(MAP_QUANTITIES).map(([value, { name }]) => ({
  value: value as MapQuantity,
  label: name,
}));

/** Γ at one frequency, as it was measured. */
export function Measured({ scan }: { scan: ScanSummary }): ReactElement {
  const { id, name, done, points } = scan;
  const { pixel = 0, point = points >> 1, quantity = "magnitude" } = useView(id);
  const taking = useStation(({ scans }) => scans.taking === id);
  const palette = usePalette();
  const { value: shown, problem } = useFollowing(
    () => call("imaging.map", { id, point, quantity }),
    [id, name, done, point, quantity],
    taking ? LIVE_REST : 0,
  );
  const figure = useMemo(
    () => shown && frequencyMapFigure(palette, shown.map, shown.quantity, positionOf(shown.map, pixel)),
    [palette, shown, pixel],
  );
  const frequency = shown ? formatFrequency(shown.hertz, 6) : "";
  const title = shown ? `${MAP_QUANTITIES[shown.quantity].name} at ${frequency}` : "";
  return (
    <>
      <div className="tools">
        <SelectField
          label="Show"
          value={quantity}
          choices={QUANTITIES}
          onCommit={(quantity) => showInView(id, { quantity })}
        />
        <PixelFields scan={scan} pixel={pixel} />
        <Button onClick={() => attempt(async () => saveFile(await call("imaging.saveScan", id)))}>
          Save scan as CSV
        </Button>
      </div>
      {problem && <Callout tone="bad">{sentence(problem)}</Callout>}
      <Remarks warnings={shown?.warnings ?? []} />
      {shown && figure && (
        <div className="maps" {...madeBy(scan, [...shown.origin, ...shown.warnings])}>
          <div className="stack" data-origin={title}>
            <MapPanel title={title} label="Map" figure={figure} onPick={pickPixel(scan)}>
              <Slider
                label="Frequency"
                count={points}
                value={point}
                text={frequency}
                onChange={(point) => showInView(id, { point })}
              />
              <p className="muted under">A red cross is a flagged pixel, and a blank is one that was not measured.</p>
            </MapPanel>
          </div>
          <PixelPanel scan={scan} pixel={pixel} point={point} />
        </div>
      )}
    </>
  );
}
