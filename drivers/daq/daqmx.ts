// NI-DAQmx through its C API. Each output is a task, as is each group of inputs. All calls run on one thread.
import { messageOf, quoted } from "../../core/errors.ts";
import { mean } from "../../core/math/statistics.ts";
import { cString, loadLibrary, type NativeArgument, type NativeLibrary } from "../transports/native.ts";
import { TransportError, type TransportFault } from "../transports/transport.ts";
import { taskQueue } from "../../core/task-queue.ts";
import type { Daq, Sampling, VoltageRange } from "./board.ts";

const TASK = "uintptr_t task";
const CHANNEL = `${TASK}, const char *channel, const char *alias`;
const RANGE = "double min, double max, int32_t units, const char *scale";
const FUNCTIONS = {
  DAQmxCreateTask: "const char *name, void *task",
  DAQmxStartTask: TASK,
  DAQmxStopTask: TASK,
  DAQmxClearTask: TASK,
  DAQmxCreateAOVoltageChan: `${CHANNEL}, ${RANGE}`,
  DAQmxCreateAIVoltageChan: `${CHANNEL}, int32_t terminals, ${RANGE}`,
  DAQmxCreateDOChan: `${CHANNEL}, int32_t grouping`,
  DAQmxCfgSampClkTiming: `${TASK}, const char *source, double rate, int32_t edge, int32_t mode, uint64_t samples`,
  DAQmxWriteAnalogScalarF64: `${TASK}, uint32_t start, double timeout, double value, void *reserved`,
  DAQmxWriteDigitalLines: `${TASK}, int32_t samples, uint32_t start, double timeout, int32_t layout, void *levels, void *written, void *reserved`,
  DAQmxReadAnalogF64: `${TASK}, int32_t samples, double timeout, int32_t layout, void *values, uint32_t size, void *read, void *reserved`,
  DAQmxGetWriteDigitalLinesBytesPerChan: `${TASK}, void *count`,
  DAQmxSetAIConvRate: `${TASK}, double rate`,
  DAQmxGetAIMax: `${TASK}, const char *channel, void *volts`,
  DAQmxGetSysDevNames: "void *text, uint32_t size",
  DAQmxGetExtendedErrorInfo: "void *text, uint32_t size",
};
type Name = keyof typeof FUNCTIONS;

const VAL = { volts: 10348, rising: 10280, finiteSamples: 10178, groupByChannel: 0, chanForAllLines: 1 };
const TERMINALS = { default: -1, differential: 10106, rse: 10083, nrse: 10078, pseudodifferential: 12529 };
const WARNING_ADC_OVERLOADED = 200005;

const FAILURES: Record<number, [TransportFault, string]> = {
  [-200220]: ["disconnected", "check the board's name and its cable"],
  [-200170]: ["unavailable", "check the channel's name"],
  [-200077]: ["unavailable", "keep the voltage limits and the sample rate within the board's own"],
  [-200335]: ["unavailable", "lengthen the time between inputs, or set it to 0"],
  [-200081]: ["unavailable", "lower the sample rate, which the inputs share"],
  [-200284]: ["timeout", "check the board's cable"],
  [-50103]: ["disconnected", "close the other program that uses the board"],
};

const USUAL_NAMES =
  process.platform === "win32" ? ["nicaiu.dll", "nicai_utf8.dll"] : ["libnidaqmx.so.1", "libnidaqmx.so"];
const TIMEOUT_SECONDS = 5;
const TEXT_BYTES = 4096;
const MOST_SAMPLES = 1_000_000;
/** A converter's last code can fall just short of its nominal range. */
const FULL_SCALE = 0.995;

async function load(named?: string): Promise<NativeLibrary<Name>> {
  for (const path of named ? [named] : USUAL_NAMES) {
    const library = await loadLibrary(path, FUNCTIONS).catch((error) => {
      if (named) throw unavailable(`the NI-DAQmx library cannot be loaded (${messageOf(error)}); check its path`);
    });
    if (library) return library;
  }
  throw unavailable("NI-DAQmx is not installed; install it or set the library's path, or choose another instrument");
}

