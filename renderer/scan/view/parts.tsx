// What the views of a scan share.
import { type ReactElement, type ReactNode, useMemo } from "react";
import type { Figure } from "../../../core/figures/figure.ts";
import { pixelFigure } from "../../../core/figures/scan.ts";
import { pixelNear } from "../../../core/imaging/grid.ts";
import { positionOf } from "../../../core/imaging/scan.ts";
import { describeFlags } from "../../../core/estimation/quality.ts";
import { formatMillimetres } from "../../../core/units.ts";
import type { Params } from "../../../station/api.ts";
import type { ScanSummary } from "../../../station/project/scans/scans.ts";
import { Chart } from "../../charts/Chart.tsx";
import { useFollowing } from "../../link/answer.ts";
import { call, send, useStation } from "../../link/connection.ts";
import { Button } from "../../ui/Button.tsx";
import { NumberField } from "../../ui/fields.tsx";
import { Empty, Panel } from "../../ui/Panel.tsx";
import { Callout } from "../../ui/status.tsx";
import { sentence } from "../../ui/text.ts";
import { usePalette } from "../../ui/theme.ts";
import { showInView } from "./store.ts";

/** The pause between two refreshes of a scan in progress, in ms. */
export const LIVE_REST = 250;

/** The attributes that tell a saved chart or table how it was made. */
export const madeBy = ({ simulated }: ScanSummary, lines: readonly string[]) => ({
  "data-simulated": String(simulated === true),
  "data-origin": lines.join("\n"),
});

interface MapProps {
  title: string;
  /** The chart's accessible name. Unlike the title, it is constant. */
  label: string;
  figure: Figure;
  /** Takes a place on the map, in metres. */
  onPick: (x: number, y: number) => void;
  tools?: ReactNode;
  children?: ReactNode;
}

export function MapPanel({ title, label, figure, onPick, tools, children }: MapProps): ReactElement {
  const picking = {
    grip: () => false,
    move: ({ x, y }: { x: number; y: number }) => onPick(x / 1e3, y / 1e3),
    drop() {},
  };
  return (
    <Panel title={title} tools={tools}>
      <Chart label={label} figure={figure} picking={picking} />
      {children}
    </Panel>
  );
}

export const pickPixel = (scan: ScanSummary) => (x: number, y: number) =>
  showInView(scan.id, { pixel: pixelNear(scan, x, y) });

/** The keyboard's way to choose a pixel. */
export function PixelFields({ scan, pixel }: { scan: ScanSummary; pixel: number }): ReactElement {
  const [{ x, y }, pick] = [positionOf(scan, pixel), pickPixel(scan)];
  return (
    <>
      <NumberField label="Pixel's X (mm)" unit={1e-3} value={x} onCommit={(x) => pick(x, y)} />
      <NumberField label="Pixel's Y (mm)" unit={1e-3} value={y} onCommit={(y) => pick(x, y)} />
    </>
  );
}

interface SliderProps {
  label: string;
  count: number;
  value: number;
  /** The value as people read it. */
  text: string;
  onChange: (index: number) => void;
}

export function Slider({ label, count, value, text, onChange }: SliderProps): ReactElement {
  return (
    <label className="row under">
      <span className="muted">{label}</span>
      <input
        className="grow"
        type="range"
        max={count - 1}
        value={value}
        aria-valuetext={text}
        onChange={({ target }) => onChange(target.valueAsNumber)}
      />
    </label>
  );
}

/** The chosen pixel's Γ. */
export function PixelPanel({ scan, pixel, point }: { scan: ScanSummary; pixel: number; point?: number }): ReactElement {
  const { id, done } = scan;
  const palette = usePalette();
  const { value: trace } = useFollowing(() => call("imaging.pixel", { id, pixel }), [id, pixel, done], 50);
  const figure = useMemo(() => trace && pixelFigure(palette, trace, point), [palette, trace, point]);
  const { x, y } = positionOf(scan, pixel);
  const title = `Γ at x = ${formatMillimetres(x, 5)}, y = ${formatMillimetres(y, 5)}`;
  const remarks = trace ? describeFlags(trace.quality) : [];
  if (trace?.re.every(Number.isNaN)) remarks.unshift("this pixel was not measured");
  return (
    <div className="stack grow" data-origin={title}>
      <Panel title={title} className="grow">
        {figure && <Chart label="Smith chart of the pixel" figure={figure} />}
        {remarks.map((remark) => (
          <p key={remark} className="muted under">
            {sentence(remark)}
          </p>
        ))}
      </Panel>
    </div>
  );
}

export function Remarks({ warnings }: { warnings: readonly string[] }): ReactElement | undefined {
  if (warnings.length === 0) return undefined;
  return (
    <div className="stack remarks" role="group" aria-label="Warnings" tabIndex={0}>
      {warnings.map((warning) => (
        <Callout key={warning} tone="warning">
          {sentence(warning)}
        </Callout>
      ))}
    </div>
  );
}

export function Working({ title, kind }: { title: string; kind: Params<"imaging.cancel"> }): ReactElement {
  const share = useStation(({ computing }) => computing.computation?.share);
  return (
    <Empty title={title}>
      <progress aria-label={title} value={share} />
      <Button urgent onClick={() => send("imaging.cancel", kind)}>
        Cancel
      </Button>
    </Empty>
  );
}
