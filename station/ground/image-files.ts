// A focused scan as each kind of file, for the window and the command alike.
import { type DescribedScan, scanOrigin } from "../../core/formats/scan/origin.ts";
import { writeNpz, writeProjectionPng, writeVolumeTable } from "../../core/formats/scan/write.ts";
import type { FocusedImage } from "../../core/imaging/image.ts";
import { describeFocus } from "../../core/imaging/wording.ts";
import { writeScanReport } from "../../core/report/scan.ts";
import { PROGRAM } from "../../core/version.ts";
import { reportScript } from "./report-script.ts";
import type { Download } from "./request.ts";

export async function imageFile(
  described: DescribedScan,
  image: FocusedImage,
  ending: "csv" | "npz" | "png" | "html",
): Promise<Download["content"]> {
  const { name, scan, simulated, warnings } = described;
  const origin = scanOrigin(described, describeFocus(image));
  if (ending === "html")
    return writeScanReport(
      { title: name, raster: scan, origin, simulated, warnings, image, program: PROGRAM },
      await reportScript(),
    );
  const lines = [...origin, ...warnings];
  if (ending === "npz") return writeNpz(scan, image, lines);
  return ending === "png" ? writeProjectionPng(image, lines) : writeVolumeTable(image, lines);
}
