// Defines one load, and plots it.
import { type ReactElement, useMemo, useState } from "react";
import { type Plot, plotFigure } from "../../core/figures/plot.ts";
import { parseKitLoad } from "../../core/standards/kit-load.ts";
import { loadName, loadTitle, parseNamedLoad, requireNamedLoad } from "../../core/standards/load.ts";
import { Chart } from "../charts/Chart.tsx";
import { useAnswer } from "../link/answer.ts";
import { call } from "../link/connection.ts";
import { Button, FileButton } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { NumberField, SelectField } from "../ui/fields.tsx";
import { Callout } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";
import { usePalette } from "../ui/theme.ts";
import { useWork } from "../ui/work.tsx";
import { KitChoice } from "./KitChoice.tsx";
import { SheetFields } from "./SheetFields.tsx";

const KINDS = {
  open: "An open",
  short: "A short",
  match: "A match",
  shim: "A shim (offset short)",
  air: "Air: the open guide",
  "sliding-load": "A sliding load",
  file: "A data file",
  kit: "A standard of a kit",
};

type Kind = keyof typeof KINDS;

const INITIAL_TEXT: Partial<Record<Kind, string>> = { file: "", kit: "", shim: "shim:9mm" };

function kindOf(text: string): Kind {
  if (text.includes("/")) return parseKitLoad(text) ? "kit" : "file";
  const kind = parseNamedLoad(text)?.kind;
  return kind === undefined || kind === "slide" ? "open" : kind;
}

interface LoadDialogProps {
  /** The initial load, or empty. */
  load: string;
  /** If this rejects, the error is shown and the dialog stays open. */
  onUse: (load: string) => unknown;
  onClose: () => void;
}

export function LoadDialog({ load: first, onUse, onClose }: LoadDialogProps): ReactElement {
  const [kind, setKind] = useState(kindOf(first));
  /** The entry for each kind of load, so that switching between kinds loses nothing. */
  const [given, setGiven] = useState<Partial<Record<Kind, string>>>(
    first && first !== "slide" ? { [kind]: first } : {},
  );
  const text = given[kind] ?? INITIAL_TEXT[kind] ?? kind;
  const setText = (load: string): void => setGiven((earlier) => ({ ...earlier, [kind]: load }));
  const named = parseNamedLoad(text);
  const { value: view, problem } = useAnswer(async () => (text ? call("loads.view", text) : undefined), [text]);
  const { busy, complaint, start } = useWork();

  return (
    <Dialog title="Define a load" onClose={onClose}>
      <div className="stack load-dialog" data-unsaved={Object.values(given).some((load) => load !== first)}>
        <div className="terms">
          <SelectField
            label="Kind of load"
            value={kind}
            choices={Object.entries(KINDS).map(([value, label]) => ({ value: value as Kind, label }))}
            onCommit={setKind}
          />
          {(kind === "open" || kind === "short" || kind === "match") && (
            <SheetFields key={kind} kind={kind} load={text} onChange={setText} />
          )}
          {named?.kind === "shim" && (
            <NumberField
              label="Shim length (mm)"
              unit={1e-3}
              value={named.length}
              onCommit={(length) => setText(loadName(requireNamedLoad(loadName({ kind: "shim", length }))))}
            />
          )}
          {kind === "file" && (
            <div className="row wide">
              <FileButton onFiles={async ([file]) => start(async () => setText(await call("loads.keep", file)))}>
                Choose a file…
              </FileButton>
              <span className="ellipsis">
                {text ? loadTitle(text) : "Such as .s1p, or .sdatcv with its uncertainty"}
              </span>
            </div>
          )}
          {kind === "kit" && <KitChoice load={text} onChange={setText} start={start} />}
        </div>
        {kind === "sliding-load" && (
          <p className="muted">
            Measure it in five or more positions, unevenly spaced over half a wavelength. The centre of their circle is
            the match.
          </p>
        )}
        <div className="definition">
          {view?.plots.map((plot) => (
            <DefinitionChart key={plot.title} plot={plot} />
          ))}
        </div>
        {view?.warnings.map((warning) => (
          <Callout key={warning} tone="warning">
            {sentence(warning)}
          </Callout>
        ))}
        {problem && <Callout tone="bad">{sentence(problem)}</Callout>}
        {complaint}
        <div className="row">
          <span className="muted grow spelled">{view?.definition}</span>
          <Button onClick={onClose}>Cancel</Button>
          <Button
            kind="primary"
            disabled={busy || !text}
            onClick={() =>
              start(async () => {
                if (text !== first) await onUse(text);
                onClose();
              })
            }
          >
            Use this load
          </Button>
        </div>
      </div>
    </Dialog>
  );
}

function DefinitionChart({ plot }: { plot: Plot }): ReactElement {
  const palette = usePalette();
  const figure = useMemo(() => plotFigure(palette, plot), [palette, plot]);
  return (
    <div className="stack">
      <Chart label={`${plot.title} of the definition`} figure={figure} />
    </div>
  );
}
