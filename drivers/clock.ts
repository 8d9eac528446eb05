/** Time in seconds. Drivers and simulators wait through a clock, so that tests and benchmarks can run on their own time. */
export interface Clock {
  now(): number;
  sleep(seconds: number): Promise<void>;
}

const realNow = (): number => performance.now() / 1e3;
const realSleep = (seconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, seconds * 1e3));

export const realClock: Clock = {
  now: realNow,
  async sleep(seconds) {
    // A timer can fire a little early, and a settling time is a minimum.
    const end = realNow() + seconds;
    while (realNow() < end) await realSleep(end - realNow());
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

/** The shortest wait that a timer can keep, in seconds. */
const TICK = 1e-3;

/** Runs `speed` times as fast as real time, also while nothing sleeps. A wait too short for a timer is jumped over. */
export function hurriedClock(speed: number): Clock {
  let jumped = 0;
  return {
    now: () => realNow() * speed + jumped,
    sleep: async (seconds) => (seconds / speed < TICK ? void (jumped += seconds) : realClock.sleep(seconds / speed)),
  };
}
