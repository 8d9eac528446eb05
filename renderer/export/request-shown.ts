import { useState } from "react";
import { useStation } from "../link/connection.ts";

/**
 * The request of the sweep that was shown when a dialog opened. It keeps the dialog from saving a later unit's sweep
 * under this unit's name.
 */
export function useRequestShown(): number | undefined {
  return useState(() => useStation.getState().measure.last?.request)[0];
}
