// LabJack T4 and T7 over Modbus TCP. The registers are from the maker's map, ljm_constants.
import { InputError } from "../../core/errors.ts";
import { interquartileMean } from "../../core/math/statistics.ts";
import { checkLimits, checkControlValue, LIMIT_FIELDS } from "./control-voltage.ts";
import { type ModbusDriver, role } from "./driver.ts";
import { choice, count, quantity, settling, text, toggle } from "./fields.ts";
import { sharedInput } from "./inputs.ts";
import { ExchangeFault, type Link } from "./link.ts";
import type { Register, RegisterPort } from "./register-port.ts";
import { overload, requireSetting } from "./replies.ts";
import { shifterOn } from "./shifter.ts";
import { DARK_FIELD, voltmeter } from "./voltmeter.ts";

const TEST: Register = { name: "TEST", address: 55100, type: "uint32" };
const PRODUCT: Register = { name: "PRODUCT_ID", address: 60000, type: "float" };
const SERIAL: Register = { name: "SERIAL_NUMBER", address: 60028, type: "uint32" };
const TEST_PATTERN = 0x00112233;
const SINGLE_ENDED = 199;
/** A converter's last code can fall just short of its nominal range. */
const FULL_SCALE = 0.995;

const ofInput = (input: number, ending: string, first: number, type: Register["type"]): Register => ({
  name: `AIN${input}${ending}`,
  address: first + input * (type === "uint16" ? 1 : 2),
  type,
});

/** An output's register, and its range in volts. An LJTick-DAC cannot be read back. */
function outputOf(name: string): { register: Register; span: [number, number]; readable: boolean } {
  const [tick, number] = [name.startsWith("T"), Number(name.replace(/\D+/, ""))];
  const address = (tick ? 30000 : 1000) + 2 * number;
  return { register: { name, address, type: "float" }, span: tick ? [-10, 10] : [0, 5], readable: !tick };
}

async function modelOf(port: RegisterPort): Promise<4 | 7> {
  const product = await port.read(PRODUCT);
  if (product === 4 || product === 7) return product;
  throw new ExchangeFault(
    `it is product ${product}, and neither a T4 nor a T7`,
    "Check the address and the choice of instrument",
  );
}

const shifter = role({
  fields: {
    output: text(
      "Output",
      "DAC0",
      { pattern: /^(DAC[01]|TDAC(1?\d|2[0-2]))$/, rule: "DAC0, DAC1, or an LJTick-DAC's TDAC0 to TDAC21" },
      { help: "DAC0 and DAC1 give 0 to 5 V, and an LJTick-DAC ±10 V" },
    ),
    ...LIMIT_FIELDS,
    maxVolts: { ...LIMIT_FIELDS.maxVolts, default: 5 },
    settleSeconds: settling(0.005, "Waited after each step"),
  },
  check(values) {
    checkLimits(values);
    const [least, most] = outputOf(values.output).span;
    if (values.minVolts < least || values.maxVolts > most)
      throw new InputError(`${values.output} gives ${least} to ${most} V; keep the voltage limits within that`);
  },
  checkControl: checkControlValue,
  create(link: Link<RegisterPort>, values) {
    // Stored projects may name TDAC22 and must still open, so it is refused here and not by the field's pattern.
    if (values.output === "TDAC22") throw new InputError("a LabJack has TDAC0 to TDAC21; choose another output");
    const { register, readable } = outputOf(values.output);
    const write = async (port: RegisterPort, volts: number): Promise<void> => {
      await port.write(register, volts);
      if (readable) requireSetting("output", (await port.read(register)).toFixed(4), volts, 0.01);
    };
    return shifterOn(link, values.safeVolts, values.settleSeconds, (volts) => checkControlValue(volts, values), write);
  },
});

interface Input {
  input: number;
  samples: number;
  /** The input's range in volts. It is set once the model is known. */
  span: number[];
}

