// The simulated bench's own XY stage. It is far quicker than a printer's, and as large as the band's panel needs.
import type { PresetName } from "../../core/presets.ts";
import { requireWithin } from "../instruments/xy-stage.ts";
import type { StagePoint, StageStatus, XyStage } from "../roles.ts";
import { STOP_POLL_SECONDS } from "./carriage.ts";
import type { SimulatedHardware } from "./hardware.ts";
import { panelUnit } from "./panels.ts";

/** In mm and mm/s at X band. Both scale with the panel. */
const [TRAVEL, SPEED] = [200, 400];

export function embeddedStageFacts(preset: PresetName): Omit<StageStatus, "position"> {
  const unit = panelUnit(preset);
  return {
    travel: { x: TRAVEL * unit, y: TRAVEL * unit },
    speed: SPEED * unit,
    acceleration: Infinity,
    settleSeconds: 0,
  };
}

export function embeddedStage(hardware: SimulatedHardware): XyStage {
  const facts = embeddedStageFacts(hardware.preset);
  const { travel, speed } = facts;
  let homed = false;

  async function glide(to: StagePoint, stop: AbortSignal): Promise<boolean> {
    const from = hardware.probe;
    const seconds = Math.hypot(to.x - from.x, to.y - from.y) / speed;
    const steps = Math.ceil(seconds / STOP_POLL_SECONDS);
    for (let left = steps - 1; left >= 0; left--) {
      await hardware.clock.sleep(seconds / steps);
      stop.throwIfAborted();
      hardware.probe = { x: to.x + ((from.x - to.x) * left) / steps, y: to.y + ((from.y - to.y) * left) / steps };
    }
    return true;
  }

  return {
    get status(): StageStatus | undefined {
      return homed ? { ...facts, position: hardware.probe } : undefined;
    },
    async home(stop) {
      homed = false;
      return (homed = await glide({ x: 0, y: 0 }, stop));
    },
    release: () => Promise.resolve(),
    setOriginHere: () => Promise.resolve(),
    async moveTo(target, stop) {
      requireWithin(travel, target);
      return homed && glide(target, stop);
    },
    idle: () => Promise.resolve(),
  };
}
