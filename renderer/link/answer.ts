import { type DependencyList, useCallback, useEffect, useState } from "react";
import { messageOf } from "../../core/errors.ts";

interface Answer<Value> {
  value?: Value;
  problem?: string;
}

/** Asks again whenever `reasons` change. The last answer stays meanwhile, and one that was overtaken is dropped. */
export function useAnswer<Value>(
  ask: () => Promise<Value>,
  reasons: DependencyList,
): Answer<Value> & { refresh: () => void } {
  const [answer, setAnswer] = useState<Answer<Value>>({});
  const [asked, setAsked] = useState(0);
  useEffect(() => {
    let wanted = true;
    ask().then(
      (value) => wanted && setAnswer({ value }),
      (error: unknown) => wanted && setAnswer({ problem: messageOf(error) }),
    );
    return () => void (wanted = false);
    // eslint-disable-next-line react-hooks/exhaustive-deps -- the caller names what `ask` depends on
  }, [asked, ...reasons]);
  return { ...answer, refresh: useCallback(() => setAsked((count) => count + 1), []) };
}
