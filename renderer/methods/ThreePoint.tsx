import type { ReactElement } from "react";
import { ignoreWarnings } from "../../core/errors.ts";
import { threePoint, threePointTable } from "../../core/methods/three-point.ts";
import { checkBand, parseGuide, phaseConstant } from "../../core/network/waveguide.ts";
import { parseNumber } from "../../core/typed.ts";
import { rounded } from "../../core/units.ts";
import { useAnswer } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { useKept } from "../link/kept.ts";
import { FrequencyField, NumberField, TextField } from "../ui/fields.tsx";
import { Callout, Outdated } from "../ui/status.tsx";
import { Table } from "../ui/Table.tsx";
import { sentence } from "../ui/text.ts";

function parseReadings(text: string): number[] {
  return text
    .split(/[,;]?\s+|;/)
    .filter(Boolean)
    .map((word) => parseNumber(word));
}

export function ThreePoint(): ReactElement {
  const { bench, sweep } = useStation(({ project }) => project.settings);
  const guide = parseGuide(bench.guide);
  const kept = useKept("threePoint");
  const middle = (sweep.startHz + sweep.stopHz) / 2;
  // An eighth of a guide wavelength is the best spacing.
  const usual = { hertz: middle, spacing: rounded(Math.PI / 4 / phaseConstant(guide, middle), 3), readings: "" };
  const typed = kept?.value ?? usual;
  const { hertz, spacing, readings: text } = typed;
  const set = (change: Partial<typeof typed>): Promise<void> =>
    call("kept.set", { threePoint: { ...typed, ...change } });
  const { value: results, problem } = useAnswer(async () => {
    checkBand(guide, Float64Array.of(hertz), ignoreWarnings);
    return text.trim() ? threePoint(parseReadings(text), 2 * phaseConstant(guide, hertz) * spacing) : undefined;
  }, [bench.guide, hertz, spacing, text]);
  return (
    <>
      <p className="muted">For a fixed square-law probe in {bench.guide}, with the load moved away in equal steps.</p>
      <div className="pairs">
        <FrequencyField label="Frequency" value={hertz} onCommit={(hertz) => set({ hertz })} />
        <NumberField label="Spacing (mm)" unit={1e-3} value={spacing} onCommit={(spacing) => set({ spacing })} />
      </div>
      <TextField
        label="Readings"
        placeholder="such as 2.25 1.25 0.25"
        value={text}
        onCommit={(readings) => set({ readings })}
      />
      <Outdated reason={text && kept?.outdated}>These readings were typed for another guide.</Outdated>
      {problem && <Callout tone="bad">{sentence(problem)}</Callout>}
      {results && <Table label="Three-point results" rows={threePointTable(results)} />}
      {results?.map(
        ({ warning }) =>
          warning && (
            <Callout key={warning} tone="warning">
              {sentence(warning)}
            </Callout>
          ),
      )}
    </>
  );
}
