// Drives a station with seeded, overlapping window actions, SCPI messages, changes of settings and faults. It holds that
//   - nobody gets another sweep's data, and only Stop ends a unit's or a wizard's sweep;
//   - no failing device gets PASS;
//   - the window, SCPI, a unit's record, the summary and the report give one verdict;
//   - RF is off after Stop, and once nobody is there.
// The seed fixes the steps. How far each has got when the next comes is left to the machine.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setImmediate as turn, setTimeout as sleep } from "node:timers/promises";
import Papa from "papaparse";
import { STOPPED } from "../../core/errors.ts";
import { seededRandom } from "../../core/math/random.ts";
import { VERDICT_WORDS } from "../../core/traces/verdict.ts";
import { NO_FAULTS } from "../../drivers/simulation/faults.ts";
import { gammaIn } from "../traces.ts";
import { DEVICES, openWorld } from "./world.ts";

/** Under half the distance between two devices. */
const NEAR = 0.07;
/** Limits that no device's |Γ| is close to. */
const MAXIMA_DB = [-10, -10, -20, -1];
const PATIENCE_MS = 60_000;
const MALFORMED = [null, -1, 1e99, "x", [], { request: {} }, { limits: [{ maxDb: "low" }] }, { points: NaN }];
const JUNK = ["BOGUS", "SENS:SWE:POIN 0", "*OPC", ";;:", "CALC:LIM:DATA 'x", "MMEM:DATA #216\nINIT:CONT ON\n\xff\n"];

/** Runs `steps` in a new project, and adds what was checked to `counts`. It throws at the first breach. */
export async function runModel(seed, steps, counts = {}) {
  const folder = mkdtempSync(join(tmpdir(), "standwave-model-"));
  const world = await openWorld(folder);
  const model = new Model(world, seededRandom(seed), counts);
  try {
    for (let step = 0; step < steps; step++) await model.step();
    await model.desert();
    await model.checkSummary();
    return counts;
  } catch (error) {
    error.message += `\nSeed ${seed}, after: ${model.history.slice(-15).join(", ")}`;
    throw error;
  } finally {
    await world.close();
    rmSync(folder, { recursive: true, force: true });
  }
}

class Model {
  history = [];
  /** What has been asked for and not yet answered. */
  pending = new Set();
  units = [];
  /** How often each has happened, so that a check can tell whether it did meanwhile. */
  times = { swap: 0, fault: 0, limits: 0, stop: 0, start: 0 };
  /** Units and triggers whose device must stay on the port. */
  awaited = 0;

  constructor(world, random, counts) {
    Object.assign(this, { world, random, counts, station: world.station, state: world.station.state });
    this.swap();
  }

  /** Each action, with its relative probability. */
  actions = {
    run: [3, () => this.start("measure.run")],
    single: [3, () => this.single()],
    scan: [6, () => this.scan()],
    wizard: [0.3, () => this.protect("wizard.take", { job: { kind: "bench" } })],
    bringUp: [0.5, () => this.start("bringUp.watch", { hertz: 9e9, powerDbm: 0, state: 0, rf: true })],
    stop: [6, () => this.stop()],
    resume: [2, () => this.station.answer("bench.resume")],
    allow: [6, () => this.station.answer("remote.allow")],
    recall: [0.5, () => this.units.length > 0 && this.station.answer("sweeps.recallUnit", this.pick(this.units))],
    malformed: [
      8,
      () =>
        this.station.answer(
          this.pick(["measure.verdict", "export.result", "display.set", "project.setSweep", "sweeps.recall", {}]),
          this.pick(MALFORMED),
        ),
    ],

    limits: [3, () => this.station.answer("display.set", { limits: [{ maxDb: this.pick(MAXIMA_DB) }] })],
    averaging: [0.7, () => this.station.answer("display.set", { averagedSweeps: this.pick([1, 1, 1, 2]) })],
    points: [0.3, () => this.station.answer("project.setSweep", { points: this.pick([2, 2, 3]) })],

    trigger: [4, () => this.trigger()],
    read: [5, () => this.send(this.pick(["CALC:DATA? SDATA", "CALC:LIM:FAIL?", "SYST:HEAL?", "*OPC?"]))],
    command: [6, () => this.send(this.pick(["INIT", "INIT:CONT ON", "INIT:CONT OFF", "ABOR", "OUTP OFF;OUTP ON"]))],
    power: [0.3, () => this.send(`SOUR:POW ${this.pick([0, -1])}`)],
    local: [5, () => this.send("SYST:LOC")],
    junk: [8, () => this.send(this.pick(JUNK))],
    vanish: [5, () => this.vanish()],

    swap: [5, () => this.awaited === 0 && this.swap()],
    breakBench: [0.7, () => this.setFaults({ [this.pick(["stuckShifter", "sourceDisconnected"])]: true })],
    mendBench: [6, () => this.setFaults({})],
    cutLink: [1, () => (this.times.fault++, this.pick(this.world.servers).dropLinks())],
  };

