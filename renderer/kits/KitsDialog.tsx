// The project's kit, and the kits that this computer keeps for all projects.
import { type ReactElement, useState } from "react";
import { labelOf } from "../../core/formats/revision.ts";
import { kitsOf } from "../../core/standards/kit-load.ts";
import type { Params, Upload } from "../../station/api.ts";
import { useAnswer } from "../link/answer.ts";
import { call, saveFile, useStation } from "../link/connection.ts";
import { Button, FileButton } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { Callout } from "../ui/status.tsx";
import { moment, sentence } from "../ui/text.ts";
import { useWork } from "../ui/work.tsx";
import { type KitDraft, KitEditor, withStandard } from "./KitEditor.tsx";
import { LoadTable } from "./LoadTable.tsx";

/** A definition that can be typed is shown as that, to be edited. */
async function draftOf(id: Params<"kits.open">): Promise<KitDraft> {
  const standards = await call("kits.open", id);
  return {
    name: id.name,
    standards: standards.map(({ definition, ...standard }) => ({ ...standard, load: definition ?? standard.load })),
  };
}

async function importKit(file: Upload): Promise<string> {
  const { added, ...id } = await call("kits.import", file);
  return added ? `Imported ${labelOf(id)}` : `The same ${labelOf(id)} is here already`;
}

export function KitsDialog({ onClose }: { onClose: () => void }): ReactElement {
  const kit = useStation(({ wizard }) => wizard.kit);
  const [draft, setDraft] = useState<KitDraft>();
  const [news, setNews] = useState<string>();
  const { value: list, problem, refresh } = useAnswer(() => call("kits.list"), []);
  const { busy, complaint, start } = useWork();
  const inUse = kitsOf(kit.map(({ load }) => load));

  /** `work` answers with what it has to say. */
  const run = (work: () => Promise<string | void>): unknown => {
    setNews(undefined);
    return start(async () => setNews((await work().finally(refresh)) ?? undefined));
  };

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
          <FileButton disabled={busy} onFiles={async ([file]) => run(() => importKit(file))}>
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
                title="Its standards take the place of this project's loads"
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
        {[problem ?? [], list?.problems ?? []].flat().map((text) => (
          <Callout key={text} tone="warning">
            {sentence(text)}
          </Callout>
        ))}
        {news && (
          <div role="status">
            <Callout tone="good">{news}</Callout>
          </div>
        )}
        {complaint}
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
