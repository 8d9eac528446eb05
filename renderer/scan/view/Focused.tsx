import { type ReactElement, useMemo, useState } from "react";
import { STOPPED } from "../../../core/errors.ts";
import { focusedFigure, nearSlice } from "../../../core/figures/scan.ts";
import { BACKGROUNDS } from "../../../core/imaging/background.ts";
import { indexOn, pixelNear } from "../../../core/imaging/grid.ts";
import { depthSlice, rangeOf, section } from "../../../core/imaging/maps.ts";
import type { Peak } from "../../../core/imaging/peaks.ts";
import { positionOf, positionOn } from "../../../core/imaging/scan.ts";
import { NO_PEAKS, peakTable } from "../../../core/imaging/wording.ts";
import { formatMillimetres } from "../../../core/units.ts";
import type { RequestResult } from "../../../station/api.ts";
import type { ScanSummary } from "../../../station/project/scans/scans.ts";
import { useAnswer } from "../../link/answer.ts";
import { call, saveFile, useStation } from "../../link/connection.ts";
import { Button } from "../../ui/Button.tsx";
import { SelectField } from "../../ui/fields.tsx";
import { Menu, MenuItem } from "../../ui/Menu.tsx";
import { Empty } from "../../ui/Panel.tsx";
import { Callout } from "../../ui/status.tsx";
import { SavableTable } from "../../ui/Table.tsx";
import { sentence } from "../../ui/text.ts";
import { usePalette } from "../../ui/theme.ts";
import { GeometryFields } from "../GeometryFields.tsx";
import { madeBy, MapPanel, pickPixel, PixelPanel, Remarks, Slider, Working } from "./parts.tsx";
import { showInView, useView } from "./store.ts";

const NAMES = { auto: "Automatic", none: "None", mean: "Mean", surface: "Fitted surface", "high-pass": "High-pass" };
const BACKGROUND_CHOICES = BACKGROUNDS.map((value) => ({ value, label: NAMES[value] }));
const DIRECTIONS = (["x", "y"] as const).map((value) => ({ value, label: `Along ${value.toUpperCase()}` }));

/** A scan in progress is focused once, with the pixels that it has, and again only when the user asks. */
export function Focused({ scan }: { scan: ScanSummary }): ReactElement {
  const { id, name, done, geometry, background } = scan;
  const taking = useStation(({ scans }) => scans.taking === id);
  const [tries, setTries] = useState(0);
  const asked = JSON.stringify([id, name, geometry, background, taking || done, tries]);
  // An image is shown only beside the settings that it was made with.
  const { value: answer } = useAnswer(
    () =>
      call("imaging.focus", id).then(
        (focused) => ({ asked, focused, problem: undefined }),
        (error: Error) => ({ asked, focused: undefined, problem: error.message }),
      ),
    [asked],
  );
  const { focused, problem } = answer?.asked === asked ? answer : { focused: undefined, problem: undefined };
  const again = <Button onClick={() => setTries(tries + 1)}>Focus again</Button>;
  const save = (ending: "csv" | "npz" | "html") => async () =>
    saveFile(await call("imaging.saveImage", { id, ending }));
  return (
    <>
      <div className="tools">
        <GeometryFields geometry={geometry} onCommit={(geometry) => call("scan.amend", { id, geometry })} />
        <SelectField
          label="Background"
          hint="What is subtracted before focusing: the probe's own reflection, the surface's, and a tilted back's"
          value={background}
          choices={BACKGROUND_CHOICES}
          onCommit={(background) => call("scan.amend", { id, background })}
        />
        {taking && focused && again}
        <Menu label="Save image" disabled={!focused}>
          <MenuItem onSelect={save("html")} detail="HTML">
            Report
          </MenuItem>
          <MenuItem onSelect={save("npz")} detail=".npz">
            Scan and volume for NumPy
          </MenuItem>
          <MenuItem onSelect={save("csv")} detail="CSV">
            Volume
          </MenuItem>
        </Menu>
      </div>
      {focused ? (
        <Volume scan={scan} focused={focused} />
      ) : problem === STOPPED ? (
        <Empty title="Focusing was cancelled">{again}</Empty>
      ) : problem ? (
        <Callout tone="bad">{sentence(problem)}</Callout>
      ) : (
        <Working title="Focusing" kind="focus" />
      )}
    </>
  );
}

