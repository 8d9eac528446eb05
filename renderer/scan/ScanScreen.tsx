import "./scan.css";
import type { ReactElement } from "react";
import { Empty } from "../ui/Panel.tsx";
import { useChosenScan } from "./chosen.ts";
import { TakePanel } from "./take/TakePanel.tsx";

export function ScanScreen(): ReactElement {
  const scan = useChosenScan();
  return (
    <div className="scan">
      <TakePanel />
      <div className="panel">
        {scan ? (
          <Empty title={scan.name}>
            {scan.done} of {scan.x.count * scan.y.count} pixels
          </Empty>
        ) : (
          <Empty title="No scan yet">Set its corners, and press Scan.</Empty>
        )}
      </div>
    </div>
  );
}
