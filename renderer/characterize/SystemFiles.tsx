import { type ReactElement, useEffect, useState } from "react";
import { fail } from "../../core/finding.ts";
import type { Params } from "../../station/api.ts";
import { useAnswer } from "../link/answer.ts";
import { attempt, call, useStation } from "../link/connection.ts";
import { Button, FileButton } from "../ui/Button.tsx";
import { SelectField } from "../ui/fields.tsx";
import { SavableTable } from "../ui/Table.tsx";
import type { StepProps } from "./step.ts";

type Choice = Params<"wizard.importSystem">;

const PORT_ORDERS = ["123", "132", "213", "231", "312", "321"].map((value) => ({
  value,
  label: `Source ${value[0]}, device ${value[1]}, detector ${value[2]}`,
}));

export function SystemFiles({ onPreview }: Pick<StepProps, "onPreview">): ReactElement {
  const [choice, setChoice] = useState<Choice>();
  return (
    <>
      <p>
        One .s3p file for each state, or three .s2p files named like state-1_p1p2.s2p, _p1p3 and _p2p3. A zip of them
        will do, or one MDIF file or CITIfile of all the states.
      </p>
      <FileButton kind={choice ? "plain" : "primary"} multiple onFiles={async (files) => setChoice({ files })}>
        Choose the files…
      </FileButton>
      {choice && <Arrangement choice={choice} onChange={setChoice} onPreview={onPreview} />}
    </>
  );
}

/** The order of the states and of the ports, to look at and to put right before the files are used. */
function Arrangement({
  choice,
  onChange,
  onPreview,
}: Pick<StepProps, "onPreview"> & { choice: Choice; onChange: (choice?: Choice) => void }): ReactElement | undefined {
  const { states: controls, channels } = useStation(({ project }) => project.settings.bench);
  const { value: seen, problem } = useAnswer(() => call("wizard.inspectSystem", choice), [choice]);
  useEffect(() => {
    onPreview(problem === undefined ? seen : { findings: [fail(problem)], plots: [] });
    return () => onPreview(undefined);
  }, [seen, problem, onPreview]);
  if (!seen) return undefined;

  const order = choice.order ?? [...seen.names.keys()];
  const raise = (state: number): void =>
    onChange({ ...choice, order: order.with(state - 1, order[state]).with(state, order[state - 1]) });
  const likely = seen.likelyPorts.join("");
  return (
    <>
      <SelectField
        label="The files' ports"
        value={choice.ports?.join("") ?? "123"}
        choices={PORT_ORDERS.map(({ value, label }) => ({
          value,
          label: value === likely ? `${label} (as the data suggests)` : label,
        }))}
        onCommit={([source, device, detector]) =>
          onChange({ ...choice, ports: [Number(source), Number(device), Number(detector)] })
        }
      />
      <div className="scrolls state-files">
        <SavableTable label="Order of the files" data-simulated={false}>
          <thead>
            <tr>
              <th>State</th>
              {controls.length > 1 && <th>Control</th>}
              {channels > 1 && <th>Channel</th>}
              <th>File</th>
              <th className="number">Move</th>
            </tr>
          </thead>
          <tbody>
            {seen.names.map((name, state) => (
              <tr key={name}>
                <td>{state + 1}</td>
                {controls.length > 1 && <td>{controls[Math.floor(state / channels)]}</td>}
                {channels > 1 && <td>{(state % channels) + 1}</td>}
                <td>{name}</td>
                <td className="number">
                  <Button
                    kind="quiet"
                    aria-label={`Move ${name} up`}
                    disabled={state === 0}
                    onClick={() => raise(state)}
                  >
                    ↑
                  </Button>
                </td>
              </tr>
            ))}
          </tbody>
        </SavableTable>
      </div>
      <div className="row">
        <Button onClick={() => onChange({ ...choice, order: order.toReversed() })}>Reverse the states</Button>
        <Button
          kind="primary"
          style={{ flexGrow: 1 }}
          onClick={() => attempt(() => call("wizard.importSystem", { ...choice, order }).then(() => onChange()))}
        >
          Use these files
        </Button>
      </div>
    </>
  );
}
