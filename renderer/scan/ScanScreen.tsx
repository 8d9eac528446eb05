import "./scan.css";
import type { ReactElement } from "react";
import type { ScanSummary } from "../../station/project/scans/scans.ts";
import { useStation } from "../link/connection.ts";
import { Empty } from "../ui/Panel.tsx";
import { Tabs } from "../ui/Tabs.tsx";
import { useChosenScan } from "./chosen.ts";
import { TakePanel } from "./take/TakePanel.tsx";
import { Focused } from "./view/Focused.tsx";
import { Measured } from "./view/Measured.tsx";
import { OpenScan } from "./view/OpenScan.tsx";
import { showInView, useView } from "./view/store.ts";
import { Thickness } from "./view/Thickness.tsx";

export function ScanScreen(): ReactElement {
  const scan = useChosenScan();
  return (
    <div className="scan">
      <TakePanel />
      <div className="panel viewer">
        <OpenScan />
        {scan ? (
          <Views key={scan.id} scan={scan} />
        ) : (
          <Empty title="No scan yet">Set its corners and press Take scan, or open a scan that any VNA took.</Empty>
        )}
      </div>
    </div>
  );
}

/** A scan fills in as it is measured, and is focused once it stops. */
function Views({ scan }: { scan: ScanSummary }): ReactElement {
  const taking = useStation(({ scans }) => scans.taking === scan.id);
  const { tab = "Focused" } = useView(scan.id);
  return (
    <Tabs
      key={String(taking)}
      label="Views of the scan"
      className="grow"
      first={taking ? "Measured" : tab}
      onChoose={(tab) => showInView(scan.id, { tab })}
      tabs={[
        { name: "Measured", content: <Measured scan={scan} /> },
        { name: "Focused", content: <Focused scan={scan} /> },
        { name: "Thickness", content: <Thickness scan={scan} /> },
      ]}
    />
  );
}
