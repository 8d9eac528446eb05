import type { ReactElement } from "react";
import { useBusy } from "../link/busy.ts";
import { dismiss, useNotices } from "../link/notices.ts";
import { Button } from "../ui/Button.tsx";
import { Callout } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";

/** Warnings and errors have a place of their own below the screen, so they cover nothing. */
export function Notices(): ReactElement {
  const { notices } = useNotices();
  return (
    <div className="notices" role="log" aria-label="Notices">
      {notices
        .filter(({ level }) => level !== "info")
        .map(({ id, level, message }) => (
          <Callout key={id} tone={level === "error" ? "bad" : "warning"}>
            <span className="grow">{sentence(message)}</span>
            <Button kind="quiet" className="icon" aria-label="Dismiss" onClick={() => dismiss(id)}>
              ✕
            </Button>
          </Callout>
        ))}
    </div>
  );
}

/** In the status bar: the latest information, or else a busy indicator. */
export function News(): ReactElement {
  const busy = useBusy() > 0;
  const news = useNotices(({ notices }) => notices.find(({ level }) => level === "info")?.message);
  return (
    <span className="news ellipsis" role="status" aria-label="News" data-busy={busy} title={news}>
      {news === undefined ? busy && "Working…" : sentence(news)}
    </span>
  );
}
