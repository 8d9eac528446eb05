// What public clients send, replayed. `npm run clients` runs the Python drivers themselves.
import { describe, expect, test, vi } from "vitest";
import { virtualClock } from "../../../drivers/clock.ts";
import { rmsError, shim } from "../../../testing/forward.ts";
import { remote } from "../../../testing/remote.ts";
import { wiredStation } from "../../../testing/rig.ts";
import { PATIENT } from "../../../testing/transports.ts";
import { openWizard } from "../../../testing/wizard.ts";

const NONE = '+0,"No error"';
const NOT_A_NUMBER = 9.91e37;
const numbers = (reply) => reply.split(",").map(Number);
const every = (values, first) => values.filter((_, i) => i % 2 === first);
const fromPolar = (magnitudes, degrees) =>
  [Math.cos, Math.sin].map((part) => magnitudes.map((magnitude, i) => magnitude * part((degrees[i] * Math.PI) / 180)));
const fromDb = (db) => db.map((level) => 10 ** (level / 20));
const close = (values) => values.map((value) => expect.closeTo(value, 6));

function expectShim(hertz, re, im) {
  const frequencies = Float64Array.from(hertz);
  expect([re.length, im.length]).toEqual([hertz.length, hertz.length]);
  expect(rmsError({ frequencies, re, im }, shim(frequencies, 9e-3))).toBeLessThan(0.01);
}

async function client(given) {
  const { station, open } = await remote(given);
  const { query, error, transport } = await open();
  return {
    station,
    query,
    error,
    code: async (message) => parseInt(await error(message)),
    list: async (message) => numbers(await query(message)),
    /** Each line is a command, or a query and its reply. None may leave an error. */
    async replay(script) {
      for (const line of script.trim().split("\n")) {
        const [message, reply] = line.trim().split(" → ");
        if (reply === undefined) await transport.write(message);
        else expect(await query(message), message).toBe(reply);
        expect(await query("SYST:ERR?"), message).toBe(NONE);
      }
    },
    /** `read` is the Buffer's method for one number. */
    async block(message, read) {
      await transport.write(message);
      const text = async (count) => Buffer.from(await transport.readBytes(count, PATIENT)).toString();
      const digits = Number((await text(2))[1]);
      const length = Number(await text(digits));
      const bytes = Buffer.from(await transport.readBytes(length + 1, PATIENT));
      const size = read.includes("Float") ? 4 : 8;
      return { digits, values: Array.from({ length: length / size }, (_, i) => bytes[read](size * i)) };
    },
  };
}

