// The user's work that the project stores, other than settings. A screen's `useState` is lost at the next change of
// tab.
import type { StationState } from "../../station/api.ts";
import { useStation } from "./connection.ts";

type KeptState = StationState["kept"];

/**
 * Undefined until something is stored. Show its `outdated` with `Outdated`. To store a value, send the request
 * `kept.set`.
 */
export function useKept<Name extends keyof KeptState>(name: Name): KeptState[Name] {
  return useStation(({ kept }) => kept[name]);
}
