import type { ComponentType } from "react";
import type { ScreenName } from "../core/menus.ts";
import type { StationState } from "../station/api.ts";
import { CharacterizeScreen } from "./characterize/CharacterizeScreen.tsx";
import { CompareScreen } from "./compare/CompareScreen.tsx";
import { DiagnoseScreen } from "./diagnose/DiagnoseScreen.tsx";
import { InstrumentsScreen } from "./instruments/InstrumentsScreen.tsx";
import { MaterialScreen } from "./material/MaterialScreen.tsx";
import { MeasureScreen } from "./measure/MeasureScreen.tsx";
import { ScanScreen } from "./scan/ScanScreen.tsx";
import { SlottedLineScreen } from "./slotted-line/SlottedLineScreen.tsx";
import { StudiesScreen } from "./studies/StudiesScreen.tsx";

interface Screen {
  /** Its root element fills the window below the bar. */
  component: ComponentType;
  /** For a screen that only some jobs need: what it is for, and whether the project has anything on it. */
  optional?: { purpose: string; used: (state: StationState) => boolean };
}

export const SCREENS: Record<ScreenName, Screen> = {
  Measure: { component: MeasureScreen },
  Characterize: { component: CharacterizeScreen },
  Instruments: { component: InstrumentsScreen },
  Diagnose: { component: DiagnoseScreen },
  Studies: {
    component: StudiesScreen,
    optional: {
      purpose: "Predict a bench's accuracy",
      used: ({ project, kept }) => Boolean(kept.study ?? project.settings.studies.prediction.sheet),
    },
  },
  Material: {
    component: MaterialScreen,
    optional: {
      purpose: "Find permittivity or thickness",
      used: ({ project }) => project.settings.material.layers.length > 0,
    },
  },
  "Slotted line": {
    component: SlottedLineScreen,
    optional: {
      purpose: "Find Γ from probe readings",
      used: ({ project: { settings } }) => Boolean(settings.slottedLine.load || settings.slottedLine.short),
    },
  },
  Compare: {
    component: CompareScreen,
    optional: {
      purpose: "Check against another VNA",
      used: ({ kept }) => Boolean(kept.comparison?.value.devices.length ?? kept.reference),
    },
  },
  Scan: {
    component: ScanScreen,
    optional: { purpose: "Image a sample on a stage", used: ({ scans }) => scans.list.length > 0 },
  },
};