describe("a known Γ reaches", () => {
  test("scikit-rf", async () => {
    const { replay, query, block } = await client();
    await replay(`
      SYST:ACT:CHAN? → 1
      SYST:CAP:HARD:PORT:COUN? → 1
      FORM? → ASC,0
      FORM:BORD SWAP
      FORM REAL,64
      MMEM:STOR:TRAC:FORM:SNP? → AUTO
      MMEM:STOR:TRACE:FORM:SNP RI
      CALC1:PAR:EXT 'CH1_SKRF_S11',S11
      DISP:WIND:CAT? → "1"
      DISP:WIND:TRAC2:FEED 'CH1_SKRF_S11'
      DISP:WIND:CAT? → "1,2"
      TRIG:SOUR IMM
      SENS1:SWE:MODE? → CONT`);
    const seconds = Number(await query("SENS1:SWE:TIME?")).toFixed(2);
    await replay(`
      SENS1:AVER:MODE? → SWE
      SENS1:SWE:MODE SING
      *OPC? → 1
      SENS1:SWE:MODE CONT
      SENS1:SWE:TIME ${seconds}
      SENS1:SWE:TIME:AUTO? → 1
      SENS1:AVER:STATE 0`);
    const { values } = await block("CALC1:DATA:SNP:PORTS? '1'", "readDoubleLE");
    expectShim(values.slice(0, 21), values.slice(21, 42), values.slice(42));
    await replay(`
      CALC1:PAR:SEL 'CH1_SKRF_S11',fast
      SYST:ACT:MEAS? → "CH1_SKRF_S11"
      CALC1:PAR:DEL 'CH1_SKRF_S11'
      DISP:WIND:CAT? → "1"
      CALC1:PAR:SEL? → "CH1_S11_1"`);
  });

  test("PyMeasure", async () => {
    const { replay, block, query } = await client();
    await replay(`
      FORM REAL,64
      FORM:BORD SWAP
      SYST:CHAN:CAT? → "1"
      SYST:MEAS:CAT? 1 → "1"
      CALC1:MEAS1:PAR? → "S11"
      CALC1:MEAS1:X:AXIS:UNIT?;:CALC1:MEAS1:Y:AXIS:UNIT? → FREQ;DB
      SENS1:SWE:MODE SING
      *OPC? → 1
      FORM? → REAL,64
      CALC1:MEAS1:MARK1:X 10000000000.000000;DISC 1`);
    const { values: hertz } = await block("CALC1:MEAS1:X?", "readDoubleLE");
    const { values } = await block("CALC1:MEAS1:DATA:SDATA?", "readDoubleLE");
    expectShim(hertz, every(values, 0), every(values, 1));
    const { values: db } = await block("CALC1:MEAS1:DATA:FDATA?", "readDoubleLE");
    expect((await query("CALC1:MEAS1:MARK1:X?;Y?")).split(/[;,]/).map(Number)).toEqual(close([hertz[9], db[9], 0]));
  });

  test("QCoDeS", async () => {
    const { replay, block, query, list } = await client();
    await replay(`
      CALC:PAR:MNUM? → 1
      CALC:PAR:CAT:EXT? → "CH1_S11_1,S11"
      *OPT? → 0
      DISP:TRAC3:STAT 1
      CALC:PAR:SEL 'CH1_S11_3'
      CALC:PAR:MNUM? → 3
      CALC:CORR:EDEL:TIME 0.000000e+00`);
    const hertz = await list("SENS:X?");
    await replay("FORM REAL,32\nFORM:BORD NORM\nSENS:SWE:MODE SING");
    await vi.waitUntil(async () => (await query("SENS:SWE:MODE?")) === "HOLD", 60_000);
    await replay("CALC:PAR:MNUM 3\nCALC:FORM POLAR");
    const { values } = await block("CALC:DATA? FDATA", "readFloatBE");
    expectShim(hertz, every(values, 0), every(values, 1));
    await replay(`DISP:TRAC3:STAT 0\nSYST:MEAS:CAT? → "1"`);
  });

  test("a script in the manner of Keysight's examples, with a format and a marker for each measurement", async () => {
    const { replay, list, code } = await client();
    await replay(`
      SYST:FPR
      CALC:PAR:CAT:EXT?;:DISP:CAT?;:DISP:WIND1:CAT?;:SYST:ACT:MEAS? → "NO CATALOG";"EMPTY";"EMPTY";""`);
    // A script that defines no measurement gets the default one, unless it asked for one that we do not have.
    await replay(
      `CALC:FORM PHAS\nCALC:FORM?;:SYST:ACT:MEAS? → PHAS;"CH1_S11_1"\nCALC:PAR:DEL:ALL\nCALC:FORM? → MLOG\nSYST:FPR`,
    );
    expect([await code("CALC:PAR:DEF:EXT 'a',S21"), await code("CALC:DATA? SDATA")]).toEqual([-224, -221]);
    await replay(`
      SYST:FPR
      DISP:WIND1:STAT ON;:DISP:WIND2:STAT ON
      CALC1:MEAS1:DEF 'S11';:CALC1:MEAS5:DEF 'S11:Standard'
      DISP:MEAS1:FEED 1;:DISP:MEAS5:FEED 2
      DISP:CAT?;:DISP:WIND2:CAT?;TRAC:NEXT?;:SYST:MEAS5:NAME? → "1,2";"1";2;"CH1_S11_5"
      DISP:WIND2:TRAC1:TITL:DATA 'Phase';:DISP:MEAS5:Y:AUTO
      DISP:WIND1:TRAC1:TITL:DATA?;:DISP:WIND2:TRAC1:TITL:DATA? → "";"Phase"
      DISP:WIND2:TRAC1:SEL;:CALC:FORM PHAS
      SENSe1:SWEep:GENeration ANAL;TRIGger:POINt OFF
      CALC:MEAS1:MARK:X 9 GHz;:CALC:MEAS5:MARK:X 11 GHz
      SENS1:SWE:MODE SING;*OPC? → 1`);
    const [db, degrees] = [await list("CALC1:MEAS1:DATA:FDATA?"), await list("CALC:DATA? FDATA")];
    expectShim(await list("CALC1:MEAS1:X:VAL?"), ...fromPolar(fromDb(db), degrees));
    expect([await list("CALC:MEAS1:MARK:X?"), await list("CALC:MEAS5:MARK:X?")]).toEqual([[9e9], [11e9]]);
    await replay(`DISP:WIND2 OFF;:CALC:MEAS5:DEL\nDISP:CAT?;:SYST:ACT:MEAS:NUMB? → "1";1`);
  });

  test("a MATLAB script, in each form of SnP data and at one frequency", async () => {
    const { replay, list, code } = await client();
    await replay(`
      SENS:SWE:MODE HOLD;:TRIG:SOUR MAN
      CALC:PAR:DEF CH1_S11_4, S11
      CALC:PAR:SEL CH1_S11_4
      CALC:TRAN:TIME:STATE OFF;:CALC:FILT:TIME:STATE OFF
      SENS:FREQ:CW 10.5e9;:INIT:IMM;*WAI`);
    const inDb = (db, degrees) => fromPolar(fromDb(db), degrees);
    for (const [setting, toParts] of [
      ["CALC:FORM MLOG", inDb],
      ["CALC:FORM MLIN", fromPolar],
      ["CALC:FORM SWR", Array.of],
      ["MMEM:STOR:TRAC:FORM:SNP DB", inDb],
      ["MMEM:STOR:TRAC:FORM:SNP MA", fromPolar],
    ]) {
      const values = await list(`${setting};:CALC:DATA:SNP? 1`);
      expectShim(values.slice(0, 21), ...toParts(values.slice(21, 42), values.slice(42)));
    }
    expect(await code("SENS:SWE:TYPE CW;:INIT")).toBe(-221);
    const [hertz, magnitude, degrees, ...rest] = await list("SENS:SWE:POIN 1;:INIT;:CALC:DATA:SNP?");
    expect([hertz, rest]).toEqual([10.5e9, []]);
    expectShim([hertz], ...fromPolar([magnitude], [degrees]));
    expect(await list("SENS:SWE:TYPE LIN;POIN 2;:SENS:X?")).toEqual([8.2e9, 12.4e9]);
  });

  test("an ENA's script, with two values a point", async () => {
    const { replay, list, block, code } = await client();
    await replay(`
      :CALC1:PAR:COUN 2;:CALC1:PAR2:DEF S11;DEF? → S11
      :CALC1:PAR:COUN?;:CALC2:PAR:COUN?;:SOUR2:POW:ATT? → 2;0;+0.000000000000E+00
      :CALC1:PAR2:SEL;:CALC1:FORM PHAS
      :DISP:WIND1:ACT;SPL D1_2;SPL? → D1_2
      :TRIG:SOUR BUS;:INIT1:CONT ON;CONT? → 1
      :TRIG:SING;*OPC? → 1`);
    const hertz = await list(":SENS1:FREQ:DATA?");
    const [db, degrees] = [await list(":CALC1:TRAC1:DATA:FDAT?"), await list(":CALC1:SEL:DATA:FDAT?")];
    expectShim(hertz, ...fromPolar(fromDb(every(db, 0)), every(degrees, 0)));
    expect([every(db, 1), await list("CALC:DATA? FDATA")]).toEqual([Array(21).fill(0), every(degrees, 0)]);

    const [ohms] = await list("SENS:CORR:IMP?");
    /** (z − 1) / (z + 1), times `sign`. */
    const reflect = (scale, sign) => (a, b) =>
      [(x, y) => x * x + y * y - 1, (x, y) => 2 * y].map((top) =>
        a.map((_, i) => (sign * top(a[i] * scale, b[i] * scale)) / ((a[i] * scale + 1) ** 2 + (b[i] * scale) ** 2)),
      );
    const formats = { SMIT: reflect(1 / ohms, 1), SADM: reflect(ohms, -1), SCOM: Array.of, SLIN: fromPolar };
    for (const [format, toParts] of Object.entries(formats)) {
      const values = await list(`CALC:FORM ${format};DATA:FDAT?`);
      expectShim(hertz, ...toParts(every(values, 0), every(values, 1)));
    }
    const positive = every(degrees, 0).map((angle) => (angle < 0 ? angle + 360 : angle));
    expect(await list("CALC:FORM PPH;DATA? FDATA")).toEqual(close(positive));
    expect((await block("FORM:DATA REAL32;:CALC:DATA:SDAT?", "readFloatBE")).digits).toBe(6);
    expect(await code("INIT1;:CALC:DATA:FDAT?")).toBe(-230);
    await replay("*TRG;*OPC?;:CALC:FLAG:MASK? → 1;1");
  });
});

