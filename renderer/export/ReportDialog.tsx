import { type ReactElement, useState } from "react";
import type { Download } from "../../station/api.ts";
import { useAnswer } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { useRequestShown } from "./request-shown.ts";
import { SaveDialog } from "./SaveDialog.tsx";

/**
 * The fields start from the unit's record if the sweep has a serial number, and otherwise from the batch's settings.
 * What is typed here applies to this report only.
 */
export function ReportDialog({ onClose }: { onClose: () => void }): ReactElement {
  const [{ serial, takenAt = "" }] = useState(() => ({ ...useStation.getState().measure.last }));
  const present = useStation(({ project }) => project.settings.production);
  const recorded = useAnswer(async () => (serial ? call("production.unitOf", { serial, takenAt }) : undefined), []);
  const [typed, setTyped] = useState({});
  const { device = "", operator = "", notes = "" } = serial ? (recorded.value ?? {}) : present;
  const fields = { title: "", serial: serial ?? "", device, operator, notes, ...typed };
  const request = useRequestShown();
  const bound = (name: keyof typeof fields) => ({
    value: fields[name],
    maxLength: name === "notes" ? 4000 : 200,
    autoComplete: "off",
    "data-unsaved": name in typed,
    onChange: ({ target }: { target: { value: string } }) => setTyped({ ...typed, [name]: target.value }),
  });
  const input = (name: keyof typeof fields, label: string, placeholder?: string): ReactElement => (
    <div className="field">
      <label htmlFor={`report-${name}`}>{label}</label>
      <input id={`report-${name}`} placeholder={placeholder} {...bound(name)} />
    </div>
  );
  const makeFile = (): Promise<Download> => call("export.report", { ...fields, request });

  return (
    <SaveDialog title="Report" makeFile={makeFile} onClose={onClose}>
      <div className="pairs">
        {input("title", "Title", "Reflection measurement")}
        {input("operator", "Operator")}
        {input("device", "Device")}
        {input("serial", "Serial number")}
      </div>
      <div className="field">
        <label htmlFor="report-notes">Notes</label>
        <textarea id="report-notes" rows={3} style={{ resize: "vertical" }} {...bound("notes")} />
      </div>
      <p className="muted">
        One HTML file of the sweep on the screen, with its data. Print it from a browser for a PDF.
      </p>
    </SaveDialog>
  );
}
