// Measures a unit, whether its serial number was typed or scanned.
import { createRef, useEffect } from "react";
import { create } from "zustand";
import { messageOf, STOPPED } from "../../core/errors.ts";
import { act, call } from "../link/connection.ts";
import { notify } from "../link/notices.ts";
import { afterEdits } from "../link/edit-queue.ts";
import { showScreen } from "../shell/navigation.ts";
import { listenForScans } from "./scanner.ts";

export const serialField = createRef<HTMLInputElement>();

/** Why the last unit was not saved. */
export const useComplaint = create<{ complaint?: string }>()(() => ({}));

export function measureUnit(serial: string): void {
  useComplaint.setState({ complaint: undefined });
  const refuse = (cause: unknown): void => {
    const complaint = `${serial.slice(0, 40)} was not saved: ${messageOf(cause)}`;
    const input = serialField.current;
    if (!input) return notify("error", complaint);
    useComplaint.setState({ complaint });
    if (input.value !== "") return;
    // The serial number is put back and selected, so that Enter tries it again and another scan replaces it.
    input.value = serial;
    if (document.activeElement === input) input.select();
  };
  const save = async (): Promise<void> => {
    const { file, attempt } = await call("production.measure", serial);
    notify("info", `Saved ${file}${attempt > 1 ? `, attempt ${attempt}` : ""}`);
  };
  afterEdits(
    () => void act(save).catch(refuse),
    () => refuse(STOPPED),
  );
}

/** A scan measures its unit, on whichever screen is open. */
export function useScanner(): void {
  useEffect(
    () =>
      listenForScans({
        field: () => serialField.current,
        onScan(code) {
          showScreen("Measure");
          if (serialField.current) serialField.current.value = "";
          serialField.current?.focus();
          measureUnit(code);
        },
      }),
    [],
  );
}
