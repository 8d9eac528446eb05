// Scans of the simulated panels, held against their truth.
import { ignoreWarnings } from "../core/errors.ts";
import { imageOf } from "../core/imaging/image.ts";
import { positionOf } from "../core/imaging/scan.ts";
import { panelFacts, panelOf } from "../drivers/simulation/panels.ts";
import { loadScan } from "../station/project/scans/load.ts";
import { storedProject } from "../station/project/stored.ts";

export const storedScan = (id, root) => loadScan(storedProject({ root }), id);

/** The largest error in Γ over the X-band panel with defects. NaN if a pixel is missing. */
export function worstPixel(scan) {
  const [panel, pixels] = [panelOf("defects", "x-band"), scan.x.count * scan.y.count];
  return scan.re.reduce((worst, re, at) => {
    const { x, y } = positionOf(scan, at % pixels);
    const truth = panel(x, y, scan.frequencies[Math.floor(at / pixels)]);
    return Math.max(worst, Math.hypot(re - truth.re, scan.im[at] - truth.im));
  }, 0);
}

/** How far each defect is from the nearest of the strongest peaks: across, in pixels, and in depth, in resolutions. */
export function defectErrors({ scan, record }, preset = "x-band") {
  const { defects } = panelFacts(preset);
  const { peaks, depthResolution } = imageOf(scan, record.geometry, ignoreWarnings);
  return defects.map((defect) => {
    const across = ({ x, y }) => Math.hypot(x - defect.x, y - defect.y);
    const [nearest] = peaks.slice(0, defects.length).sort((a, b) => across(a) - across(b));
    return {
      pixels: across(nearest) / scan.x.step,
      resolutions: Math.abs(nearest.depth - defect.depth) / depthResolution,
    };
  });
}