test("a flagged point is no number by any route, and old data come by none", async () => {
  const { station, list, code } = await client();
  await station.call("simulation.setFaults", { stuckShifter: true });
  await list("INIT;*OPC?");
  const routes = {
    "CALC:DATA:SNP? 1": 21,
    "CALC:MEAS1:DATA:SNP:PORT? '1',FAST": 21,
    "CALC:DATA:FDAT?": 0,
    "CALC:FORM SADM;TRAC1:DATA:FDAT?": 0,
    "CALC:FORM PPH;MEAS1:DATA:FDAT?": 0,
    "CALC:FORM MLOG;MARK:FUNC:TRAC ON;:CALC:MARK:X?": 0,
  };
  for (const [route, frequencies] of Object.entries(routes)) {
    expect([...new Set((await list(route)).slice(frequencies))], route).toEqual([NOT_A_NUMBER]);
    expect(await code("*WAI"), route).toBe(-231);
  }
  await code("SOUR:POW -3");
  for (const route of Object.keys(routes)) expect(await code(route), route).toBe(-230);
});

test("what cannot be honoured is an error", async () => {
  const { code, error, replay } = await client();
  await replay("INIT;*OPC? → 1\nCALC:SMO OFF;MATH:FUNC NORM;:SENS:SWE:DWEL MIN;:SENS:CORR:EXT OFF");
  for (const [message, expected] of [
    ["CALC:SMO ON", -221],
    ["CALC:TRAN:TIME:STAT ON", -221],
    ["CALC:FILT:TIME:STAT ON", -221],
    ["CALC:FSIM:STAT ON", -221],
    ["CALC:MATH:FUNC DIV", -221],
    ["CALC:CORR:EDEL:TIME 1 ns", -221],
    ["CALC:OFFS:PHAS 90", -221],
    ["SENS:CORR:IMP 75", -221],
    ["SENS:SWE:DEL 1", -221],
    ["SENS:SWE:TRIG:MODE POIN", -221],
    ["SOUR:POW:ATT 10", -221],
    ["SOUR:POW1:MODE OFF", -221],
    ["CALC2:PAR:COUN 1", -114],
    ["TRIG:SOUR EXT", -224],
    ["CALC:DATA:SNP? 2", -224],
    ["CALC:DATA:SNP:PORT? '1,2'", -224],
    ["CALC:DATA:SNP:PORT? '2'", -224],
    ["CALC:MEAS2:DATA:SDAT?", -114],
    ["CALC2:MEAS2:DEF 'S11'", -114],
    ["SYST:MEAS:CAT? 2", -222],
    ["CALC:MARK:Y? 1", -108],
  ])
    expect(await code(message), message).toBe(expected);
  expect(await error("CALC:SMO:APER 3")).toBe('-113,"Undefined header;CALC:SMO:APER 3"');

  // QCoDeS selects its trace again before each command.
  expect([await code('CALC:PAR:MOD:EXT "S21"'), await code("CALC:PAR:MNUM 1;:CALC:DATA? SDATA")]).toEqual([-224, -221]);
  await replay("CALC:PAR:MOD S11;:CALC:PAR:DEF 'other',S11\nCALC:LIM:DATA 1,9e9,11e9,-10,-10;FAIL? → 1");
  expect([await code("CALC:MEAS2:LIM:DATA 2,9e9,11e9,-3,-3"), await code("CALC:MEAS2:LIM:FAIL?")]).toEqual([
    -221, -221,
  ]);
  expect([await code("CALC:PAR:MNUM 7"), await code("CALC:FORM PHAS")]).toEqual([-114, -221]);
  await replay("CALC:PAR:MNUM 1;:CALC:FORM?;LIM:FAIL? → MLOG;1");
});

