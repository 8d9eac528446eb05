/** The IPC channels between the main process and the preload. */
export const CHANNELS = {
  request: "standwave:request",
  command: "standwave:command",
  saveFile: "standwave:save-file",
} as const;
