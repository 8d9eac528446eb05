import type { ComponentType } from "react";
import { CharacterizeScreen } from "./characterize/CharacterizeScreen.tsx";
import { CompareScreen } from "./compare/CompareScreen.tsx";
import { DiagnoseScreen } from "./diagnose/DiagnoseScreen.tsx";
import { InstrumentsScreen } from "./instruments/InstrumentsScreen.tsx";
import { MaterialScreen } from "./material/MaterialScreen.tsx";
import { MeasureScreen } from "./measure/MeasureScreen.tsx";
import { ScanScreen } from "./scan/ScanScreen.tsx";
import type { ScreenName } from "./shell/navigation.ts";
import { SlottedLineScreen } from "./slotted-line/SlottedLineScreen.tsx";
import { StudiesScreen } from "./studies/StudiesScreen.tsx";

/** A screen's root element fills the window below the bar. */
export const SCREENS: Record<ScreenName, ComponentType> = {
  Measure: MeasureScreen,
  Characterize: CharacterizeScreen,
  Instruments: InstrumentsScreen,
  Diagnose: DiagnoseScreen,
  Studies: StudiesScreen,
  Material: MaterialScreen,
  "Slotted line": SlottedLineScreen,
  Compare: CompareScreen,
  Scan: ScanScreen,
};