test("a setting that is accepted and has no effect is named among the warnings", async () => {
  const { replay, query } = await client();
  await replay(`INIT;*OPC?;:SENS:SWE:GEN STEP;:SYST:WARN? → 1;""
    SENS:BWID 100;BAND? → +1.000000000000E+02
    SENS:SWE:GEN ANAL;GEN? → STEP`);
  expect(await query("SYST:WARN?")).toMatch(/^"the IF bandwidth has no effect.*","SENS:SWE:GEN ANAL has no effect.*"$/);
  await replay(`*RST;:INIT;*OPC?;:SYST:WARN? → 1;""`);
});

test("the trigger's source holds a sweep back, and lets it go again", async () => {
  const { code, replay, station } = await client();
  await replay("INIT;*OPC? → 1\nTRIG:SOUR MAN;:SENS:SWE:MODE SING");
  expect(await code("CALC:DATA? SDATA")).toBe(-230);
  await replay("INIT:CONT ON;CONT?;:TRIG:SOUR? → 1;IMM\nTRIG:SOUR MAN;:INIT;*OPC? → 1");
  expect(station.state.measure.sweeping).toBeUndefined();
  await replay("TRIG:SOUR IMM;:SENS:SWE:MODE? → CONT");
});

test("a continuous average is whole, and holds nothing from before it was cleared", async () => {
  const { station, hardware } = await wiredStation({ detector: "scpi-dmm" });
  await station.call("project.setSweep", { points: 2 });
  const { list, query } = await client(station);
  hardware.load = { kind: "match" };
  const before = station.state.measure.last?.number ?? 0;
  expect((await list("SENS:AVER:COUN 4;STAT ON;:CALC:DATA? SDATA"))[0]).toBeCloseTo(0, 1);
  expect(station.state.measure.last.number - before).toBeGreaterThanOrEqual(4);
  hardware.load = { kind: "short" };
  expect(await query("SENS:AVER:CLE;:STAT:OPER:AVER1:COND?")).toBe("+0");
  expect((await list("CALC:DATA? SDATA"))[0]).toBeCloseTo(-1, 1);
  expect(await query("STAT:OPER:AVER1:COND?")).toBe("+2");
});

