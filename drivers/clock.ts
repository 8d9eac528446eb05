/** Time in seconds. Drivers and simulators wait through a clock, so that tests and benchmarks can run on their own time. */
export interface Clock {
  now(): number;
  sleep(seconds: number): Promise<void>;
}

/** Of a timer, in seconds. */
const TICK = 1e-3;

const realNow = (): number => performance.now() / 1e3;
const realSleep = (seconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, seconds * 1e3));

export const realClock: Clock = {
  now: realNow,
  async sleep(seconds) {
    // A timer is a tick out either way. A settling time is a minimum, and is waited thousands of times a sweep.
    const end = realNow() + seconds;
    while (realNow() < end - TICK) await realSleep(end - TICK - realNow());
    while (realNow() < end) await new Promise(setImmediate);
  },
};

/** How long a virtual clock may keep the event loop to itself. */
const TURN = 0.01;

/**
 * Time that passes only by sleeping, so a wait far shorter than a timer's tick costs what it should.
 * `speed` is virtual seconds per real one; at Infinity nothing really waits.
 */
export function virtualClock(speed = Infinity): Clock {
  let time = 0;
  let due = realNow();
  let yielded = due;
  return {
    now: () => time,
    async sleep(seconds) {
      time += seconds;
      const now = realNow();
      due = Math.max(due, now - TURN) + seconds / speed;
      if (due - now > TURN) await realSleep(due - now);
      else if (now - yielded > TURN) await new Promise(setImmediate);
      else return;
      yielded = realNow();
    },
  };
}
