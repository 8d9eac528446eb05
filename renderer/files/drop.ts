// Files and folders that are dropped anywhere on the window.
import type { DragEvent } from "react";
import { checkCount, LIMITS } from "../../core/limits.ts";
import type { Upload } from "../../station/api.ts";
import { attempt, toUpload } from "../link/connection.ts";
import { openScan } from "../scan/chosen.ts";
import { heldByOperatorMode } from "../setups/operator.ts";
import { useScreen } from "../shell/navigation.ts";
import { showFiles } from "./store.ts";

type Found = { file: File; name: string }[];

async function walk(entry: FileSystemEntry, found: Found): Promise<void> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return checkCount("one drop", found.push({ file, name: entry.fullPath.slice(1) }), LIMITS.archiveFiles, "files");
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // A folder comes a batch at a time.
  for (
    let batch;
    (batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject))).length > 0;
  )
    for (const inner of batch) if (!inner.name.startsWith(".")) await walk(inner, found);
}

async function uploadsOf({ items }: DataTransfer): Promise<Upload[]> {
  // The browser gives the dropped items only during the event, so collect them before any `await`.
  const dropped = [...items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const found: Found = [];
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) await walk(entry, found);
    else if (file) found.push({ file, name: file.name });
  }
  const megabytes = found.reduce((size, { file }) => size + file.size, 0) / 2 ** 20;
  checkCount("one drop", megabytes, LIMITS.uploadBytes / 2 ** 20, "MB");
  return Promise.all(found.map(({ file, name }) => toUpload(file, name)));
}

const hasFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer.types.includes("Files");

/** For the element that fills the window. */
export const TAKES_DROPS = {
  onDragOver: (event: DragEvent): void => void (hasFiles(event) && event.preventDefault()),
  onDrop(event: DragEvent): void {
    if (!hasFiles(event)) return;
    event.preventDefault();
    const open = useScreen.getState() === "Scan" ? openScan : showFiles;
    if (!heldByOperatorMode()) attempt(async () => open(await uploadsOf(event.dataTransfer)));
  },
};
