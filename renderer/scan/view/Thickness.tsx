import { type ReactElement, useMemo } from "react";
import { thicknessFigure } from "../../../core/figures/scan.ts";
import { positionOf } from "../../../core/imaging/scan.ts";
import { describeThickness } from "../../../core/imaging/wording.ts";
import { parseThickness } from "../../../core/materials/stack.ts";
import { K_INTERVAL } from "../../../core/traces/uncertainty.ts";
import { withUncertainty } from "../../../core/units.ts";
import type { ScanSummary } from "../../../station/project/scans/scans.ts";
import { useAnswer } from "../../link/answer.ts";
import { attempt, call, saveFile, useStation } from "../../link/connection.ts";
import { limitOn, setLimit } from "../../material/limits.ts";
import { showScreen } from "../../shell/navigation.ts";
import { Button } from "../../ui/Button.tsx";
import { OptionalNumberField } from "../../ui/fields.tsx";
import { Menu, MenuItem } from "../../ui/Menu.tsx";
import { Empty } from "../../ui/Panel.tsx";
import { Callout, Outdated, VERDICT_TONES } from "../../ui/status.tsx";
import { sentence } from "../../ui/text.ts";
import { usePalette } from "../../ui/theme.ts";
import { madeBy, MapPanel, pickPixel, PixelFields, PixelPanel, Remarks, Working } from "./parts.tsx";
import { showInView, useView } from "./store.ts";

/** The Material screen's sample, fitted at each pixel. */
export function Thickness({ scan }: { scan: ScanSummary }): ReactElement {
  const { id, name, done } = scan;
  const material = useStation(({ project }) => project.settings.material);
  const guide = useStation(({ project }) => project.settings.bench.guide);
  const { pixel = 0, mapping } = useView(id);
  const palette = usePalette();
  const { value: map, problem } = useAnswer(() => call("imaging.thickness", id), [id, done, material, guide, mapping]);
  const figure = useMemo(
    () => map && thicknessFigure(palette, scan, map, positionOf(scan, pixel)),
    [palette, scan, map, pixel],
  );

  const layer = material.layers.findIndex(({ thickness }) => parseThickness(thickness).how !== "known");
  const describe = <Button onClick={() => showScreen("Material")}>Describe the sample</Button>;
  if (layer < 0 && !map)
    return (
      <Empty title="No coating described">
        On the Material screen, add the sample’s layers, and write fit for the coating’s thickness. It is then fitted at
        each pixel.
        {describe}
      </Empty>
    );

  const limit = limitOn(material.limits, { layer, quantity: "thickness" });
  const bound = (label: string, side: "min" | "max"): ReactElement => (
    <OptionalNumberField
      {...{ label, unit: 1e-3, placeholder: "No limit", disabled: layer < 0 }}
      value={limit[side]}
      onCommit={(value) => setLimit(material.limits, { ...limit, [side]: value })}
    />
  );
  const start = async (): Promise<void> => {
    showInView(id, { mapping: true });
    await call("imaging.mapThickness", id).finally(() => showInView(id, { mapping: false }));
  };
  const save = (ending: "csv" | "html") => async () => saveFile(await call("imaging.saveThickness", { id, ending }));
  const { thickness = null, uncertainty = null } = map?.pixels[pixel] ?? {};
  const atPixel =
    thickness === null ? "no value" : `${withUncertainty(1e3 * thickness, 1e3 * K_INTERVAL * uncertainty!)} mm`;
  return (
    <>
      <div className="tools">
        {bound("Thinnest (mm)", "min")}
        {bound("Thickest (mm)", "max")}
        <Button kind="primary" disabled={mapping} onClick={() => attempt(start)}>
          Map thickness
        </Button>
        {describe}
        <Menu label="Save map" disabled={!map || map.stale !== undefined}>
          <MenuItem onSelect={save("html")} detail="HTML">
            Report
          </MenuItem>
          <MenuItem onSelect={save("csv")} detail="CSV">
            Thickness
          </MenuItem>
        </Menu>
      </div>
      {problem && <Callout tone="bad">{sentence(problem)}</Callout>}
      {mapping ? (
        <Working title="Mapping the thickness" kind="thickness" />
      ) : map && figure ? (
        <>
          <Outdated reason={map.stale}>Press Map thickness.</Outdated>
          {map.judged && (
            <div role="status" aria-label="Limit test">
              <Callout tone={VERDICT_TONES[map.judged.verdict]} title={map.judged.label}>
                {sentence(map.judged.reason)}
              </Callout>
            </div>
          )}
          <Remarks warnings={map.warnings} />
          <p className="muted">{map.sample.join(". ")}.</p>
          <div className="maps" {...madeBy(scan, [`Name: ${name}`, ...map.sample, ...map.warnings])}>
            <MapPanel title={describeThickness(map)} label="Thickness" figure={figure} onPick={pickPixel(scan)}>
              <p className="muted under">
                The chosen pixel has {atPixel}. A red dot is outside the limits, and a ring is in doubt.
              </p>
            </MapPanel>
            <div className="stack">
              <div className="pairs">
                <PixelFields scan={scan} pixel={pixel} />
              </div>
              <PixelPanel scan={scan} pixel={pixel} />
            </div>
          </div>
        </>
      ) : (
        <Empty title="No map yet">Press Map thickness to fit layer {layer + 1} of the sample at each pixel.</Empty>
      )}
    </>
  );
}
