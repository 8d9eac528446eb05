// The project's kit, and the kits that this computer keeps for all projects.
import { type ReactElement, useState } from "react";
import { describeImport, labelOf } from "../../core/formats/revision.ts";
import { kitsOf } from "../../core/standards/kit-load.ts";
import type { Params } from "../../station/api.ts";
import { call, saveFile, useStation } from "../link/connection.ts";
import { Button, FileButton } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { useLibrary } from "../ui/library.tsx";
import { moment } from "../ui/text.ts";
import { type KitDraft, KitEditor, withStandard } from "./KitEditor.tsx";
import { LoadTable } from "./LoadTable.tsx";

/** A kit as the editor takes it. A standard with coefficients appears as its text, so that it can be edited. */
async function draftOf(id: Params<"kits.open">): Promise<KitDraft> {
  const standards = await call("kits.open", id);
  return {
    name: id.name,
    standards: standards.map(({ definition, ...standard }) => ({ ...standard, load: definition ?? standard.load })),
  };
}

export function KitsDialog({ onClose }: { onClose: () => void }): ReactElement {
  const kit = useStation(({ wizard }) => wizard.kit);
  const [draft, setDraft] = useState<KitDraft>();
  const { list, busy, start, run, messages } = useLibrary(() => call("kits.list"));
  const inUse = kitsOf(kit.map(({ load }) => load));

  return (
    <Dialog title="Kit" onClose={onClose}>
      <span hidden data-unsaved={draft !== undefined} />
      <div className="stack kit">
        <div className="row">
          <h3 className="grow ellipsis">In this project{inUse.length > 0 && `, from ${inUse.join(" and ")}`}</h3>
          <Button
            onClick={() => setDraft({ name: "", standards: kit.reduce(withStandard, [] as KitDraft["standards"]) })}
          >
            Save as a kit…
          </Button>
        </div>
        <LoadTable
          rows={kit}
          onChange={(i, { load, tolerance }) =>
            load
              ? call("kits.redefine", { from: kit[i].load, to: load })
              : call("wizard.setKit", kit.with(i, { load: kit[i].load, tolerance }))
          }
          onRemove={(i) => start(() => call("wizard.setKit", kit.toSpliced(i, 1)))}
          onAdd={(load) => call("wizard.setKit", [...kit, { load }])}
        />
        <div className="row library">
          <h3 className="grow" title={list?.folder}>
            On this computer, for all projects
          </h3>
          <Button onClick={() => setDraft({ name: "", standards: [] })}>New kit…</Button>
          <FileButton
            disabled={busy}
            onFiles={async ([file]) => run(async () => describeImport(await call("kits.import", file)))}
          >
            Import…
          </FileButton>
        </div>
        <div className="scrolls kept">
          {list?.kits.length === 0 && <p className="muted">None yet.</p>}
          {list?.kits.map(({ savedAt, standards, ...id }) => (
            <div key={labelOf(id)} className="row" aria-current={inUse.includes(labelOf(id))}>
              <div className="grow">
                <strong>{id.name}</strong> rev {id.revision} <span className="muted">· {moment(savedAt)}</span>
                <div className="muted ellipsis">{standards.join(", ")}</div>
              </div>
              <Button
                aria-label={`Use ${labelOf(id)}`}
                title="Replace this project's loads with the kit's standards"
                disabled={busy}
                onClick={() => run(() => call("kits.use", id))}
              >
                Use
              </Button>
              <Button aria-label={`Revise ${labelOf(id)}`} onClick={() => run(async () => setDraft(await draftOf(id)))}>
                Revise…
              </Button>
              <Button
                aria-label={`Export ${labelOf(id)}`}
                onClick={() => run(async () => saveFile(await call("kits.export", id)))}
              >
                Export
              </Button>
            </div>
          ))}
        </div>
        {messages}
      </div>
      {draft && (
        <KitEditor
          draft={draft}
          onSaved={(id) => run(async () => `Saved ${labelOf(id)}`)}
          onClose={() => setDraft(undefined)}
        />
      )}
    </Dialog>
  );
}
