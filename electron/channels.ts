/** The IPC channels between the main process and the preload. */
export const CHANNELS = {
  request: "standwave:request",
  event: "standwave:event",
  command: "standwave:command",
  saveFile: "standwave:save-file",
} as const;
