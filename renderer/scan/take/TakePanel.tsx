import "./take.css";
import type { ReactElement } from "react";
import { NextScan } from "./NextScan.tsx";
import { ScanList } from "./ScanList.tsx";
import { Stage } from "./Stage.tsx";

/** The screen's side: the project's scans, the next one, and the stage. */
export function TakePanel(): ReactElement {
  return (
    <div className="take stack scrolls">
      <ScanList />
      <NextScan />
      <Stage />
    </div>
  );
}
