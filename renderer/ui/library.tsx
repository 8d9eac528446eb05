// A list that this computer keeps for all projects, by name and revision: its kits, or its test setups.
import { type ReactNode, useState } from "react";
import { useAnswer } from "../link/answer.ts";
import { Callout } from "./status.tsx";
import { sentence } from "./text.ts";
import { useWork } from "./work.tsx";

/** `run` does some work, shows the text that it returns, and fetches the list again. `messages` belongs below the list. */
export function useLibrary<List extends { problems: string[] }>(
  fetchList: () => Promise<List>,
): Pick<ReturnType<typeof useWork>, "busy" | "start"> & {
  list?: List;
  run: (work: () => Promise<string | void>) => unknown;
  messages: ReactNode;
} {
  const [news, setNews] = useState<string>();
  const { value: list, problem, refresh } = useAnswer(fetchList, []);
  const { busy, complaint, start } = useWork();
  const run = (work: () => Promise<string | void>): unknown => {
    setNews(undefined);
    return start(async () => setNews((await work().finally(refresh)) ?? undefined));
  };
  const messages = (
    <>
      {[problem ?? [], list?.problems ?? []].flat().map((text) => (
        <Callout key={text} tone="warning">
          {sentence(text)}
        </Callout>
      ))}
      <div role="status">{news && <Callout tone="good">{news}</Callout>}</div>
      {complaint}
    </>
  );
  return { list, busy, start, run, messages };
}
