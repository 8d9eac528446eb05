import type { ReactElement } from "react";
import type { FormatName } from "../../../core/traces/display.ts";
import { formatHeading, FORMATS } from "../../../core/traces/formats.ts";
import { readOut } from "../../../core/traces/marker-table.ts";
import type { Scene } from "../../../core/traces/scene.ts";
import type { AnyTrace } from "../../../core/traces/uncertainty.ts";
import { formatFrequency } from "../../../core/units.ts";
import { useSceneOrigin } from "../../export/origin.ts";
import type { Tone } from "../../ui/status.tsx";
import { CsvButton } from "../../ui/Table.tsx";
import { sentence } from "../../ui/text.ts";

interface TuningReadoutProps {
  scene: Scene;
  best: AnyTrace | undefined;
  /** The format of the large number. */
  format: FormatName;
  banner: { label: string; reason: string; tone: Tone };
  /** The reading is current and valid. */
  trusted: boolean;
}

const BESIDE: readonly FormatName[] = ["db", "vswr", "phase", "impedance"];

export function TuningReadout({ scene, best, format, banner, trusted }: TuningReadoutProps): ReactElement {
  const [{ ohms, traces }, { symbol, unit }] = [scene, FORMATS[format]];
  const [{ trace }] = traces;
  const text = (name: FormatName, of = trace): string =>
    readOut(name, FORMATS[name].quantities(of, ohms), 0, undefined, of);
  const [value, uncertainty] = text(format).split(" ");
  const [bestValue, bestUncertainty] = best ? text(format, best).split(" ") : [];
  const origin = useSceneOrigin(scene);
  const rows = (): string[][] => {
    const names = [...new Set([format, ...BESIDE])];
    return [
      ["Frequency", ...names.map((name) => formatHeading(name, ohms)), "Standing", "Reason"],
      [formatFrequency(trace.frequencies[0]), ...names.map((name) => text(name)), banner.label, banner.reason],
    ];
  };
  return (
    <section
      className="panel reading"
      aria-label="Reading"
      data-tone={banner.tone}
      data-trusted={trusted}
      data-origin={`${origin}\nA value after ± is the expanded uncertainty (95 %)`}
      style={{ position: "relative" }}
    >
      <CsvButton label="Reading" rows={rows} />
      <div className="standing" role="status" aria-label="Against the target">
        {banner.label}
      </div>
      <div className="figure">
        <span className="value" data-long={value.length > 6}>
          {value}
        </span>
        <span className="beside">
          <span>{unit || symbol}</span>
          <span className="reach" title="The expanded uncertainty (95 %)">
            {uncertainty}
          </span>
        </span>
      </div>
      <p className="reason" title={banner.reason}>
        {banner.reason && sentence(banner.reason)}
      </p>
      <div className="best" role="group" aria-label="Best so far">
        <span className="muted">◆ Best</span>
        <strong>{bestValue}</strong>
        <span className="muted">{best ? `${unit} ${bestUncertainty ?? ""}` : "none yet"}</span>
      </div>
      <dl>
        {BESIDE.filter((name) => name !== format).map((name) => (
          <div key={name}>
            <dt>{formatHeading(name, ohms)}</dt>
            <dd>{text(name)}</dd>
          </div>
        ))}
      </dl>
    </section>
  );
}