/** Consecutive inputs are read in one request. */
async function readInputs(port: RegisterPort, inputs: readonly Input[]): Promise<number[]> {
  const numbers = inputs.map(({ input }) => input);
  const volts = inputs.map((): number[] => []);
  for (let left = Math.max(...inputs.map(({ samples }) => samples)); left > 0; left--) {
    for (const first of numbers.filter((number) => !numbers.includes(number - 1))) {
      let last = first;
      while (numbers.includes(last + 1)) last++;
      const name = `AIN${first}${last > first ? ` to AIN${last}` : ""}`;
      const values = await port.readFloats(name, 2 * first, last - first + 1);
      values.forEach((value, i) => volts[numbers.indexOf(first + i)].push(value));
    }
  }
  return inputs.map(({ input, span }, i) => {
    if (volts[i].every((each) => each > FULL_SCALE * span[0] && each < FULL_SCALE * span[1]))
      return interquartileMean(volts[i]);
    throw overload(`the input AIN${input}`);
  });
}

const detector = role({
  unit: "V",
  fields: {
    input: count("Input (AIN)", 0, [0, 13]),
    range: choice(
      "Range of a T7",
      "0.1",
      { "10": "±10 V", "1": "±1 V", "0.1": "±0.1 V", "0.01": "±0.01 V" },
      { help: "A T4 has ±10 V on AIN0 to AIN3, and 0 to 2.5 V on the rest" },
    ),
    differential: toggle("Differential", false, { help: "On a T7: an even input against the next" }),
    gain: quantity("Amplifier's gain", 1, [-1e5, 1e5], "", {
      help: "Readings are divided by it. A T4 needs an amplifier",
    }),
    samples: count("Samples", 8, [3, 1000], { help: "A reading is their interquartile mean" }),
    settlingMicroseconds: quantity("Settling of the input", 0, [0, 10_000], "µs", {
      help: "Raise this if the previous input leaks into the reading. 0 is the model's default",
    }),
    dark: DARK_FIELD,
  },
  check({ input, differential, gain }) {
    if (differential && input % 2 === 1) throw new InputError("a differential input must be an even one");
    if (gain === 0) throw new InputError("the amplifier's gain cannot be 0");
  },
  create(link: Link<RegisterPort>, { input, range, differential, gain, samples, settlingMicroseconds, dark }) {
    const channel: Input = { input, samples, span: [0, 0] };
    link.onSetUp(async (port) => {
      if ((await modelOf(port)) === 4) {
        if (differential) throw new ExchangeFault("a T4 has no differential input", "Switch that setting off");
        channel.span = input < 4 ? [-10, 10] : [-Infinity, 2.5];
      } else {
        channel.span = [-Number(range), Number(range)];
        await port.write(ofInput(input, "_RANGE", 40000, "float"), Number(range));
        await port.write(ofInput(input, "_NEGATIVE_CH", 41000, "uint16"), differential ? input + 1 : SINGLE_ENDED);
      }
      // Index 0 selects the model's default resolution, which is near its finest.
      await port.write(ofInput(input, "_RESOLUTION_INDEX", 41500, "uint16"), 0);
      await port.write(ofInput(input, "_SETTLING_US", 42000, "float"), settlingMicroseconds);
    });
    const read = sharedInput(link, channel, readInputs);
    return voltmeter(`${link.name}, AIN${input},`, dark, async () => (await read()) / gain);
  },
});

export const labjack: ModbusDriver = {
  title: "LabJack T4 or T7",
  medium: "modbus",
  resource: "TCPIP::192.168.1.207::502::SOCKET",
  async identify(port) {
    if ((await port.read(TEST)) !== TEST_PATTERN)
      throw new ExchangeFault("it is not a LabJack of the T series", "Check the address and the choice of instrument");
    const [model, serial] = [await modelOf(port), await port.read(SERIAL)];
    return `LabJack T${model} ${serial} ${await port.readText("DEVICE_NAME_DEFAULT", 60500, 25)}`.trim();
  },
  roles: { shifter, detector },
};
