// One writer per project. Each process makes an empty lock file with its identity in the name, and then looks for other
// lock files. So of two processes that start together, at least one sees the other. A lock file is never reused: a dead
// owner's is deleted. The npm packages for this install signal handlers, which would cut short the shutdown that turns
// RF off.
import { createHash, randomBytes, randomInt } from "node:crypto";
import { readFile, rm, stat, utimes, writeFile } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../core/errors.ts";
import { errorCode, isFile, listFiles, onDisk } from "../ground/disk.ts";

/** `.lock-COMPUTER-FOLDER-PROCESS-TOKEN` */
export const LOCK_NAME = /^\.lock-(\w{8})-(\d+)-([1-9]\d{0,9})-\w{8}$/;

const HEARTBEAT_MS = 10_000;
/** An owner with no heartbeat for this long counts as gone. That covers another computer, and a reused process ID. */
const SILENCE_MS = 60_000;
const ATTEMPTS = 3;
const THIS_COMPUTER = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);

/** The names of the locks that this process has made. */
const ours = new Set<string>();

export class ProjectInUse extends InputError {
  override name = "ProjectInUse";
}

export class ProjectLock {
  private name: string | undefined;
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(private readonly folder: string) {}

  /** Also false once another Standwave has deleted this lock as expired. */
  async isHeld(): Promise<boolean> {
    return this.name !== undefined && (await isFile(join(this.folder, this.name)));
  }

  async take(): Promise<void> {
    await this.release();
    for (let attempt = 1; ; attempt++) {
      let owner: string | undefined;
      try {
        owner = await onDisk(this.folder, () => this.claim());
      } catch (error) {
        await this.release();
        throw error;
      }
      if (!owner) return;
      await this.release();
      if (attempt === ATTEMPTS) {
        throw new ProjectInUse(
          `${this.folder}: this project is open in another Standwave (${owner}); close that one first`,
        );
      }
      // Two processes that tried together have both withdrawn. A random wait lets one of them win.
      await sleep(randomInt(10, 80));
    }
  }

  async release(): Promise<void> {
    const { name } = this;
    this.name = undefined;
    clearInterval(this.heartbeat);
    if (name === undefined) return;
    await rm(join(this.folder, name), { force: true }).catch(() => {});
    ours.delete(name);
  }

  /** Makes the lock file. Resolves to a description of another live owner, if there is one. */
  private async claim(): Promise<string | undefined> {
    const { ino } = await stat(this.folder, { bigint: true });
    const name = (this.name = `.lock-${THIS_COMPUTER}-${ino}-${process.pid}-${randomBytes(4).toString("hex")}`);
    const path = join(this.folder, name);
    ours.add(name);
    await writeFile(path, "", { flag: "wx" });
    this.heartbeat = setInterval(() => void utimes(path, new Date(), new Date()).catch(() => {}), HEARTBEAT_MS).unref();

    // Both times are the disk's, so a file server's wrong clock does not make a new lock look old.
    const now = (await stat(path)).mtimeMs;
    for (const other of await listFiles(this.folder)) {
      const [, computer, folder, pid] = LOCK_NAME.exec(other) ?? [];
      if (!computer || other === name) continue;
      const heartbeatMs = (await stat(join(this.folder, other)).catch(() => undefined))?.mtimeMs ?? -Infinity;
      if (now - heartbeatMs < SILENCE_MS) {
        if (computer !== THIS_COMPUTER) return "on another computer";
        // A lock that names another folder came along when the project was copied.
        const alive = Number(pid) === process.pid ? ours.has(other) : await isRunning(Number(pid));
        if (alive && folder === String(ino)) return `process ${pid}`;
      }
      await rm(join(this.folder, other), { force: true });
    }
    return undefined;
  }
}

async function isRunning(pid: number): Promise<boolean> {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
  // A killed process keeps its ID until its parent reaps it. Linux shows such a zombie as state Z.
  return !/\) Z [^)]*$/.test(await readFile(`/proc/${pid}/stat`, "utf8").catch(() => ""));
}
