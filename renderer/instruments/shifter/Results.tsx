import type { ReactElement } from "react";
import { peakToPeak } from "../../../core/characterization/shifter/response.ts";
import { describeBacklash, describeSettling, formatSeconds } from "../../../core/characterization/shifter/wording.ts";
import { InputError } from "../../../core/errors.ts";
import type { RequestResult, StationState } from "../../../station/api.ts";
import { call, useStation } from "../../link/connection.ts";
import { EditButton } from "../../ui/Button.tsx";
import { NumberField } from "../../ui/fields.tsx";
import { Panel } from "../../ui/Panel.tsx";
import { Callout } from "../../ui/status.tsx";
import { Table } from "../../ui/Table.tsx";

type Exploration = NonNullable<StationState["kept"]["shifter"]>["value"];

const times = (cost: number): string => (cost < 100 ? `${cost.toPrecision(cost < 1 ? 2 : 3)} ×` : "over 100 ×");

export function States({
  choice,
  usable,
}: {
  choice: NonNullable<RequestResult<"shifter.choice">>;
  usable: boolean;
}): ReactElement {
  const { states } = useStation(({ project }) => project.settings.bench);
  const {
    controls,
    evenCost,
    presentCost,
    allowed: [fewest, most],
  } = choice;
  const inUse = String(states) === String(controls);
  const setCount = (shifterStates: number): Promise<void> => {
    if (shifterStates < fewest || shifterStates > most) throw new InputError(`choose from ${fewest} to ${most}`);
    return call("kept.set", { shifterStates });
  };
  return (
    <Panel title="Chosen states">
      <NumberField whole inline label="Number of control values" value={controls.length} onCommit={setCount} />
      <output aria-label="Chosen control values">{controls.join("  ")}</output>
      <Table
        label="Readings for the same error"
        rows={[
          ["For the same error in Γ", "Readings"],
          ["Chosen", times(1)],
          [`${controls.length} evenly spaced`, times(evenCost)],
          ...(presentCost === undefined || inUse ? [] : [[`The present ${states.length}`, times(presentCost)]]),
        ]}
      />
      {inUse ? (
        <Callout tone="good">These are the bench&apos;s states.</Callout>
      ) : (
        <>
          <EditButton kind="primary" disabled={!usable} onEdit={() => call("shifter.use", "states")}>
            Use these states
          </EditButton>
          <p className="muted">A bench with new states must be characterized again.</p>
        </>
      )}
    </Panel>
  );
}

interface MovementProps {
  exploration: Exploration;
  /** The shifter control's present wait, where it has one. */
  settleSeconds?: number;
  usable: boolean;
}

export function Movement({ exploration, settleSeconds, usable }: MovementProps): ReactElement {
  const { settling, backlash, wayDown, response, controls } = exploration;
  const measured = settling?.kind === "measured" ? settling.seconds : undefined;
  return (
    <>
      <Panel title="Settling time">
        <p>{describeSettling(settling)}</p>
        {measured !== undefined && settleSeconds !== undefined && (
          <>
            <Callout tone={settleSeconds < measured ? "warning" : settleSeconds === measured ? "good" : "neutral"}>
              Sweeps wait {formatSeconds(settleSeconds)}
              {settleSeconds < measured
                ? ", which is too short."
                : settleSeconds > measured
                  ? ", which is more than it needs."
                  : "."}
            </Callout>
            {settleSeconds !== measured && (
              <EditButton disabled={!usable} onEdit={() => call("shifter.use", "settling")}>
                Wait {formatSeconds(measured)}
              </EditButton>
            )}
          </>
        )}
      </Panel>
      {wayDown && response && (
        <Panel title="Backlash">
          <p>{describeBacklash(backlash, peakToPeak(controls))}</p>
        </Panel>
      )}
    </>
  );
}
