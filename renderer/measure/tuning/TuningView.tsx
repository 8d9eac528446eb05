import "./tuning.css";
import { memo, type ReactElement, useMemo, useState } from "react";
import { magnitudeConverter } from "../../../core/figures/rectangular.ts";
import { stripFigure, stripFormat } from "../../../core/figures/strip.ts";
import { tuningFigure, tuningRadius } from "../../../core/figures/tuning.ts";
import { decibels, valueAt } from "../../../core/network/trace.ts";
import { FORMAT_NAMES } from "../../../core/traces/display.ts";
import { FORMATS } from "../../../core/traces/formats.ts";
import type { Scene } from "../../../core/traces/scene.ts";
import { boundsOf, judgeTuning, type Target, targetAt } from "../../../core/traces/tuning.ts";
import { isValidPoint } from "../../../core/traces/uncertainty.ts";
import { formatFixed } from "../../../core/units.ts";
import { call, send, useStation } from "../../link/connection.ts";
import { Button, EditButton } from "../../ui/Button.tsx";
import { Checkbox } from "../../ui/fields.tsx";
import { VERDICT_TONES } from "../../ui/status.tsx";
import { usePalette } from "../../ui/theme.ts";
import { ChartPanel } from "../ChartPanel.tsx";
import { useDisplay } from "../display.ts";
import { FormatChoice } from "../FormatChoice.tsx";
import { SmithHeading } from "../SmithHeading.tsx";
import { TuningReadout } from "./TuningReadout.tsx";
import { useStaleness } from "./staleness.ts";
import { useTone } from "./tone.ts";

const STRIP_FORMATS = FORMAT_NAMES.filter((name) => name !== "delay");
const NO_TARGET = { label: "NO TARGET", reason: "set a limit at this frequency, or a VSWR circle" };

/** The Measure screen's charts at one frequency, to be read from two metres. */
export function TuningView({ scene }: { scene: Scene }): ReactElement {
  const palette = usePalette();
  const { display, traces } = scene;
  const [{ trace }] = traces;
  const [hertz, plot] = [trace.frequencies[0], display.plots[0]];
  const { strip, best } = useStation(({ history }) => history);
  const fault = useStation(({ measure: { last } }) => (last?.health.level === "fail" ? last.health.title : undefined));
  const stale = useStaleness();
  const live = !stale;
  const target = useMemo(() => targetAt(hertz, display), [hertz, display]);
  const judged = live ? judgeTuning(trace, target, fault) : undefined;
  const trusted = live && fault === undefined && isValidPoint(trace, 0);
  const [toneOn, setToneOn] = useState(false);
  const sound = { returnLossDb: -decibels(valueAt(trace, 0)), onTarget: judged?.verdict === "pass" };
  useTone(toneOn, trusted ? sound : undefined);

  const round = useMemo(
    () => tuningFigure(palette, scene, { strip, target, best, live }),
    [palette, scene, strip, target, best, live],
  );
  const against = useMemo(
    () => stripFigure(palette, scene, plot, strip, target),
    [palette, scene, plot, strip, target],
  );
  const format = stripFormat(plot);
  const large = magnitudeConverter(format) ? format : "db";
  const rim = tuningRadius(scene, strip, target);
  const heading = <SmithHeading scene={scene} remarks={rim < 1 ? [`Rim at |Γ| = ${rim}`] : []} />;
  return (
    <div className="charts tuning" role="group" aria-label="Tuning">
      <ChartPanel fixed name="round" heading={heading} figure={round} axes={`tuning ${rim}`} />
      <TuningReadout
        scene={scene}
        best={best}
        format={large}
        trusted={trusted}
        banner={{ ...(stale ?? judged ?? NO_TARGET), tone: judged ? VERDICT_TONES[judged.verdict] : "neutral" }}
      />
      <ChartPanel
        fixed
        name="plot1"
        heading={
          <>
            <FormatChoice index={0} names={STRIP_FORMATS} />
            <span className="muted ellipsis grow">{describeTarget(target, large)}</span>
          </>
        }
        figure={against}
        axes={JSON.stringify([plot, hertz])}
      />
      <Actions toneOn={toneOn} onTone={setToneOn} />
    </div>
  );
}

function describeTarget(target: Target | undefined, format: keyof typeof FORMATS): string {
  const { unit, decimals } = FORMATS[format];
  return boundsOf(target)
    .map(({ name, magnitude }) => {
      const [level] = magnitudeConverter(format)!(Float64Array.of(magnitude));
      return `${name}: ${formatFixed(level, decimals)} ${unit}`.trim();
    })
    .join(" · ");
}

const Actions = memo(function Actions({
  toneOn,
  onTone,
}: {
  toneOn: boolean;
  onTone: (on: boolean) => void;
}): ReactElement {
  const { resume, averagedSweeps } = useDisplay();
  return (
    <div className="panel actions">
      <Button autoFocus={enteredByButton()} onClick={() => send("measure.resetBest")}>
        Reset best
      </Button>
      <Checkbox
        label="Tone"
        hint="Its pitch rises with the return loss, and a second note joins it on target"
        value={toneOn}
        onCommit={onTone}
      />
      <span className="muted ellipsis grow">
        {averagedSweeps > 1 && `Sweep averaging makes each reading take ${averagedSweeps} times as long`}
      </span>
      {resume && <EditButton onEdit={() => call("display.singleFrequency", null)}>Back to the sweep</EditButton>}
    </div>
  );
});

/**
 * The Tune button is removed when this view opens, so its focus needs a new place. Any other control keeps the focus.
 */
const enteredByButton = (): boolean => document.activeElement?.classList.contains("tune") ?? false;
