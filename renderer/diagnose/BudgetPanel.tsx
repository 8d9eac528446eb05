// How far the bench may be from its characterization, in a data sheet's terms.
import { type ReactElement, useState } from "react";
import { measuredTable } from "../../core/characterization/qualification/wording.ts";
import { counted } from "../../core/errors.ts";
import { writeBudgetFile } from "../../core/formats/budget.ts";
import {
  BUDGET_TERMS,
  budgetFileOf,
  budgetOf,
  type BudgetTerm,
  sheetOf,
  TERM_NAMES,
  withMeasured,
} from "../../core/model/budget.ts";
import { attempt, call, saveFile, useStation } from "../link/connection.ts";
import { Button, FileButton } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { Panel } from "../ui/Panel.tsx";
import { NumberField, SelectField } from "../ui/fields.tsx";
import { Table } from "../ui/Table.tsx";

const COLUMNS = [
  ["Cables and shifter", "Each connection", "Since the known loads"],
  ["Characterizing VNA"],
  ["Source", "Detector"],
];

/** The budget "none" applies only to an ideal simulated bench. On any other, the ordinary budget is used. */
function useBudget() {
  const chosen = useStation(({ project }) => project.settings.correction.budget);
  const ideal = useStation(({ measure }) => measure.calibration.ideal);
  const measured = useStation(({ wizard }) => wizard.qualifying.measured);
  return { ideal, measured, budget: chosen === "none" && !ideal ? "ordinary" : chosen };
}

/** Saves the budget as a file for the commands' --budget. */
export function SaveBudget(): ReactElement {
  const { budget, measured } = useBudget();
  const content = (): string => writeBudgetFile(withMeasured(budgetOf(budget), measured));
  return (
    <Button onClick={() => attempt(() => saveFile({ name: "budget.json", content: content() }))}>
      Save the budget…
    </Button>
  );
}

/** What a qualification has measured of the budget, or why it no longer counts. */
function Qualified(): ReactElement {
  const { level, note } = useStation(({ wizard }) => wizard.steps.qualify);
  const terms = Object.values(useBudget().measured);
  const measured = terms.length > 0 ? `${counted(terms.length, "term")} measured on ${terms[0].date}.` : undefined;
  const assumed =
    level === "stale"
      ? `The qualification is not used: ${note}.`
      : "No term was measured. Qualify the bench in Characterize.";
  return <p className="muted">{measured ?? assumed}</p>;
}

export function BudgetPanel(): ReactElement {
  const { budget, ideal } = useBudget();
  const [open, setOpen] = useState(false);
  const own = typeof budget !== "string";
  return (
    <Panel title="Error budget">
      <div className="pairs" style={{ alignItems: "end" }}>
        <SelectField
          label="Laboratory"
          hint="How far the bench may be from its characterization. Only an ideal simulated bench may count noise alone"
          value={own ? "own" : budget}
          choices={[
            { value: "ordinary", label: "Ordinary" },
            { value: "careful", label: "Careful" },
            { value: "none", label: "Noise alone", disabled: !ideal },
            ...(own ? [{ value: "own" as const, label: "Custom" }] : []),
          ]}
          onCommit={(name) => name !== "own" && call("measure.setBudget", name)}
        />
        <Button disabled={budget === "none"} onClick={() => setOpen(true)}>
          Edit terms…
        </Button>
      </div>
      <Qualified />
      {open && <BudgetDialog onClose={() => setOpen(false)} />}
    </Panel>
  );
}

function BudgetDialog({ onClose }: { onClose: () => void }): ReactElement {
  const { budget, measured } = useBudget();
  const [chosen, sheet] = [budgetOf(budget), sheetOf(withMeasured(budgetOf(budget), measured))];
  const field = (name: BudgetTerm): ReactElement => (
    <NumberField
      key={name}
      inline
      label={`${BUDGET_TERMS[name].label} (${BUDGET_TERMS[name].unit})`}
      value={sheet[name]}
      disabled={name in measured}
      hint={
        name in measured ? "This term was measured. To type it in, press Start again in the Qualify step" : undefined
      }
      onCommit={(value) => {
        budgetOf({ [name]: value });
        return call("measure.setBudget", { ...budgetFileOf(chosen), [name]: value });
      }}
    />
  );
  return (
    <Dialog title="Error budget" onClose={onClose}>
      <p className="muted">
        Each value is a standard deviation. Measured standards refine the errors that affect their readings.
      </p>
      <div className="budget">
        {COLUMNS.map((groups, column) => (
          <div key={column}>
            {groups.map((group) => (
              <fieldset key={group}>
                <legend>{group}</legend>
                {TERM_NAMES.filter((name) => BUDGET_TERMS[name].group === group).map(field)}
              </fieldset>
            ))}
            {column === 1 && <VnaResiduals />}
          </div>
        ))}
      </div>
      {Object.keys(measured).length > 0 && <Table label="Measured terms" rows={measuredTable(measured)} />}
      <div className="row">
        <FileButton onFiles={([file]) => call("wizard.openBudget", file)}>Open a budget…</FileButton>
        <SaveBudget />
      </div>
    </Dialog>
  );
}

function VnaResiduals(): ReactElement {
  const residuals = useStation(({ project }) => project.settings.correction.vnaResiduals);
  const field = (name: keyof typeof residuals) => ({
    inline: true,
    value: residuals[name],
    hint: "A linear magnitude that the error stays below 95 % of the time, such as 0.003",
    onCommit: (size: number) => call("measure.setVnaResiduals", { ...residuals, [name]: size }),
  });
  return (
    <fieldset>
      <legend>Further residuals of that VNA</legend>
      <NumberField label="Tracking (linear, 95 %)" {...field("tracking")} />
      <NumberField label="Directivity (linear, 95 %)" {...field("directivity")} />
      <NumberField label="Load match (linear, 95 %)" {...field("loadMatch")} />
    </fieldset>
  );
}
