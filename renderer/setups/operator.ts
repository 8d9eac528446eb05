import { send, useStation } from "../link/connection.ts";
import { notify } from "../link/notices.ts";
import { ask } from "../link/question.ts";

export const useOperatorMode = (): boolean => useStation((state) => state.setups?.operatorMode);

/**
 * True in operator mode, where it also tells the user so. For a shortcut or a dropped file, which would otherwise open
 * a dialog whose requests the station refuses.
 */
export function heldByOperatorMode(): boolean {
  const { operatorMode } = useStation.getState().setups;
  if (operatorMode) notify("info", "That is not offered in operator mode");
  return operatorMode;
}

export async function leaveOperatorMode(): Promise<void> {
  const text = "The sweep, the limits and the rest can then be changed.";
  if ((await ask("Leave operator mode?", text, ["Leave", "Stay"])) === "Leave") send("setups.leaveOperatorMode");
}