test("the sweep time follows the sweep, is learned from a slow bench, and can be made longer", async () => {
  const { station } = await openWizard({ points: 3, simulationClock: virtualClock(0.1) });
  const { list, query, replay } = await client(station);
  const time = async (before = "*WAI") => (await list(`${before};:SENS:SWE:TIME?`))[0];
  async function timed() {
    const begun = performance.now();
    await list("INIT;*OPC?");
    return (performance.now() - begun) / 1e3;
  }
  // A point takes 15 ms by the simulator's clock, which here runs at a tenth of the true pace.
  expect((await time("SENS:SWE:POIN 101")) - (await time("SENS:SWE:POIN 3"))).toBeCloseTo(1.25 * 98 * 0.0152, 3);
  const taken = await timed();
  expect(await time()).toBeGreaterThan(0.45);
  expect(await time()).toBeLessThan(2 * taken);
  expect(await time("SENS:AVER:COUN 10;STAT ON;MODE POIN")).toBeGreaterThan(4.5);

  await replay("SENS:AVER OFF;:SENS:SWE:TIME 1000;TIME?;TIME:AUTO? → +1.000000000000E+03;0");
  await replay("INIT;:SENS:SWE:MODE? → SING\nABOR;:SYST:RF? → OFF\nSENS:SWE:TIME 1.5");
  expect(await query("INIT;:SYST:LOC;*OPC?;:SYST:ERR?")).toMatch(/^1;-200,.*stopped before the end/);
  expect(await timed()).toBeGreaterThan(1.5);
  expect(await time("SENS:SWE:TIME:AUTO ON")).toBeLessThan(2 * taken);
});
