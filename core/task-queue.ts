export type TaskQueue = <T>(work: () => Promise<T>) => Promise<T>;

/** Gives a function that runs each piece of work after the one before it has ended, well or badly. */
export function taskQueue(): TaskQueue {
  let last: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = last.then(work);
    last = result.catch(() => {});
    return result;
  };
}
