// The system's file dialogs. The page never names a path: every folder that the station gets was chosen here.
import { basename, dirname, extname, join } from "node:path";
import { app, type BrowserWindow, dialog } from "electron";
import type { Download } from "../station/api.ts";
import { replaceFile } from "../station/ground/disk.ts";

let lastFolder: string | undefined;

/** Resolves to where the file went, or to undefined if the user cancelled. */
export async function saveFile(window: BrowserWindow, { name, content }: Download): Promise<string | undefined> {
  if (typeof name !== "string" || !(typeof content === "string" || content instanceof Uint8Array))
    throw new Error("there is no file to save");
  const extension = extname(name).slice(1);
  const { canceled, filePath } = await dialog.showSaveDialog(window, {
    defaultPath: join(lastFolder ?? app.getPath("documents"), basename(name)),
    filters: [{ name: `${extension.toUpperCase()} file`, extensions: [extension] }],
    properties: ["createDirectory", "showOverwriteConfirmation"],
  });
  if (canceled || !filePath) return undefined;
  await replaceFile(filePath, content);
  lastFolder = dirname(filePath);
  return filePath;
}

export async function chooseFolder(window: BrowserWindow, purpose: "open" | "create"): Promise<string | undefined> {
  const { canceled, filePaths } = await dialog.showOpenDialog(window, {
    title: purpose === "open" ? "Open a project's folder" : "Choose an empty folder for the project",
    properties: purpose === "open" ? ["openDirectory"] : ["openDirectory", "createDirectory", "promptToCreate"],
  });
  return canceled ? undefined : filePaths[0];
}