  async step() {
    const chance = this.random.uniform();
    if (chance < 0.02) return this.note("desert").desert();
    if (chance < 0.04) return this.note("compare").compareHosts();
    const actions = Object.entries(this.actions);
    let left = this.random.uniform() * actions.reduce((sum, [, [weight]]) => sum + weight, 0);
    const [name, [, act]] = actions.find(([, [weight]]) => (left -= weight) <= 0) ?? actions[0];
    this.note(name).track(act());
    const wait = this.random.uniform();
    if (wait < 0.2) await this.settle();
    else for (let turns = Math.floor(30 * wait ** 8); turns > 0; turns--) await turn();
    if (this.breach) throw this.breach;
  }

  async single() {
    const [device, changed] = [this.device, this.watch()];
    const asked = await this.start("measure.single");
    if (!asked.ok) return;
    const { request } = asked.value;
    const result = await this.station.answer("export.result", request);
    if (result.ok) this.checkData(result.value.gamma, device, changed);
    const verdict = await this.station.answer("measure.verdict", request);
    if (verdict.ok) this.checkPass(verdict.value?.verdict === "pass", device, changed);
  }

  async scan() {
    if (this.awaited === 0) this.swap();
    const [device, changed] = [this.device, this.watch()];
    this.awaited++;
    const reply = await this.protect("production.measure", `SN${this.history.length}`).finally(() => this.awaited--);
    if (!reply.ok) return;
    const unit = reply.value;
    this.units.push(unit);
    this.count(`units: ${unit.verdict}`);
    const text = readFileSync(join(this.state.production.folder, unit.file), "utf8");
    if (unit.flagged === 0) this.checkData(gammaIn(text), device, changed);
    this.checkPass(unit.verdict === "pass", device, changed);
    const { last } = this.state.measure;
    if (last?.serial === unit.serial && last.verdict && !changed("limits")) {
      assert.equal(last.verdict.verdict, unit.verdict, "the window and the unit's record disagree");
      assert.ok(text.includes(`Verdict: ${last.verdict.label}`), "the window and the unit's file disagree");
    }
  }

  /** A script's round. Whatever became of its INIT, it gets this device's data or none. */
  async trigger() {
    if (this.awaited === 0) this.swap();
    const [device, changed] = [this.device, this.watch()];
    const init = this.pick(["INIT", "INIT", "INIT;*WAI", "INIT:CONT OFF;:INIT", "SENS:SWE:POIN 0;:INIT"]);
    this.awaited++;
    const replies = await this.send("*CLS", init, "SYST:ERR?", "*OPC?", "CALC:DATA? SDATA", "CALC:LIM:FAIL?");
    this.awaited--;
    // An INIT that is ignored leaves the script with the sweep that it began before.
    if (!replies || replies[0].startsWith("-213")) return;
    for (const reply of replies.slice(2)) {
      const parts = reply.split(",").map(Number);
      const [re, im] = [0, 1].map((part) => parts.filter((_, i) => i % 2 === part));
      if (parts.length === 1) this.checkPass(reply === "0", device, changed);
      else this.checkData({ re, im, quality: re.map((value) => Number(value > 1e37)) }, device, changed);
    }
  }

  /** For what only Stop may end. */
  async protect(name, params) {
    const changed = this.watch();
    const reply = await this.start(name, params);
    assert.ok(reply.ok || reply.message !== STOPPED || changed("stop"), `${name} was ended, and not by Stop`);
    return reply;
  }

  async stop() {
    this.times.stop++;
    const [changed, quiet] = [this.watch(), !this.inFlight];
    await this.station.call("bench.stop");
    // A message that is still on the wire comes after Stop.
    if (quiet) await this.checkRfOff("after Stop", changed);
  }

  /** The last tab closes and the last client goes, in either order, as `serve` sees it. */
  async desert() {
    const closeTab = () => this.state.remote.control === "remote" || (this.times.stop++, this.station.leave());
    const tabFirst = this.random.uniform() < 0.5;
    if (tabFirst) await closeTab();
    await this.vanish();
    await this.until(() => this.state.remote.control !== "remote", "a client that has gone keeps control");
    if (!tabFirst) await closeTab();
    await this.settle();
    await this.until(() => !this.state.bench.activity, "the bench works on with nobody there");
    await this.checkRfOff("with nobody there", this.watch());
    if (this.breach) throw this.breach;
  }

