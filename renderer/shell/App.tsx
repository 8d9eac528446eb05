import "./shell.css";
import type { ReactElement } from "react";
import { TAKES_DROPS } from "../files/drop.ts";
import { FilesDialog } from "../files/FilesDialog.tsx";
import { useScanner } from "../production/units.ts";
import { SCREENS } from "../screens.ts";
import { useLink } from "../link/connection.ts";
import { useOperatorMode } from "../setups/operator.ts";
import { OperatorScreen } from "../setups/OperatorScreen.tsx";
import { Empty } from "../ui/Panel.tsx";
import { Bar } from "./Bar.tsx";
import { useScreen } from "./navigation.ts";
import { Notices } from "./Notices.tsx";
import { QuestionDialog } from "./QuestionDialog.tsx";
import { ScreenGuard } from "./ScreenGuard.tsx";

export function App(): ReactElement {
  const { status } = useLink();
  const chosen = useScreen();
  const operatorMode = useOperatorMode();
  const [name, Screen] = operatorMode ? ["Operator mode", OperatorScreen] : [chosen, SCREENS[chosen].component];
  useScanner();

  // Without the station, whatever was on the screen would pass for a live measurement.
  if (status !== "connected") {
    return (
      <main className="app">
        <Empty title={status === "lost" ? "Standwave has stopped" : "Starting…"}>
          {status === "lost" && "Start it again, and open the address that it prints."}
        </Empty>
      </main>
    );
  }
  return (
    <div className="app" {...TAKES_DROPS}>
      <Bar />
      <main aria-label={name}>
        <ScreenGuard key={name}>
          <Screen />
        </ScreenGuard>
      </main>
      <Notices />
      {!operatorMode && <FilesDialog />}
      <QuestionDialog />
    </div>
  );
}
