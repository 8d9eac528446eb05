/** Time in seconds. Drivers and simulators wait through a clock, so that tests and benchmarks can use virtual time. */
export interface Clock {
  now(): number;
  sleep(seconds: number): Promise<void>;
}

/** The resolution of Node's timers, in seconds. */
const TICK_SECONDS = 1e-3;

const realNow = (): number => performance.now() / 1e3;
const realSleep = (seconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, seconds * 1e3));

export const realClock: Clock = {
  now: realNow,
  async sleep(seconds) {
    // A timer may fire a tick early or late. A settling time must never be cut short, and is waited thousands of times
    // a sweep, so the last tick is polled.
    const end = realNow() + seconds;
    while (realNow() < end - TICK_SECONDS) await realSleep(end - TICK_SECONDS - realNow());
    while (realNow() < end) await new Promise(setImmediate);
  },
};

/** The longest that a virtual clock runs without yielding to the event loop, in real seconds. */
const YIELD_SECONDS = 0.01;

/** STANDWAVE_SIMULATION_SPEED=10 makes the simulated bench sweep ten times as fast. Its readings do not change. */
function speedFactor(): number {
  const factor = Number(process.env.STANDWAVE_SIMULATION_SPEED);
  return factor > 0 ? factor : 1;
}

/**
 * Virtual time, which advances only in `sleep`, so that a wait shorter than a timer's tick is not rounded up. `speed`
 * is in virtual seconds per real second. At Infinity nothing really waits.
 */
export function virtualClock(speed = Infinity): Clock {
  speed *= speedFactor();
  let time = 0;
  let due = realNow();
  let yielded = due;
  return {
    now: () => time,
    async sleep(seconds) {
      time += seconds;
      const now = realNow();
      due = Math.max(due, now - YIELD_SECONDS) + seconds / speed;
      if (due - now > YIELD_SECONDS) await realSleep(due - now);
      else if (now - yielded > YIELD_SECONDS) await new Promise(setImmediate);
      else return;
      yielded = realNow();
    },
  };
}