  /** Of whichever sweep is on the screen once all has come to rest. */
  async compareHosts() {
    await this.settle();
    await this.send("INIT:CONT OFF");
    await this.stop();
    const asked = await this.station.answer("measure.verdict");
    const [remote] = await this.send("CALC:LIM:VERD?");
    if (!asked.ok) return assert.equal(remote, undefined, "SCPI has a verdict, and the window has none");
    await this.until(() => this.state.measure.last?.verdict, "the window has no verdict");
    const { verdict, label } = this.state.measure.last.verdict;
    assert.equal(asked.value.label, label, "the window disagrees with itself");
    if (remote) assert.equal(remote.split(",")[0], VERDICT_WORDS[verdict], "the window and SCPI disagree");
    this.count(remote ? "verdicts compared with SCPI" : "verdicts that SCPI withheld");
    if (this.random.uniform() > 0.1) return;
    const fields = { title: "", serial: "", device: "", operator: "", notes: "" };
    const { content } = await this.station.call("export.report", fields);
    assert.ok(content.includes(`<div class="verdict ${verdict}">${label}<`), "the window and the report disagree");
    this.count("verdicts compared with a report");
  }

  async checkSummary() {
    const { content } = await this.station.call("production.summary");
    const rows = Papa.parse(content.trim(), { header: true }).data;
    assert.deepEqual(
      rows.map((row) => [row["Serial number"], row.Verdict, row.Data]),
      this.units.map(({ serial, verdict }) => [serial, VERDICT_WORDS[verdict], "SIMULATED"]),
    );
  }

  checkData({ re, im, quality }, device, changed) {
    if (changed("swap") || changed("fault") || this.broken) return;
    for (const point of re.keys()) {
      const error = Math.hypot(re[point] - device.re, im[point] - device.im);
      assert.ok(quality?.[point] || error < NEAR, `the data are ${error} from the device on the port`);
    }
    this.count("data checked");
  }

  checkPass(passed, device, changed) {
    if (changed("swap") || changed("limits") || device.db < this.maxDb) return;
    assert.ok(!passed, "a failing device got PASS");
    this.count("failing devices checked");
  }

  async checkRfOff(when, changed) {
    for (let turns = 0; turns < 5; turns++) {
      // With its link cut, the source cannot be told; the station must then say so.
      if (changed("start") || this.state.bench.dangers.length > 0) return;
      assert.ok(!this.world.hardware.output && !this.state.bench.activity, `RF is on ${when}`);
      await turn();
    }
    this.count(`RF off ${when}`);
  }

  get maxDb() {
    return this.state.project.settings.display.limits[0].maxDb;
  }

  /** Returns a function that tells whether a kind of event has happened since this call. */
  watch() {
    const [before, maxDb] = [{ ...this.times }, this.maxDb];
    this.following ??= this.station.subscribe(({ patch }) => {
      if (patch?.project && this.lastMaxDb !== (this.lastMaxDb = this.maxDb)) this.times.limits++;
    });
    return (name) => this.times[name] !== before[name] || (name === "limits" && maxDb !== this.maxDb);
  }

  start(name, params) {
    this.times.start++;
    return this.station.answer(name, params);
  }

  send(...messages) {
    this.times.start++;
    return (this.client ??= this.world.connect()).send(...messages);
  }

  get inFlight() {
    return this.parting > 0 || (this.client !== undefined && !this.client.isIdle());
  }

  parting = 0;

  /** It is over once the station has had a few turns in which to notice. */
  async vanish() {
    const { client } = this;
    if (!client) return;
    this.client = undefined;
    this.parting++;
    await client.vanish();
    for (let turns = 0; turns < 5; turns++) await turn();
    this.parting--;
  }

  swap() {
    this.times.swap++;
    this.world.hardware.load = (this.device = this.pick(DEVICES)).load;
  }

  setFaults(faults) {
    const broken = Object.keys(faults).length > 0;
    if (broken || this.broken) this.times.fault++;
    [this.broken, this.world.hardware.faults] = [broken, { ...NO_FAULTS, ...faults }];
  }

  /** Waits for every answer. Someone presses Resume meanwhile. */
  async settle() {
    await this.until(() => {
      if (this.state.bench.activity?.paused) void this.station.answer("bench.resume");
      return this.pending.size === 0;
    }, "a request is never answered");
  }

  async until(condition, complaint) {
    for (const end = performance.now() + PATIENCE_MS; !condition(); await sleep(1))
      assert.ok(performance.now() < end, complaint);
  }

  track(work) {
    if (!(work instanceof Promise)) return;
    const watched = work.catch((error) => (this.breach ??= error)).finally(() => this.pending.delete(watched));
    this.pending.add(watched);
  }

  note(name) {
    this.history.push(name);
    this.count("steps");
    return this;
  }

  count(name) {
    this.counts[name] = (this.counts[name] ?? 0) + 1;
  }

  pick(choices) {
    return choices[Math.floor(this.random.uniform() * choices.length)];
  }
}
