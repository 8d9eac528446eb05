// Loads with their tolerances: the project's kit, or a kit that is being edited.
import type { ReactElement } from "react";
import { loadTitle } from "../../core/standards/load.ts";
import type { DescribedLoad } from "../../station/features/kits/state.ts";
import { useAnswer } from "../link/answer.ts";
import { call } from "../link/connection.ts";
import { EditButton } from "../ui/Button.tsx";
import { OptionalNumberField, TextField } from "../ui/fields.tsx";
import { SavableTable } from "../ui/Table.tsx";
import { LoadField } from "./LoadField.tsx";

export interface LoadRow {
  name?: string;
  load: string;
  tolerance?: number;
}

interface LoadTableProps {
  rows: readonly LoadRow[];
  onChange: (index: number, change: Partial<LoadRow>) => unknown;
  onRemove: (index: number) => unknown;
  onAdd: (load: string) => unknown;
  /** Shows a column for the standards' names. */
  named?: boolean;
}

const usualOf = (load?: DescribedLoad): string =>
  load?.statesUncertainty && !load.tolerance ? "as its file states" : String(load?.tolerance ?? "");

export function LoadTable({ rows, onChange, onRemove, onAdd, named }: LoadTableProps): ReactElement {
  const loads = rows.map(({ load }) => load);
  const { value: described } = useAnswer(async () => {
    const answers = await call("loads.describe", loads);
    return new Map(loads.map((load, i) => [load, answers[i]]));
  }, [loads.join("\n")]);
  return (
    <>
      <div className="scrolls loads">
        <SavableTable label="Loads of the kit" data-simulated={false}>
          <thead>
            <tr>
              {named && <th>Standard</th>}
              <th>{named ? "Definition" : "Load"}</th>
              <th title="How far the load's true Γ may lie from its definition. This adds to any uncertainty that its file states">
                Tolerance in Γ
              </th>
              <td />
            </tr>
          </thead>
          <tbody>
            {rows.map(({ name, load, tolerance }, i) => {
              const title = name ?? loadTitle(load);
              return (
                <tr key={i}>
                  {named && (
                    <td className="name" data-verbatim>
                      <TextField
                        labelHidden
                        label={`Name of ${title}`}
                        value={title}
                        onCommit={(name) => onChange(i, { name })}
                      />
                    </td>
                  )}
                  <td data-verbatim>
                    <LoadField
                      labelHidden
                      label={`Definition of ${title}`}
                      hint={described?.get(load)?.definition}
                      value={load}
                      onCommit={(load) => onChange(i, { load })}
                    />
                  </td>
                  <td className="tolerance">
                    <OptionalNumberField
                      labelHidden
                      label={`Tolerance of ${title}`}
                      placeholder={usualOf(described?.get(load))}
                      value={tolerance ?? null}
                      onCommit={(tolerance) => onChange(i, { tolerance: tolerance ?? undefined })}
                    />
                  </td>
                  <td className="number remove">
                    <EditButton kind="quiet" aria-label={`Remove ${title}`} onEdit={() => onRemove(i)}>
                      Remove
                    </EditButton>
                  </td>
                </tr>
              );
            })}
          </tbody>
        </SavableTable>
      </div>
      <LoadField inline label="Add a load" value="" onCommit={onAdd} />
    </>
  );
}
