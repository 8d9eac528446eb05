import "./shifter.css";
import { type ReactElement, useMemo } from "react";
import { middleOf, peakToPeak, type ShifterResponse } from "../../../core/characterization/shifter/response.ts";
import { shifterFigure } from "../../../core/figures/shifter.ts";
import { DEGREE, formatFixed, formatFrequency } from "../../../core/units.ts";
import { Chart } from "../../charts/Chart.tsx";
import { useAnswer } from "../../link/answer.ts";
import { call, useStation } from "../../link/connection.ts";
import { useKept } from "../../link/kept.ts";
import { Button } from "../../ui/Button.tsx";
import { Findings } from "../../ui/Findings.tsx";
import { Empty, Panel } from "../../ui/Panel.tsx";
import { Callout, Outdated } from "../../ui/status.tsx";
import { sentence } from "../../ui/text.ts";
import { usePalette } from "../../ui/theme.ts";
import { useExploring } from "./ExploreButton.tsx";
import { Movement, States } from "./Results.tsx";
import { Setup } from "./Setup.tsx";

export function ShifterScreen(): ReactElement {
  const { bench, instruments, simulation } = useStation(({ project }) => project.settings);
  const [explored, count] = [useKept("shifter"), useKept("shifterStates")?.value];
  const { value: drive, problem } = useAnswer(() => call("shifter.drive"), [bench, instruments, simulation.preset]);
  const { value: choice } = useAnswer(() => call("shifter.choice"), [explored?.value, count, bench.states]);
  const { value: exploration, outdated } = explored ?? {};
  const back = <Button onClick={() => useExploring.setState(false, true)}>Back</Button>;
  return (
    <div className="shifter">
      <div className="stack scrolls">
        <Panel title="Explore the shifter" tools={back}>
          {problem && <Callout tone="bad">{sentence(problem)}</Callout>}
          {drive && <Setup drive={drive} />}
        </Panel>
      </div>
      {exploration && (
        <div className="stack scrolls">
          <Outdated reason={outdated}>Explore again.</Outdated>
          <Findings findings={exploration.findings} />
          {exploration.response && choice && <States choice={choice} usable={!outdated} />}
          <Movement exploration={exploration} settleSeconds={drive?.settleSeconds} usable={!outdated} />
        </div>
      )}
      {exploration?.response ? (
        <Curves
          response={exploration.response}
          codes={exploration.codes}
          chosen={choice?.controls}
          present={bench.states}
        />
      ) : (
        <Panel title="Phase and level" className="nothing">
          <Empty
            title={
              exploration ? "These readings do not determine the phase and level" : "The shifter has not been explored"
            }
          >
            {!exploration && (
              <p className="muted">
                Few shifters have a phase that is linear in their control. States that are evenly spaced in phase
                measure Γ as accurately with fewer readings.
              </p>
            )}
          </Empty>
        </Panel>
      )}
    </div>
  );
}

interface CurvesProps {
  response: ShifterResponse;
  codes: boolean;
  chosen?: readonly number[];
  present: readonly number[];
}

function Curves({ response, codes, chosen, present }: CurvesProps): ReactElement {
  const palette = usePalette();
  const [phaseFigure, levelFigure] = useMemo(
    () =>
      (["phase", "level"] as const).map((of) =>
        shifterFigure(palette, response, of, { codes, chosen: chosen ?? [], present }),
      ),
    [palette, response, codes, chosen, present],
  );
  const [{ hertz, phase, levelDb }, { uncertainty }] = [middleOf(response), response];
  const summary = (values: string, within: string): ReactElement => (
    <span className="muted" title="The uncertainty is that of each point of the curve, at about 95 %">
      {values} at {formatFrequency(hertz, 4)}, each point ±{within}
    </span>
  );
  const [low, high] = [Math.min(...levelDb), Math.max(...levelDb)].map((db) => formatFixed(db, 1));
  return (
    <div className="plots">
      <Panel
        title="Phase"
        tools={summary(
          `${formatFixed(peakToPeak(phase) / DEGREE, 0)}°`,
          `${formatFixed((2 * uncertainty.phase) / DEGREE, 0)}°`,
        )}
      >
        <Chart label="The shifter's phase" figure={phaseFigure} />
      </Panel>
      <Panel title="Level" tools={summary(`${low} to ${high} dB`, `${formatFixed(2 * uncertainty.levelDb, 1)} dB`)}>
        <Chart label="The shifter's level" figure={levelFigure} />
      </Panel>
    </div>
  );
}
