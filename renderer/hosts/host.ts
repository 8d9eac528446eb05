import type { Connection } from "../../station/api.ts";
import { browserConnection } from "./browser.ts";

/** Electron's preload leaves a connection on the window. Without one, the page came from `standwave serve`. */
export function hostConnection(): Connection {
  return (window as { standwave?: Connection }).standwave ?? browserConnection();
}
