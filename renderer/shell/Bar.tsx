import type { ReactElement } from "react";
import icon from "../../resources/icon.svg";
import { CharacterizationChip } from "../characterize/CharacterizationChip.tsx";
import { HealthLight } from "../diagnose/Health.tsx";
import { ProjectMenu } from "../project/ProjectMenu.tsx";
import { RemoteBanner } from "../instruments/Remote.tsx";
import { useStation } from "../link/connection.ts";
import { leaveOperatorMode, useOperatorMode } from "../setups/operator.ts";
import { SetupName } from "../setups/SetupRow.tsx";
import { Button } from "../ui/Button.tsx";
import { Chip, FINDING_TONES } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";
import { toggleTheme, useTheme } from "../ui/theme.ts";
import { CorrectionStatus } from "./CorrectionStatus.tsx";
import { News } from "./Notices.tsx";
import { Screens } from "./Screens.tsx";
import { PausedBanner, Progress, PromptBanner, SweepButtons } from "./SweepControls.tsx";

const RF = {
  on: { tone: "warning", text: "RF on" },
  off: { tone: "neutral", text: "RF off" },
  unconfirmed: { tone: "warning", text: "RF off not confirmed" },
  unknown: { tone: "bad", text: "RF may be on" },
} as const;

export function Bar(): ReactElement {
  const operatorMode = useOperatorMode();
  const otherTheme = useTheme() === "dark" ? "light" : "dark";
  return (
    <header className="bar">
      <div className="row top">
        <img src={icon} alt="" />
        <h1>Standwave</h1>
        {operatorMode ? <SetupName /> : <Navigation />}
        <Progress />
        <SweepButtons />
        <Button
          kind="quiet"
          aria-label={`Use the ${otherTheme} theme`}
          title={`Use the ${otherTheme} theme`}
          onClick={toggleTheme}
        >
          ◐
        </Button>
      </div>
      <div className="row status" role="group" aria-label="Status">
        <BenchChips />
        {operatorMode ? (
          <OperatorStatus />
        ) : (
          <>
            <CorrectionStatus />
            <News />
            <CharacterizationChip />
            <HealthLight />
          </>
        )}
      </div>
      <PausedBanner />
      <PromptBanner />
      <RemoteBanner />
    </header>
  );
}

function Navigation(): ReactElement {
  return (
    <>
      <div className="project row">
        <ProjectMenu />
      </div>
      <Screens />
    </>
  );
}

function OperatorStatus(): ReactElement {
  const health = useStation(({ measure }) => measure.last?.health);
  return (
    <>
      <span className="muted ellipsis grow">Operator mode guards against mistakes. It is not a security feature.</span>
      <News />
      {health && (
        <Chip tone={FINDING_TONES[health.level]} hint={sentence(health.message)}>
          {health.title}
        </Chip>
      )}
      <Button kind="quiet" onClick={() => void leaveOperatorMode()}>
        Leave operator mode…
      </Button>
    </>
  );
}

function BenchChips(): ReactElement {
  const description = useStation(({ bench }) => bench.description);
  const simulated = useStation(({ bench }) => bench.simulated);
  const rf = RF[useStation(({ bench }) => bench.rf)];
  return (
    <>
      <Chip
        tone={simulated ? "simulated" : "neutral"}
        hint={simulated ? `${description}: no hardware is being measured` : description}
      >
        <span className="ellipsis bench">
          {simulated && !/^simulated/i.test(description) ? `Simulated: ${description}` : description}
        </span>
      </Chip>
      <Chip tone={rf.tone}>
        <span className="rf">{rf.text}</span>
      </Chip>
    </>
  );
}
