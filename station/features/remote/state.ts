export interface RemoteState {
  /** Where clients connect. Absent while remote control is off. */
  resource?: string;
  /** `remote` locks the window's controls, and `local` the clients'. With neither, the first command takes control. */
  control?: "remote" | "local";
}
