import { counted } from "../errors.ts";
import { type Guide, phaseConstant } from "../network/waveguide.ts";
import { listLoads, type Load, loadName } from "../standards/load.ts";
import { rounded } from "../units.ts";

/** The thesis's WR-90 shims in metres, and a fourth that is kept back to verify with. */
const SHIMS = [3e-3, 5e-3, 9e-3, 7e-3];
const WR90_WIDTH = 22.86e-3;
/** β in WR-90 at 12.4 GHz, in rad/m. */
const WR90_TOP_BETA = 220.6;

/** The loads that a kit starts with. The shims are scaled to the guide, or on a TEM line to the top of the sweep. */
export function usualKit(guide: Guide, stopHz: number): string[] {
  const factor = guide.kind === "tem" ? WR90_TOP_BETA / phaseConstant(guide, stopHz) : guide.width / WR90_WIDTH;
  const shims = SHIMS.map((length) => loadName({ kind: "shim", length: rounded(length * factor, 2) }));
  return ["match", "short", ...shims.slice(0, 3), guide.kind === "tem" ? "open" : "air", shims[3]];
}

export function describeLoads(loads: readonly { load: Load }[]): string {
  const known = loads.filter(({ load }) => load.kind !== "slide").map(({ load }) => load);
  const positions = loads.length - known.length;
  return [
    ...(known.length > 0 ? [listLoads(known)] : []),
    ...(positions > 0 ? [`a slide in ${counted(positions, "position")}`] : []),
  ].join(", ");
}