function Volume({ scan, focused }: { scan: ScanSummary; focused: RequestResult<"imaging.focus"> }): ReactElement {
  const { id } = scan;
  const { image, origin, warnings } = focused;
  const { volume, peaks } = image;
  const palette = usePalette();
  const first = peaks.at(0);
  const {
    pixel = first ? pixelNear(scan, first.x, first.y) : 0,
    depth = first?.depth ?? 0,
    along = scan.x.count > 1 ? "x" : "y",
  } = useView(id);
  const slice = indexOn(volume.depth, depth);
  const top = useMemo(() => rangeOf(volume.magnitude)[1], [volume]);
  const [place, sliceDepth] = [positionOf(scan, pixel), positionOn(volume.depth, slice)];
  const across = along === "x" ? "y" : "x";

  const sliceFigure = useMemo(() => {
    const view = { top, peaks, shows: nearSlice(volume.depth, slice), cursor: positionOf(volume, pixel) };
    return focusedFigure(palette, depthSlice(image, slice), view);
  }, [palette, image, volume, peaks, top, slice, pixel]);
  const sectionFigure = useMemo(() => {
    const at = positionOf(volume, pixel);
    const shows = (peak: Peak): boolean =>
      Math.abs(peak[across] - at[across]) <= peak.size[across] / 2 + volume[across].step / 2;
    const cursor = { x: at[along], y: positionOn(volume.depth, slice) };
    return focusedFigure(palette, section(image, along, pixel), { top, peaks, shows, along, cursor });
  }, [palette, image, volume, peaks, top, slice, pixel, along, across]);

  const pickInSection = (position: number, depth: number): void => {
    const [x, y] = along === "x" ? [position, place.y] : [place.x, position];
    showInView(id, { pixel: pixelNear(scan, x, y), depth });
  };
  const titles = {
    slice: `Slice ${formatMillimetres(sliceDepth, 3)} deep`,
    section: `Section at ${across} = ${formatMillimetres(place[across], 5)}`,
  };
  const direction = (
    <SelectField
      labelHidden
      label="Section"
      value={along}
      choices={DIRECTIONS}
      onCommit={(along) => showInView(id, { along })}
    />
  );
  const made = madeBy(scan, [...origin, ...warnings]);
  return (
    <>
      <Remarks warnings={warnings} />
      <div className="maps focused" {...made}>
        <div className="stack" data-origin={titles.slice}>
          <MapPanel title={titles.slice} label="Slice" figure={sliceFigure} onPick={pickPixel(scan)}>
            <Slider
              label="Depth"
              count={volume.depth.count}
              value={slice}
              text={formatMillimetres(sliceDepth, 3)}
              onChange={(slice) => showInView(id, { depth: positionOn(volume.depth, slice) })}
            />
          </MapPanel>
        </div>
        <div className="stack">
          <div className="stack grow section-map" data-origin={titles.section}>
            <MapPanel
              title={titles.section}
              label="Section"
              figure={sectionFigure}
              onPick={pickInSection}
              tools={direction}
            />
          </div>
          <PixelPanel scan={scan} pixel={pixel} />
        </div>
      </div>
      <div className="peaks" {...made}>
        <Peaks peaks={peaks} onShow={({ x, y, depth }) => showInView(id, { pixel: pixelNear(scan, x, y), depth })} />
      </div>
    </>
  );
}

function Peaks({ peaks, onShow }: { peaks: Peak[]; onShow: (peak: Peak) => void }): ReactElement {
  const [headings, ...rows] = useMemo(() => peakTable(peaks), [peaks]);
  if (rows.length === 0) return <p className="muted">{NO_PEAKS}</p>;
  const classOf = (column: number) => (column > 0 && column < headings.length - 1 ? "number" : undefined);
  return (
    <SavableTable label="Peaks">
      <thead>
        <tr>
          {headings.map((heading, column) => (
            <th key={heading} className={classOf(column)}>
              {heading}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([number, ...cells], i) => (
          <tr key={number}>
            <th scope="row">
              <Button aria-label={`Show peak ${number}`} onClick={() => onShow(peaks[i])}>
                {number}
              </Button>
            </th>
            {cells.map((cell, column) => (
              <td key={column} className={classOf(column + 1)}>
                {cell}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </SavableTable>
  );
}
