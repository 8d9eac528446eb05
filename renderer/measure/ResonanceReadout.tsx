import type { ReactElement } from "react";
import { RESONANCE_QUANTITIES } from "../../core/traces/display.ts";
import {
  describeCoupling,
  describeQuantity,
  RESONANCE_WORDS,
  type ResonanceResult,
} from "../../core/traces/resonance-limits.ts";
import { CsvButton } from "../ui/Table.tsx";
import { sentence } from "../ui/text.ts";

export function ResonanceReadout({ fit, problem }: ResonanceResult): ReactElement {
  return (
    <div
      className="resonance"
      role="group"
      aria-label="Resonance read-out"
      title="A value after ± is the expanded uncertainty (95 %)"
      style={{ position: "relative" }}
    >
      {fit && (
        <CsvButton
          label="Resonance"
          rows={() => [
            RESONANCE_QUANTITIES.map((name) => RESONANCE_WORDS[name]),
            RESONANCE_QUANTITIES.map((name) => describeQuantity(fit, name)),
          ]}
        />
      )}
      {fit ? (
        RESONANCE_QUANTITIES.map((name) => (
          <span key={name}>
            <span className="muted">{RESONANCE_WORDS[name]}</span> <b>{describeQuantity(fit, name)}</b>
            {name === "coupling" && `, ${describeCoupling(fit)}`}
          </span>
        ))
      ) : (
        <span className="muted">{sentence(problem)}</span>
      )}
    </div>
  );
}
