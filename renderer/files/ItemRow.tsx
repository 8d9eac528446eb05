// One file, or one system's files: how it was understood, and what it is used for.
import type { ReactElement } from "react";
import type { FileRole, ItemPreview } from "../../station/api.ts";
import { LoadField } from "../kits/LoadField.tsx";
import { Button } from "../ui/Button.tsx";
import { SelectField } from "../ui/fields.tsx";
import { Chip } from "../ui/status.tsx";
import { type Options, ReadingFields } from "./ReadingFields.tsx";
import { chooseFor } from "./store.ts";
import { inWindowWords } from "./words.ts";

const KINDS = {
  system: "System",
  readings: "Readings",
  trace: "Trace",
  detector: "Detector table",
  uncertainty: "Uncertainty",
  limits: "Limits",
};
const ROLES: Record<FileRole, string> = {
  device: "The device",
  standard: "A standard",
  memory: "A memory trace",
  used: "Used",
  unused: "Not used",
};

/** `traces` are the names of the trace files that could define a standard. */
export function ItemRow({
  item,
  traces,
  options,
}: {
  item: ItemPreview;
  traces: string[];
  options: Options;
}): ReactElement {
  const { name, kind, role, roles, load, summary, states, warnings, problem } = item;
  const setOptions = (change: Options): void => chooseFor(name, { options: { ...options, ...change } });
  return (
    <div className="stack item" role="listitem" aria-label={name} data-role={role}>
      <div className="row">
        <Chip tone={problem ? "bad" : "neutral"}>{kind ? KINDS[kind] : problem ? "Not read" : "Not data"}</Chip>
        <strong className="grow ellipsis" title={name}>
          {name}
        </strong>
        {role === "standard" && (
          <LoadField
            inline
            label="Load"
            traces={traces.filter((other) => other !== name)}
            value={load ?? ""}
            onCommit={(load) => chooseFor(name, { role, load })}
          />
        )}
        {roles.length > 1 && (
          <SelectField
            inline
            labelHidden
            label="Use"
            value={role}
            choices={roles.map((value) => ({ value, label: ROLES[value] }))}
            onCommit={(role) => chooseFor(name, { role })}
          />
        )}
      </div>
      {summary.length > 0 && <p>{summary.join(" · ")}</p>}
      {states && kind === "readings" && <p className="muted">States: {states.join(", ")}</p>}
      {states && kind === "system" && <StateOrder item={item} onOrder={(stateOrder) => setOptions({ stateOrder })} />}
      {problem && <p className="problem">{inWindowWords(problem)}</p>}
      {[...new Set(warnings)].slice(0, 5).map((warning) => (
        <p key={warning} className="skipped">
          {inWindowWords(warning)}
        </p>
      ))}
      <ReadingFields item={item} options={options} onChange={setOptions} />
    </div>
  );
}

function StateOrder({
  item: { states = [], doubt },
  onOrder,
}: {
  item: ItemPreview;
  onOrder: (names: string[]) => void;
}): ReactElement {
  return (
    <>
      {doubt && <p className="skipped">The states&apos; order is unclear, because {doubt}.</p>}
      <ol className="states" aria-label="States in their order">
        {states.map((name, i) => (
          <li key={name}>
            <button
              type="button"
              title={i > 0 ? "Move it one place earlier" : undefined}
              disabled={i === 0}
              onClick={() => onOrder(states.with(i - 1, name).with(i, states[i - 1]))}
            >
              <span className="muted">{i + 1}</span> {name}
            </button>
          </li>
        ))}
      </ol>
      <div className="row">
        <Button onClick={() => onOrder(states.toReversed())}>Reverse the states</Button>
        {doubt && <Button onClick={() => onOrder(states)}>This order is right</Button>}
        <span className="muted">A click on a state moves it one place earlier.</span>
      </div>
    </>
  );
}
