import { type ReactElement, useId, useState } from "react";
import { describeImport, labelOf } from "../../core/formats/revision.ts";
import type { ListedSetup } from "../../station/features/setups/state.ts";
import { call, saveFile, useStation } from "../link/connection.ts";
import { notify } from "../link/notices.ts";
import { ask } from "../link/question.ts";
import { Button, FileButton } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { useLibrary } from "../ui/library.tsx";
import { Callout } from "../ui/status.tsx";
import { SavableTable } from "../ui/Table.tsx";
import { moment, sentence } from "../ui/text.ts";

type Id = Pick<ListedSetup, "name" | "revision">;

const plain = (name: string): string => name.trim().toLowerCase();

export function SetupsDialog({ onClose }: { onClose: () => void }): ReactElement {
  const inForce = useStation(({ setups }) => setups.inForce);
  const id = useId();
  const [name, setName] = useState(inForce?.name ?? "");
  const [search, setSearch] = useState("");
  const { list, busy, start, run, messages } = useLibrary(() => call("setups.list"));
  const setups = list?.setups ?? [];
  const found = setups.filter((setup) => plain(setup.name).includes(plain(search)));
  const next = 1 + (setups.find((setup) => plain(setup.name) === plain(name))?.revision ?? 0);

  const recall = async (setup: Id): Promise<void> => {
    if (inForce?.change) {
      const text = `${sentence(inForce.change)} since ${labelOf(inForce)}, and that change is not saved in any setup.`;
      if ((await ask("Replace the changed test?", text, ["Replace it", "Keep it"])) !== "Replace it") return;
    }
    await call("setups.recall", setup);
    notify("info", `Recalled ${labelOf(setup)}`);
    onClose();
  };

  return (
    <Dialog title="Test setups" onClose={onClose}>
      <div className="stack setups">
        <p className="muted">
          A setup keeps the sweep, correction, fixture, gate, markers and limits of a part, for all projects.
        </p>
        <form
          className="row"
          onSubmit={(event) => {
            event.preventDefault();
            run(async () => `Saved ${labelOf(await call("setups.save", { name }))}`);
          }}
        >
          <div className="field inline grow">
            <label htmlFor={id}>Part number</label>
            <input
              id={id}
              value={name}
              maxLength={80}
              autoComplete="off"
              spellCheck={false}
              onFocus={({ target }) => target.select()}
              onChange={({ target }) => setName(target.value)}
            />
          </div>
          <Button
            kind="primary"
            type="submit"
            title="Keep the present test. No earlier revision is altered"
            disabled={busy || name.trim() === ""}
          >
            Save as rev {next}
          </Button>
        </form>
        {inForce?.change && (
          <Callout tone="warning">
            {sentence(inForce.change)} since {labelOf(inForce)}.
          </Callout>
        )}
        <div className="row">
          <h3 className="grow" title={list?.folder}>
            On this computer
          </h3>
          <input
            type="search"
            aria-label="Search"
            placeholder="Search"
            value={search}
            onChange={({ target }) => setSearch(target.value)}
          />
          <FileButton
            disabled={busy}
            onFiles={async ([file]) =>
              run(async () => {
                const setup = await call("setups.import", file);
                setSearch("");
                return describeImport(setup);
              })
            }
          >
            Import…
          </FileButton>
        </div>
        <div className="scrolls list">
          {found.length > 0 ? (
            <SavableTable label="Setups" headings={["Setup", "Saved"]}>
              <tbody>
                {found.map(({ savedAt, summary, ...setup }) => (
                  <tr key={labelOf(setup)} aria-current={inForce && plain(labelOf(inForce)) === plain(labelOf(setup))}>
                    <td>
                      <strong>{setup.name}</strong> rev {setup.revision}
                      <div className="muted">{summary}</div>
                    </td>
                    <td className="number muted">{moment(savedAt)}</td>
                    <td className="number">
                      <Button
                        aria-label={`Recall ${labelOf(setup)}`}
                        disabled={busy}
                        onClick={() => run(() => recall(setup))}
                      >
                        Recall
                      </Button>{" "}
                      <Button
                        aria-label={`Export ${labelOf(setup)}`}
                        onClick={() => run(async () => saveFile(await call("setups.export", setup)))}
                      >
                        Export
                      </Button>
                    </td>
                  </tr>
                ))}
              </tbody>
            </SavableTable>
          ) : (
            list && <p className="muted">{setups.length > 0 ? "No part number has that in it." : "None yet."}</p>
          )}
        </div>
        {messages}
        <div className="row operator-entry">
          <p className="muted grow">
            Operator mode shows only the serial number, the verdict and the trace. It guards against mistakes, and is
            not a security feature.
          </p>
          <Button disabled={busy} onClick={() => start(() => call("setups.enterOperatorMode"))}>
            Enter operator mode
          </Button>
        </div>
      </div>
    </Dialog>
  );
}
