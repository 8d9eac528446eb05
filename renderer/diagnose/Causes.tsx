import type { ReactElement } from "react";
import { CAUSE_TITLES } from "../../core/calibration/refinement/causes.ts";
import type { Diagnosis } from "../../core/calibration/refinement/diagnosis.ts";
import {
  describeAllFindings,
  describeUntested,
  describeRemedies,
  describeResidual,
  describeCauseValue,
  describeVerdict,
  leadingCause,
} from "../../core/diagnosis/wording.ts";
import { capitalized } from "../../core/text.ts";
import { send, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Callout } from "../ui/status.tsx";
import { SavableTable } from "../ui/Table.tsx";
import { sentence } from "../ui/text.ts";

export function Causes({ diagnosis }: { diagnosis: Diagnosis }): ReactElement {
  const { findings, unexplained, noiseUnit, noise } = diagnosis;
  const fitting = useStation(({ measure }) => measure.calibration.mode === "fit");
  const applied = useStation(({ project }) => project.settings.correction.repair) && fitting;
  const repairable = diagnosis.drift !== undefined || findings.some(({ supported }) => supported);
  const others = describeAllFindings(diagnosis).slice(unexplained ? 0 : 1);
  return (
    <>
      <Callout tone={unexplained ? "bad" : leadingCause(diagnosis) === "none" ? "good" : "warning"}>
        <div className="row" role="status" aria-label="Verdict">
          <div className="grow">
            <strong className="headline">{describeVerdict(diagnosis)}</strong>
            {others.map((fault) => (
              <p key={fault}>{capitalized(fault)}.</p>
            ))}
            <p>{[...describeRemedies(diagnosis), ...describeUntested(diagnosis).map(sentence)].join(" ")}</p>
          </div>
          {repairable && (
            <>
              <span>{applied ? "Repaired" : "Not repaired"}</span>
              <Button kind={applied ? "plain" : "primary"} onClick={() => send("diagnosis.setRepair", !applied)}>
                {applied ? "Undo the repair" : "Apply the repair"}
              </Button>
            </>
          )}
        </div>
      </Callout>
      <SavableTable label="Causes">
        <thead>
          <tr>
            <th>Cause</th>
            <th className="number">Size ± standard uncertainty</th>
            <th className="number">Residual before</th>
            <th className="number">after (noise {describeResidual(noise, noiseUnit)})</th>
            <th className="number">Verdict</th>
          </tr>
        </thead>
        <tbody>
          {findings.map((finding) => (
            <tr key={finding.cause} className={finding.supported ? "found" : "muted"}>
              <td>{capitalized(CAUSE_TITLES[finding.cause])}</td>
              <td className="number">{describeCauseValue(finding)}</td>
              <td className="number">{describeResidual(finding.residualBefore, noiseUnit)}</td>
              <td className="number">{describeResidual(finding.residualAfter, noiseUnit)}</td>
              <td className="number">{finding.supported ? "found" : "not found"}</td>
            </tr>
          ))}
        </tbody>
      </SavableTable>
    </>
  );
}
