import { type DependencyList, useCallback, useEffect, useEffectEvent, useRef, useState } from "react";
import { messageOf } from "../../core/errors.ts";
import { NOTICEABLE_MS } from "./busy.ts";

interface Answer<Value> {
  value?: Value;
  problem?: string;
  /** The answer is for earlier dependencies, and the new one is slow to come. Show it with the class `stale`. */
  stale?: boolean;
}

/**
 * Calls `ask` again whenever `dependencies` change. The last answer stays meanwhile, and a superseded one is dropped.
 */
export function useAnswer<Value>(
  ask: () => Promise<Value>,
  dependencies: DependencyList,
): Answer<Value> & { refresh: () => void } {
  const [answer, setAnswer] = useState<Answer<Value>>({});
  const [asked, setAsked] = useState(0);
  useEffect(() => {
    let wanted = true;
    const timer = setTimeout(() => setAnswer((earlier) => ({ ...earlier, stale: true })), NOTICEABLE_MS);
    const show = (answer: Answer<Value>): void => {
      clearTimeout(timer);
      if (wanted) setAnswer(answer);
    };
    ask().then(
      (value) => show({ value }),
      (error: unknown) => show({ problem: messageOf(error) }),
    );
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
    // eslint-disable-next-line react-hooks/exhaustive-deps -- the caller names what `ask` depends on
  }, [asked, ...dependencies]);
  return { ...answer, refresh: useCallback(() => setAsked((count) => count + 1), []) };
}

/**
 * For dependencies that change with each sweep. One call runs at a time, with `restMs` between calls, and no answer is
 * dropped.
 */
export function useFollowing<Value>(
  ask: () => Promise<Value>,
  dependencies: DependencyList,
  restMs = 0,
): Answer<Value> {
  const [answer, setAnswer] = useState<Answer<Value>>({});
  const pace = useRef({ asking: false, outdated: false });
  const askNow = useEffectEvent(ask);
  useEffect(() => {
    const own = pace.current;
    own.outdated = true;
    const keepUp = async (): Promise<void> => {
      for (own.asking = true; own.outdated; await new Promise((resolve) => setTimeout(resolve, restMs))) {
        own.outdated = false;
        await askNow().then(
          (value) => setAnswer({ value }),
          (error: unknown) => setAnswer({ problem: messageOf(error) }),
        );
      }
      own.asking = false;
    };
    if (!own.asking) void keepUp();
    return () => void (own.outdated = false);
    // eslint-disable-next-line react-hooks/exhaustive-deps -- the caller names what `ask` depends on
  }, [restMs, ...dependencies]);
  return answer;
}
