import { type ReactElement, useEffect, useMemo, useState } from "react";
import { fitFrequencyError } from "../../core/detector/frequency-error.ts";
import { frequencyErrorFigure } from "../../core/figures/frequency-error.ts";
import { Chart } from "../charts/Chart.tsx";
import { useAnswer } from "../link/answer.ts";
import { call } from "../link/connection.ts";
import { Checkbox } from "../ui/fields.tsx";
import { Empty, Panel } from "../ui/Panel.tsx";
import { fixed } from "../ui/text.ts";
import { usePalette } from "../ui/theme.ts";

const POLL_MS = 400;
const ARROWS = { sent: "→", received: "←", note: "!" };

/** The latest commands and replies, and the source's frequency error where an analyzer has seen it. */
export function TrafficPanel(): ReactElement {
  const palette = usePalette();
  const [held, setHeld] = useState(false);
  const { value: log, refresh } = useAnswer(() => call("instruments.log"), []);
  useEffect(() => {
    const timer = held ? undefined : setTimeout(refresh, POLL_MS);
    return () => clearTimeout(timer);
  }, [held, log, refresh]);
  const fit = log && fitFrequencyError(log.offsets);
  // One frequency, such as an IF, makes no chart.
  const several = log !== undefined && log.offsets.length > 1;
  const figure = useMemo(() => frequencyErrorFigure(palette, log?.offsets ?? []), [palette, log]);

  return (
    <>
      <Panel title="Traffic" className="grow" tools={<Checkbox label="Hold" value={held} onCommit={setHeld} />}>
        {log?.traffic.length === 0 ? (
          <Empty title="No traffic yet">Press Test, or take a sweep.</Empty>
        ) : (
          <div className="traffic" role="group" aria-label="Commands and replies" tabIndex={0}>
            <ol>
              {log?.traffic.map(({ number, time, instrument, direction, text }) => (
                <li
                  key={number}
                  className={direction}
                  title={`${new Date(time).toLocaleTimeString()} ${instrument}\n${text}`}
                >
                  <span className="muted ellipsis">{instrument}</span>
                  <span>{ARROWS[direction]}</span>
                  <span className="ellipsis">{text}</span>
                </li>
              ))}
            </ol>
          </div>
        )}
      </Panel>
      {fit && (
        <Panel
          title="Frequency error"
          className={several ? "grow" : undefined}
          tools={
            <span>
              {fixed(fit.ppm, 3)} ppm{several && `, ${fixed(fit.rmsHz, 1)} Hz rms about the fit`}
            </span>
          }
        >
          {several && <Chart label="Frequency error" figure={figure} />}
        </Panel>
      )}
    </>
  );
}
