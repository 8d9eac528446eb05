import fc from "fast-check";
import { expect, test } from "vitest";
import { quote, textIn } from "./data.ts";
import { Interpreter, numeric } from "./interpreter.ts";

function instrument() {
  const scpi = new Interpreter("Maker,Model,0,1");
  for (const end of ["STARt", "STOP"])
    scpi.setting(`SENSe#:FREQuency:${end}`, numeric({ min: 1, max: 1e12, preset: 5, unit: "HZ" }), 5);
  scpi.flag("OUTPut[:STATe]", false);
  scpi.setting("TITLe", { parse: textIn, print: quote }, "");
  return async (message) => (await scpi.execute(message))?.toString("latin1").trimEnd();
}

test("takes long and short forms, any case, suffixes, units and relative paths", async () => {
  const ask = instrument();
  await ask("sense1:Frequency:star 8.2 GHz;*WAI;STOP 12400mhz;:outp:stat on");
  expect((await ask("SENS:FREQ:STAR?;STOP?;STOP? MAX;:OUTP?")).split(";").map(Number)).toEqual([
    8.2e9, 12.4e9, 1e12, 1,
  ]);
  expect(await ask("TITL 'a;b, ''c'' \"d\"';TITL?;SYST:ERR?")).toBe(`"a;b, 'c' ""d""";+0,"No error"`);
});

test.for([
  ["SENS:FREQU:STAR 1", -113],
  ["SENS:FREQ:STAR 1;OUTP ON", -113],
  ["SENS:FREQ:STAR", -109],
  ["SENS:FREQ:STAR 1,2", -108],
  ["*IDN? 1", -108],
  ["SENS:FREQ:STAR fast", -104],
  ["SENS:FREQ:STAR 1 dBm", -131],
  ["SENS:FREQ:STAR 1e999", -222],
  ["OUTP maybe", -224],
  ["TITL 'open", -151],
  ["SENS::FREQ", -102],
])("%s is error %i, and ends its message", async ([message, code]) => {
  const ask = instrument();
  expect(await ask(`${message};*IDN?`)).toBeUndefined();
  expect(await ask("SYST:ERR?;*ESR?")).toMatch(new RegExp(`^${code},".*";${code < -200 ? 16 : 32}$`));
});

test("keeps IEEE 488.2's registers, and a queue that overflows at its end", async () => {
  const ask = instrument();
  await ask("*ESE 33;*SRE 32;*OPC");
  expect(await ask("*STB?;*ESE?;*SRE?;*ESR?;*ESR?;*STB?;*TST?")).toBe("96;33;32;1;0;0;0");
  for (let i = 0; i < 25; i++) await ask("BOGUS");
  expect(await ask("*STB?;SYST:ERR:COUN?")).toBe("100;20");
  expect(await ask(Array(20).fill(":SYST:ERR?").join(";"))).toMatch(/^-113.*-350,"Queue overflow"$/);
});

test("no message breaks it", async () => {
  const ask = instrument();
  const piece = fc.oneof(
    fc.constantFrom("SENS", "FREQ", "STAR", "TITL", "*IDN", ":", ";", "?", " ", "'", ",", "1e9", "constructor"),
    fc.string({ unit: "binary", maxLength: 3 }),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(piece), async (pieces) => {
      expect((await ask(pieces.join(""))) ?? "").toMatch(/^[ -~]*$/);
    }),
  );
});

test("the replies to one message are bounded", async () => {
  const scpi = new Interpreter("Maker,Model,0,1");
  const block = Buffer.alloc(2 ** 24);
  scpi.on("DATA?", () => block);
  expect((await scpi.execute("DATA?;".repeat(10_000))).length).toBe(4 * (block.length + 1));
  expect(String(await scpi.execute("SYST:ERR?"))).toMatch(/^-225,.*too long/);
});
