import { type ReactElement, useState } from "react";
import { counted } from "../../core/errors.ts";
import { describeSpan } from "../../core/network/grid.ts";
import { describeAverages, describeGrid } from "../../core/network/segments.ts";
import { labelOf } from "../../core/traces/verdict.ts";
import type { StoredSweep } from "../../station/features/sweeps/recall.ts";
import { useFollowing } from "../link/answer.ts";
import { call, saveFile, useStation } from "../link/connection.ts";
import { CorrectionStatus } from "../shell/CorrectionStatus.tsx";
import { showScreen } from "../shell/navigation.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { Empty } from "../ui/Panel.tsx";
import { TextField } from "../ui/fields.tsx";
import { Callout, VERDICT_TONES } from "../ui/status.tsx";
import { SavableTable } from "../ui/Table.tsx";
import { fixed, sentence } from "../ui/text.ts";
import { useWork } from "../ui/work.tsx";

const PAGE = 8;

/** A deletion that waits for confirmation. */
interface Deletion {
  question: string;
  run: () => Promise<unknown>;
}

const timeOf = ({ id, record }: StoredSweep): string =>
  record ? new Date(record.takenAt).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" }) : id;

/** The list does not follow a running sweep, so that no row moves from under the pointer. */
export function SweepsDialog({ onClose }: { onClose: () => void }): ReactElement {
  const [first, setFirst] = useState(0);
  const [search, setSearch] = useState("");
  const [changes, setChanges] = useState(0);
  const [deletion, setDeletion] = useState<Deletion>();
  const idle = useStation(({ measure }) => measure.sweeping === undefined);
  const { busy, complaint, start } = useWork();

  const { value: page, problem } = useFollowing(
    async () => ({ ...(await call("sweeps.list", { first, count: PAGE, search })), first, search }),
    [first, search, idle, changes],
  );
  const reload = (): void => setChanges((count) => count + 1);
  if (page?.first === first && first > 0 && page.sweeps.length === 0) setFirst(0);

  const recall = async (sweep: StoredSweep): Promise<void> => {
    await call("sweeps.recall", sweep.id);
    showScreen("Measure");
    onClose();
  };
  const relabel = async (sweep: StoredSweep, label: string): Promise<void> => {
    await call("sweeps.setLabel", { id: sweep.id, label });
    reload();
  };

  return (
    <Dialog title="Sweeps" onClose={onClose}>
      <div className="stack sweeps">
        <div className="row">
          <input
            type="search"
            aria-label="Search"
            placeholder="Search: serial number, label, verdict, date"
            maxLength={200}
            value={search}
            onChange={({ target }) => {
              setSearch(target.value);
              setFirst(0);
            }}
          />
          <CorrectionStatus />
        </div>
        {problem && <Callout tone="bad">{sentence(problem)}</Callout>}
        {page?.total === 0 &&
          (page.search.trim() ? (
            <Empty title="No sweep has all of these words" />
          ) : (
            <Empty title="No sweeps yet">Press Single, and its readings are kept here.</Empty>
          ))}
        {page && page.total > 0 && (
          <SavableTable
            label="Listed sweeps"
            data-simulated={page.sweeps.some(({ record }) => record?.simulated)}
            className={page.search === search ? undefined : "stale"}
          >
            <thead>
              <tr>
                <th>Taken</th>
                <th>Unit</th>
                <th>Label</th>
                <th>Sweep</th>
                <th>Raw readings</th>
              </tr>
            </thead>
            <tbody>
              {page.sweeps.map((sweep) => (
                <tr key={sweep.id}>
                  <td>
                    <div className="ellipsis">{timeOf(sweep)}</div>
                    <div className="muted ellipsis">{originOf(sweep)}</div>
                  </td>
                  <td>
                    <div className="ellipsis" title={sweep.record?.serial}>
                      {sweep.record?.serial}
                    </div>
                    {sweep.record?.verdict && (
                      <div data-tone={VERDICT_TONES[sweep.record.verdict]}>
                        {labelOf({ verdict: sweep.record.verdict, label: sweep.record.verdictLabel })}
                      </div>
                    )}
                  </td>
                  <td data-verbatim>
                    {sweep.record && (
                      <TextField
                        labelHidden
                        label={`Label for ${timeOf(sweep)}`}
                        value={sweep.record.label}
                        onCommit={(label) => relabel(sweep, label)}
                      />
                    )}
                  </td>
                  <td>
                    <Details sweep={sweep} />
                  </td>
                  <td>
                    <div className="row">
                      <Button disabled={sweep.problem !== undefined} onClick={() => start(() => recall(sweep))}>
                        Recall
                      </Button>
                      <Button
                        kind="quiet"
                        onClick={() => start(() => call("sweeps.readings", sweep.id).then(saveFile))}
                      >
                        Save CSV
                      </Button>
                      <Button
                        kind="quiet"
                        onClick={() =>
                          setDeletion({
                            question: `Delete the sweep of ${timeOf(sweep)} for good?`,
                            run: () => call("sweeps.delete", sweep.id),
                          })
                        }
                      >
                        Delete
                      </Button>
                    </div>
                  </td>
                </tr>
              ))}
            </tbody>
          </SavableTable>
        )}
        {complaint}
        {deletion ? (
          <Callout tone="warning">
            <div className="row">
              <span className="grow" role="alert">
                {deletion.question}
              </span>
              <Button autoFocus onClick={() => setDeletion(undefined)}>
                Keep
              </Button>
              <Button
                kind="primary"
                disabled={busy}
                onClick={() =>
                  start(() =>
                    deletion
                      .run()
                      .then(reload)
                      .finally(() => setDeletion(undefined)),
                  )
                }
              >
                Delete for good
              </Button>
            </div>
          </Callout>
        ) : (
          page &&
          page.total > 0 && (
            <div className="row">
              <Button
                onClick={() =>
                  setDeletion({
                    question: "Stop the bench, and delete every sweep taken by Run that has no label?",
                    run: () => call("sweeps.deleteContinuous"),
                  })
                }
              >
                Delete continuous sweeps…
              </Button>
              <span className="muted grow count">
                {page.first + 1} to {page.first + page.sweeps.length} of {counted(page.total, "sweep")}
              </span>
              <Button disabled={first === 0} onClick={() => setFirst(first - PAGE)}>
                Newer
              </Button>
              <Button disabled={first + PAGE >= page.total} onClick={() => setFirst(first + PAGE)}>
                Older
              </Button>
            </div>
          )
        )}
        <p className="muted">
          Recall recomputes Γ with the correction above. Every sweep is kept, except that Run on a simulator keeps only
          its latest and those with a label.
        </p>
      </div>
    </Dialog>
  );
}

function originOf({ kind, record }: StoredSweep): string {
  const load = record?.simulation?.load.split("/").at(-1) ?? "";
  return `${kind === "single" ? "Single" : "Run"}${record?.simulated ? ` · simulated ${load}` : ""}`;
}

function Details({ sweep: { record, problem } }: { sweep: StoredSweep }): ReactElement {
  const { startHz = 0, stopHz = 0, points = 0, powerDbm = 0, segments } = record?.sweep ?? {};
  const averages = record && describeAverages(record.sweep);
  return (
    <>
      {record && <div>{describeSpan(Float64Array.of(startHz, points > 1 ? stopHz : startHz))}</div>}
      <div className={problem ? "problem" : "muted"}>
        {problem
          ? sentence(problem)
          : `${describeGrid({ startHz, stopHz, points, segments })}, ${fixed(powerDbm, 1)} dBm${averages === "1" ? "" : `, averaging ${averages}`}`}
      </div>
    </>
  );
}
