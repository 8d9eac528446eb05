import "./files.css";
import type { ReactElement } from "react";
import { CORRECTION_MODES, correctionLabel } from "../../core/calibration/modes.ts";
import { GUIDE_NAMES, parseGuide } from "../../core/network/waveguide.ts";
import type { Upload } from "../../station/api.ts";
import { useAnswer } from "../link/answer.ts";
import { call } from "../link/connection.ts";
import { showScreen } from "../shell/navigation.ts";
import { Button, FileButton } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { SelectField, TextField } from "../ui/fields.tsx";
import { Empty } from "../ui/Panel.tsx";
import { Callout } from "../ui/status.tsx";
import { useWork } from "../ui/work.tsx";
import { ItemRow } from "./ItemRow.tsx";
import {
  choose,
  type Chosen,
  closeFiles,
  keepBoth,
  clashingNames,
  replaceFiles,
  showFiles,
  useChosen,
} from "./store.ts";
import { inWindowWords } from "./words.ts";

const CORRECTIONS = [
  { value: "auto" as const, label: "Automatic" },
  ...CORRECTION_MODES.map((value) => ({ value, label: correctionLabel(value) })),
];

export function FilesDialog(): ReactElement | undefined {
  const { chosen } = useChosen();
  return (
    chosen && (
      <Dialog title="Open data files" onClose={closeFiles}>
        <Contents chosen={chosen} />
      </Dialog>
    )
  );
}

function Contents({ chosen }: { chosen: Chosen }): ReactElement {
  const { files, choices } = chosen;
  const { value, problem, stale } = useAnswer(
    async () => ({ of: chosen, preview: files.length > 0 ? await call("files.preview", chosen) : undefined }),
    [chosen],
  );
  const { busy, complaint, start } = useWork();
  const { waiting } = useChosen();
  const preview = value?.preview;
  const refusal = problem ?? preview?.problem;
  const add = async (added: Upload[]): Promise<unknown> => start(async () => showFiles(added));
  const open = async (): Promise<void> => {
    await call("files.open", chosen);
    closeFiles();
    showScreen("Measure");
  };
  const traces =
    preview?.items.filter(({ kind, problem }) => kind === "trace" && !problem).map(({ name }) => name) ?? [];
  const device = preview?.items.find(({ role }) => role === "device");

  return (
    <div className="stack files" data-unsaved={files.length > 0}>
      <div className={`scrolls items ${stale ? "stale" : ""}`} role="list" aria-label="Files">
        {preview?.items.map((item) => (
          <ItemRow
            key={item.name}
            item={item}
            traces={traces}
            options={choices.items.find(({ name }) => name === item.name)?.options ?? {}}
          />
        ))}
      </div>
      {files.length === 0 && (
        <Empty title="Drop files or folders here">
          A trace as Touchstone, CITIfile, MDIF or an analyzer&apos;s CSV. Or readings with their bench&apos;s system,
          and with a detector table and standards if you have them. No instrument is needed.
        </Empty>
      )}
      {files.length > 0 && !value && !problem && <Empty title="Reading…" />}
      {(refusal ?? preview?.summary) && (
        <div role="status" aria-label="What will be done">
          <Callout tone={refusal ? "warning" : "neutral"}>
            {refusal ? inWindowWords(refusal) : preview?.summary}
          </Callout>
        </div>
      )}
      {preview?.warnings?.map((warning) => (
        <Callout key={warning} tone="warning">
          {inWindowWords(warning)}
        </Callout>
      ))}
      {waiting && (
        <div className="row" role="alert">
          <span className="grow">Other files here have the same names: {clashingNames(waiting).join(", ")}.</span>
          <Button onClick={() => start(async () => keepBoth(waiting))}>Keep both</Button>
          <Button onClick={() => start(async () => replaceFiles(waiting))}>Replace</Button>
        </div>
      )}
      {complaint}
      <div className="row">
        <FileButton multiple onFiles={add}>
          Add files…
        </FileButton>
        <FileButton folder onFiles={add}>
          Add a folder…
        </FileButton>
        <span className="grow" />
        {device && (
          <TextField
            inline
            label="Waveguide"
            hint="Such as WR-90, 22.86x10.16mm or tem"
            suggestions={GUIDE_NAMES}
            value={preview!.guide}
            onCommit={(guide) => choose({ guide: parseGuide(guide).name })}
          />
        )}
        {device?.kind === "readings" && (
          <SelectField
            inline
            label="Correction"
            value={choices.correction ?? "auto"}
            choices={CORRECTIONS}
            onCommit={(mode) => choose({ correction: mode === "auto" ? undefined : mode })}
          />
        )}
        <Button
          kind="primary"
          disabled={busy || waiting !== undefined || value?.of !== chosen || !preview?.summary}
          onClick={() => start(open)}
        >
          {busy ? "Opening…" : "Open"}
        </Button>
      </div>
    </div>
  );
}
