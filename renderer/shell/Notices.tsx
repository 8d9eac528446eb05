import type { ReactElement } from "react";
import { dismiss, useNotices } from "../link/notices.ts";
import { Button } from "../ui/Button.tsx";
import { Callout } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";

const TONES = { info: "good", warning: "warning", error: "bad" } as const;

export function Notices(): ReactElement {
  const { notices } = useNotices();
  return (
    <div className="notices stack" role="log" aria-label="Notices">
      {notices.map(({ id, level, message }) => (
        <Callout key={id} tone={TONES[level]}>
          <span className="grow">{sentence(message)}</span>
          <Button kind="quiet" aria-label="Dismiss" onClick={() => dismiss(id)}>
            ✕
          </Button>
        </Callout>
      ))}
    </div>
  );
}
