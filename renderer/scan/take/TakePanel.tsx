import "./take.css";
import type { ReactElement } from "react";
import { ScanList } from "./ScanList.tsx";

/** The screen's side: the next scan, and the project's scans. */
export function TakePanel(): ReactElement {
  return (
    <div className="take stack scrolls">
      <ScanList />
    </div>
  );
}
