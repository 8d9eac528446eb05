import { type ReactElement, useState } from "react";
import { MOST, SIMULATED_MARK } from "../../../core/traces/display.ts";
import type { Upload } from "../../../station/api.ts";
import { call, send } from "../../link/connection.ts";
import { queueEdit } from "../../link/edit-queue.ts";
import { Button, EditButton, FileButton } from "../../ui/Button.tsx";
import { Checkbox, SelectField, TextField } from "../../ui/fields.tsx";
import { bound, setDisplay, useDisplay } from "../display.ts";

const HOLDS = [
  { value: "off", label: "Off" },
  { value: "maximum", label: "Maximum" },
  { value: "minimum", label: "Minimum" },
  { value: "both", label: "Both" },
] as const;

const focusField = (around: HTMLElement | null): void => around?.querySelector("input")?.select();

export function Traces(): ReactElement {
  const display = useDisplay();
  const { overlays, formulas } = display;
  const [renaming, setRenaming] = useState<number>();
  const rename = async (i: number, typed: string): Promise<void> => {
    const [{ name: before }, name] = [overlays[i], typed.trim()];
    const mark = before.endsWith(SIMULATED_MARK) && !name.endsWith(SIMULATED_MARK) ? SIMULATED_MARK : "";
    if (name) await setDisplay({ overlays: overlays.with(i, { ...overlays[i], name: name + mark }) });
    setRenaming(undefined);
  };
  // Queued as an edit, or a change to the list made meanwhile would drop a file.
  const addOverlays = (files: Upload[]): Promise<unknown> =>
    queueEdit(async () => {
      for (const file of files) await call("display.addOverlay", file);
    });
  const setFormula = async (i: number, text: string): Promise<void> => {
    if (text.trim() === "") return setDisplay({ formulas: formulas.toSpliced(i, 1) });
    const { compileFormula } = await import("../../../core/traces/compile-formula.ts");
    compileFormula(
      text,
      i + 1,
      overlays.map(({ number }) => `M${number}`),
    );
    return setDisplay({ formulas: formulas.toSpliced(i, 1, text.trim()) });
  };
  return (
    <>
      <div className="pairs">
        <Button title="Stores the active trace as a memory trace" onClick={() => send("display.memorize")}>
          Trace to memory
        </Button>
        <FileButton multiple title="Or drop files on the window" onFiles={addOverlays}>
          Overlay a file…
        </FileButton>
      </div>
      {overlays.map((overlay, i) => (
        <div key={overlay.number} className="row">
          {renaming === overlay.number ? (
            <div className="grow" ref={focusField}>
              <TextField
                labelHidden
                label={`Name of M${overlay.number}`}
                value={overlay.name}
                onCommit={(name) => rename(i, name)}
              />
            </div>
          ) : (
            <div className="grow ellipsis" title={overlay.name}>
              <Checkbox
                label={`M${overlay.number} ${overlay.name}`}
                value={overlay.visible}
                onCommit={(visible) => setDisplay({ overlays: overlays.with(i, { ...overlay, visible }) })}
              />
            </div>
          )}
          <Button
            kind="quiet"
            className="icon"
            aria-label={`Rename M${overlay.number}`}
            title="Rename it, for legends"
            onClick={() => setRenaming(renaming === overlay.number ? undefined : overlay.number)}
          >
            ✎
          </Button>
          <EditButton
            kind="quiet"
            className="icon"
            aria-label={`Remove M${overlay.number}`}
            onEdit={() => setDisplay({ overlays: overlays.toSpliced(i, 1) })}
          >
            ✕
          </EditButton>
        </div>
      ))}
      {[...formulas, ""].slice(0, MOST.formulas).map((text, i) => (
        <TextField
          key={i}
          label={`Formula ${i + 1}`}
          placeholder="such as S11 - M1"
          hint="S11 is the measurement, M1 a memory trace, f in Hz and beta in rad/m"
          value={text}
          onCommit={(text) => setFormula(i, text)}
        />
      ))}
      <div className="pairs" style={{ alignItems: "end" }}>
        <SelectField
          label="Hold"
          hint="The extremes of |Γ| over the sweeps"
          choices={HOLDS}
          {...bound(display, "hold")}
        />
        <Button disabled={display.hold === "off"} onClick={() => send("measure.restartHistory")}>
          Restart the hold
        </Button>
      </div>
    </>
  );
}
