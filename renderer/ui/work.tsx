import { type ReactNode, useCallback, useState } from "react";
import { messageOf, STOPPED } from "../../core/errors.ts";
import { act } from "../link/connection.ts";
import { Callout } from "./status.tsx";
import { sentence } from "./text.ts";

/** Work started from a dialog. A notice would lie behind the dialog, so its `complaint` is shown inside. */
export function useWork(): { busy: boolean; complaint: ReactNode; start: (work: () => Promise<unknown>) => unknown } {
  const [busy, setBusy] = useState(false);
  const [message, setMessage] = useState<string>();
  const start = useCallback((work: () => Promise<unknown>): Promise<unknown> => {
    setBusy(true);
    setMessage(undefined);
    return act(work)
      .catch((error: unknown) => messageOf(error) === STOPPED || setMessage(messageOf(error)))
      .finally(() => setBusy(false));
  }, []);
  const complaint = message && (
    <div role="alert">
      <Callout tone="bad">{sentence(message)}</Callout>
    </div>
  );
  return { busy, complaint, start };
}
