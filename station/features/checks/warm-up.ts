// No source says when it was switched on, so its warm-up is counted from its first answer.
import * as z from "zod";
import { sourceAddressOf } from "../../bench/outline.ts";
import type { BenchState } from "../../bench/owner.ts";
import { CHECKS_FOLDER } from "../../project/checks.ts";
import { readJsonFile, toJson } from "../../project/json-file.ts";
import type { Project } from "../../project/project.ts";

/** The warm-up time that signal generators' data sheets commonly specify. */
const USUAL_MINUTES = 30;
/** If Standwave was closed for less than this, the source is assumed to have stayed on. */
const RESTART_MS = 10 * 60_000;
const FILE = `${CHECKS_FOLDER}/source.json`;

const seenSchema = z.object({ source: z.string(), since: z.number(), until: z.number() });

export class WarmUp {
  /** When the source first answered, in milliseconds since the epoch. */
  private since: number | undefined;
  private simulated = true;
  /** Identifies the project and the source's address to which `since` applies. */
  private source: string | undefined;
  /** The project whose stored warm-up has been read. */
  private recalled: number | undefined;

  constructor(
    private readonly project: Project,
    private readonly changed: () => void,
  ) {}

  /** In milliseconds since the epoch. Undefined while no source answers. */
  get endsAt(): number | undefined {
    return this.since === undefined ? undefined : this.since + this.minutes * 60_000;
  }

  /** A source that stopped answering may have been switched off, so its warm-up begins again. */
  follow({ rf, simulated }: BenchState): void {
    const { endsAt, project } = this;
    const source = `${project.opened} ${sourceAddressOf(project.settings)}`;
    const isOther = source !== this.source;
    if (isOther || rf === "unknown") this.since = undefined;
    const missing = project.settings.bench.kind === "instruments" && sourceAddressOf(project.settings) === undefined;
    if (rf !== "unknown" && !missing && this.since === undefined) void this.recall((this.since = Date.now()));
    [this.source, this.simulated] = [source, simulated];
    if (endsAt !== this.endsAt) this.changed();
  }

  /** The user says that the source has been on for long enough. */
  end(): void {
    if (this.since !== undefined) this.since = Math.min(this.since, Date.now() - this.minutes * 60_000);
    this.changed();
  }

  /** Saves the warm-up's start for the next run. If that fails, the warm-up merely begins again. */
  async remember(): Promise<void> {
    const { project, since } = this;
    if (since === undefined || this.minutes === 0) return;
    const seen = { source: sourceAddressOf(project.settings) ?? "", since, until: Date.now() };
    await project.writeFile(FILE, toJson(seen)).catch(() => {});
  }

  private get minutes(): number {
    return this.project.settings.checks.warmUpMinutes ?? (this.simulated ? 0 : USUAL_MINUTES);
  }

  private async recall(since: number): Promise<void> {
    const { project } = this;
    const seen = await Promise.resolve()
      .then(() => readJsonFile(project.path(FILE), seenSchema))
      .catch(() => undefined);
    if (!seen || this.since !== since || this.recalled === project.opened) return;
    this.recalled = project.opened;
    if (seen.source !== (sourceAddressOf(project.settings) ?? "") || since - seen.until > RESTART_MS) return;
    this.since = Math.min(since, seen.since);
    this.changed();
  }
}
