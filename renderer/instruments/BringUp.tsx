import { type ReactElement, useMemo, useState } from "react";
import { plotFigure } from "../../core/figures/plot.ts";
import { rounded } from "../../core/units.ts";
import type { Params, StationState } from "../../station/api.ts";
import { Chart } from "../charts/Chart.tsx";
import { call, send, stopBench, useStation } from "../link/connection.ts";
import { InstrumentFrequencies } from "../measure/InstrumentFrequencies.tsx";
import { Button } from "../ui/Button.tsx";
import { Checkbox, FrequencyField, NumberField, SelectField } from "../ui/fields.tsx";
import { Panel } from "../ui/Panel.tsx";
import { usePalette } from "../ui/theme.ts";

type Setting = Params<"bringUp.watch">;
type Detector = NonNullable<StationState["bringUp"]>["detectors"][number];

const SHOWN = { V: ["mV", 1e3], W: ["µW", 1e6], dB: ["dB", 1], dBm: ["dBm", 1] } as const;

/** The chart has one vertical axis, so it draws only the detectors that share the first one's unit. */
const drawn = (detectors: Detector[]): Detector[] => detectors.filter(({ unit }) => unit === detectors[0].unit);

export function BringUp(): ReactElement {
  const { sweep, bench } = useStation(({ project }) => project.settings);
  const watched = useStation(({ bringUp }) => bringUp);
  const [typed, setTyped] = useState<Partial<Setting>>({});
  const usual = { hertz: (sweep.startHz + sweep.stopHz) / 2, powerDbm: sweep.powerDbm, state: 0, rf: true };
  const setting = { ...usual, ...watched?.setting, ...typed };
  const change = async (values: Partial<Setting>): Promise<void> => {
    if (watched) await call("bringUp.adjust", { ...setting, ...values });
    setTyped({ ...typed, ...values });
  };
  return (
    <Panel
      title="Bring-up"
      className="bring-up"
      tools={
        watched ? (
          <Button urgent onClick={stopBench}>
            Stop watching
          </Button>
        ) : (
          <Button onClick={() => send("bringUp.watch", setting)}>Watch the detector</Button>
        )
      }
    >
      <div className="setting">
        <FrequencyField label="Frequency" value={setting.hertz} onCommit={(hertz) => change({ hertz })} />
        <NumberField label="Power (dBm)" value={setting.powerDbm} onCommit={(powerDbm) => change({ powerDbm })} />
        {bench.states.length > 1 && (
          <SelectField
            label="Control value"
            value={String(setting.state)}
            choices={bench.states.map((control, state) => ({ value: String(state), label: String(control) }))}
            onCommit={(state) => change({ state: Number(state) })}
          />
        )}
        <Checkbox label="RF" value={setting.rf} onCommit={(rf) => change({ rf })} />
      </div>
      <InstrumentFrequencies hertz={setting.hertz} />
      {watched ? (
        <Readings watched={watched} />
      ) : (
        <p className="muted">
          {bench.states.length > 1
            ? "The reading should follow the power, change with the control value, and fall to nothing with RF off."
            : "Each reading should follow the power, and fall to nothing with RF off."}
        </p>
      )}
    </Panel>
  );
}

function Readings({
  watched: { seconds, detectors },
}: {
  watched: NonNullable<StationState["bringUp"]>;
}): ReactElement {
  const palette = usePalette();
  const figure = useMemo(() => {
    const [unit, factor] = SHOWN[detectors[0].unit];
    const curves = drawn(detectors).map(({ name, values }) => ({
      name,
      x: seconds,
      y: values.map((value) => value * factor),
    }));
    return plotFigure(palette, { title: "Detector", xTitle: "Time (s)", yTitle: unit, curves, unlabelled: true });
  }, [palette, seconds, detectors]);
  const several = detectors.length > 1;
  /** The names above the readings are the chart's legend. */
  const colourOf = (detector: Detector): string | undefined => {
    const place = drawn(detectors).indexOf(detector);
    return place < 0 ? undefined : palette.traces[place % palette.traces.length];
  };
  return (
    <>
      <output aria-label="Reading" aria-live="off" className={several ? "several" : undefined}>
        {detectors.map(({ name, unit, values }, i) => (
          <span key={name}>
            {several && (
              <small className="muted" style={{ color: colourOf(detectors[i]) }}>
                {name}
              </small>
            )}
            {`${rounded(values.at(-1)! * SHOWN[unit][1], 4)} ${SHOWN[unit][0]}`.replace("-", "−")}
          </span>
        ))}
      </output>
      <Chart label="The detector over time" figure={figure} />
    </>
  );
}