export async function openDaqmx(named?: string): Promise<Daq> {
  const library = await load(named);
  // Whole operations are serialized: the library keeps only the last call's error text, and a board samples for one
  // task at a time.
  const enqueue = taskQueue();
  const tasks = new Set<bigint>();
  let closed = false;

  async function call(subject: string, name: Name, ...args: NativeArgument[]): Promise<number> {
    const status = await library.call(name, ...args);
    if (status >= 0) return status;
    const text = new Uint8Array(TEXT_BYTES);
    await library.call("DAQmxGetExtendedErrorInfo", text, text.length);
    const cause = cString(text)
      .replace(/^(Task Name|Status Code):.*$/gm, "")
      .replace(/\s+/g, " ")
      .replace(/\.? ?$/, "");
    const [fault, remedy] = FAILURES[status] ?? ["disconnected", "check the board in NI MAX"];
    throw new TransportError(fault, `${subject}: ${cause || `${name} failed`} (DAQmx error ${status}); ${remedy}`);
  }

  const whileOpen = <T>(work: () => Promise<T>): Promise<T> =>
    enqueue(() => (closed ? Promise.reject(new TransportError("disconnected", "the DAQ has been closed")) : work()));

  async function clearTask(task: bigint): Promise<void> {
    if (tasks.delete(task)) await library.call("DAQmxClearTask", task).catch(() => {});
  }

  type TaskCall = (name: Name, ...args: NativeArgument[]) => Promise<number>;

  /** A task that cannot be set up is cleared at once, or its channel would stay reserved. */
  const openTask = (channel: string, setUp: (call: TaskCall) => Promise<unknown>) =>
    whileOpen(async () => {
      if (!/^[ -~]+$/.test(channel)) throw unavailable(`${quoted(channel)} is not a channel; write it like Dev1/ai0`);
      const handle = new BigUint64Array(1);
      await call(channel, "DAQmxCreateTask", "", handle);
      const [task] = handle;
      const taskCall: TaskCall = (name, ...args) => call(channel, name, task, ...args);
      tasks.add(task);
      await setUp(taskCall).catch((error) => clearTask(task).then(() => Promise.reject(error as Error)));
      // The library may give a cleared task's handle to a new one.
      let open = true;
      return {
        use: <T>(work: (call: TaskCall, task: bigint) => Promise<T>): Promise<T> =>
          whileOpen(() =>
            open
              ? work(taskCall, task)
              : Promise.reject(new TransportError("disconnected", `${channel} has been closed`)),
          ),
        close: () =>
          enqueue(async () => {
            if (open) await clearTask(task);
            open = false;
          }),
      };
    });

  return {
    listDevices: () =>
      whileOpen(async () => {
        const text = new Uint8Array(TEXT_BYTES);
        await call("listing boards", "DAQmxGetSysDevNames", text, text.length);
        return cString(text).split(/,\s*/).filter(Boolean);
      }),

    async openAnalogOutput(channel, range) {
      const { minVolts, maxVolts } = checkAnalog(channel, range);
      const { use, close } = await openTask(channel, async (call) => {
        await call("DAQmxCreateAOVoltageChan", channel, "", minVolts, maxVolts, VAL.volts, null);
        await call("DAQmxStartTask");
      });
      async function write(volts: number): Promise<void> {
        if (!(volts >= minVolts && volts <= maxVolts))
          throw unavailable(`${channel}: ${volts} V is outside its limits of ${minVolts} to ${maxVolts} V`);
        await use((call) => call("DAQmxWriteAnalogScalarF64", 0, TIMEOUT_SECONDS, volts, null));
      }
      return { write, close };
    },

    async openDigitalLines(lines) {
      const count = new Uint32Array(1);
      const { use, close } = await openTask(lines, async (call) => {
        await call("DAQmxCreateDOChan", lines, "", VAL.chanForAllLines);
        await call("DAQmxGetWriteDigitalLinesBytesPerChan", count);
        await call("DAQmxStartTask");
      });
      async function write(levels: readonly boolean[]): Promise<void> {
        // The library reads a byte for each line, even past the end of a shorter array.
        if (levels.length !== count[0])
          throw unavailable(`${lines} has ${count[0]} lines, and ${levels.length} are needed; name exactly that many`);
        const [bytes, written] = [Uint8Array.from(levels, Number), new Int32Array(1)];
        await use((call) =>
          call("DAQmxWriteDigitalLines", 1, 0, TIMEOUT_SECONDS, VAL.groupByChannel, bytes, written, null),
        );
      }
      return { write, close };
    },

    async openAnalogInputs(inputs, sampling) {
      const subject = inputs.map(({ name }) => name).join(", ");
      // The range is symmetric about zero, so that a dark reading of either sign is not clipped.
      for (const { name, rangeVolts } of inputs) checkAnalog(name, { minVolts: -rangeVolts, maxVolts: rangeVolts });
      const { samples, rateHz, gapSeconds } = checkSampling(subject, sampling);
      const rangesVolts: number[] = [];
      const { use, close } = await openTask(subject, async (call) => {
        for (const { name, rangeVolts, terminals = "default" } of inputs) {
          const range = Float64Array.of(rangeVolts);
          await call(
            "DAQmxCreateAIVoltageChan",
            name,
            "",
            TERMINALS[terminals],
            -rangeVolts,
            rangeVolts,
            VAL.volts,
            null,
          );
          await call("DAQmxGetAIMax", name, range);
          rangesVolts.push(range[0]);
        }
        await call("DAQmxCfgSampClkTiming", "", rateHz, VAL.rising, VAL.finiteSamples, samples);
        if (gapSeconds && inputs.length > 1) await call("DAQmxSetAIConvRate", 1 / gapSeconds);
      });
      async function read(call: TaskCall, task: bigint) {
        const [values, taken] = [new Float64Array(samples * inputs.length), new Int32Array(1)];
        const timeout = samples / rateHz + TIMEOUT_SECONDS;
        try {
          // A read starts the task, and stops it after the last sample (DAQmx_Read_AutoStart).
          const status = await call(
            "DAQmxReadAnalogF64",
            samples,
            timeout,
            VAL.groupByChannel,
            values,
            values.length,
            taken,
            null,
          );
          if (taken[0] !== samples)
            throw new TransportError("timeout", `${subject} gave ${taken[0]} of ${samples} samples`);
          if (!values.every(Number.isFinite))
            throw new TransportError("protocol", `${subject} gave a sample that is no number`);
          return rangesVolts.map((range, i) => {
            const channelSamples = values.subarray(i * samples, (i + 1) * samples);
            const clipped =
              status === WARNING_ADC_OVERLOADED ||
              channelSamples.some((value) => Math.abs(value) >= FULL_SCALE * range);
            return { volts: mean(channelSamples), clipped };
          });
        } catch (error) {
          // A task that was left running would give its old samples to the next read.
          await library.call("DAQmxStopTask", task).catch(() => {});
          throw error;
        }
      }
      return { rangesVolts, read: () => use(read), close };
    },

    close: () =>
      enqueue(async () => {
        if (closed) return;
        closed = true;
        for (const task of tasks) await clearTask(task);
        library.release();
      }),
  };
}

const unavailable = (message: string): TransportError => new TransportError("unavailable", message);

function checkAnalog(channel: string, range: VoltageRange): VoltageRange {
  if (/[,:]/.test(channel)) throw unavailable(`${quoted(channel)} is more than one channel; write it like Dev1/ai0`);
  if (!(Number.isFinite(range.maxVolts - range.minVolts) && range.minVolts < range.maxVolts))
    throw unavailable(`${channel}: its lower voltage limit must be below its upper`);
  return range;
}

/** A sample clock needs two samples or more. */
function checkSampling(subject: string, sampling: Sampling): Sampling {
  const { samples, rateHz } = sampling;
  if (!(Number.isInteger(samples) && samples >= 2 && samples <= MOST_SAMPLES && rateHz > 0))
    throw unavailable(
      `${subject}: a reading takes 2 to ${MOST_SAMPLES.toLocaleString("en-US")} samples, at a rate above 0`,
    );
  return sampling;
}
