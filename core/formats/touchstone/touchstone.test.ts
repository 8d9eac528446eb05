import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { collector } from "../../../testing/forward.ts";
import { InputError } from "../../errors.ts";
import { complex } from "../../math/complex.ts";
import { seededRandom } from "../../math/random.ts";
import { linearGrid } from "../../network/grid.ts";
import { networkOf, parameterAt } from "../../network/network.ts";
import { decodeText } from "../text.ts";
import { readTouchstone } from "./read.ts";
import { writeTouchstone } from "./write.ts";

function read(text, name = "file.s1p") {
  const warn = collector();
  const network = readTouchstone(decodeText(Buffer.from(text)), name, warn);
  const S = (to, from, point = 0) =>
    Object.values(parameterAt(network, point, to, from)).map((part) => Number(part.toFixed(9)) + 0);
  return { ...network, S, warnings: warn.warnings.join("\n") };
}

const networks = fc
  .record({
    ports: fc.integer({ min: 1, max: 6 }),
    points: fc.integer({ min: 1, max: 4 }),
    seed: fc.nat(),
    even: fc.boolean(),
  })
  .map(({ ports, points, seed, even }) => {
    const { normal } = seededRandom(seed);
    const ohms = Array.from({ length: ports }, (_, port) => (even ? 75 : 50 + port));
    return networkOf(ports, linearGrid(1e6, 8.123456789e9, points), () => complex(normal(), normal()), ohms);
  });
const forms = fc.record({ version: fc.constantFrom("1.1", "2.1"), format: fc.constantFrom("RI", "MA", "DB") });

test("whatever is written reads back", () => {
  fc.assert(
    fc.property(networks, forms, fc.string({ unit: "binary" }), (network, form, comment) => {
      const text = writeTouchstone(network, { ...form, comments: [comment], remark: () => comment });
      expect(text).toMatch(/^[\n -~]*\n$/);
      const back = read(text, `file.s${network.ports}p`);
      expect([back.frequencies, back.referenceOhms]).toEqual([network.frequencies, network.referenceOhms]);
      back.s.forEach((value, i) => expect(value).toBeCloseTo(network.s[i], 9));
    }),
  );
});

test("zero is written as a finite number of dB, and NaN is never written", () => {
  const of = (value) => networkOf(1, Float64Array.of(1e9), () => complex(value));
  expect(read(writeTouchstone(of(0), { format: "DB" })).S(1, 1)).toEqual([0, 0]);
  expect(() => writeTouchstone(of(NaN))).toThrow(/1 GHz/);
});

test("numbers are read exactly as the language reads them", () => {
  fc.assert(
    fc.property(
      fc.double({ noNaN: true, min: -1e300, max: 1e300 }),
      fc.integer({ min: 1, max: 20 }),
      (value, digits) => {
        for (const text of [
          value.toPrecision(digits),
          value.toExponential(digits).toUpperCase(),
          Math.atan(value).toFixed(digits),
        ]) {
          expect(readTouchstone(`# RI\n1 ${text} 0`, "a.s1p", collector()).s[0]).toBe(Number(text));
        }
      },
    ),
  );
});

describe("reading", () => {
  test("a version 1 two-port runs 11, 21, 12, 22, and its noise rows are not points", () => {
    const { S, frequencies } = read(
      "#hz ri\n1 11 0 21 0 12 0 22 0\n2 0 0 0 0 0 0 0 0\n1 .5 .3 10 .2\n9 .5 .3 10 .2",
      "amp.S2P",
    );
    expect([S(2, 1), S(1, 2), [...frequencies]]).toEqual([
      [21, 0],
      [12, 0],
      [1, 2],
    ]);
  });

  test("version 2 takes its ports, order and references from its keywords", () => {
    const file =
      "[Version] 2.0\r# MHz S RI\r[Number of Ports] 2\r[Two-Port Data Order] 12_21\r[Number of Frequencies] 1\r[Reference]\r50\r25\r";
    const { S, referenceOhms } = read(
      `${file}[Begin Information]\r# 5\r[End Information]\r[Network Data]\r1 11 0 12 0\r21 0 22 0\r[End]\rjunk`,
    );
    expect([S(2, 1), S(1, 2), referenceOhms]).toEqual([
      [21, 0],
      [12, 0],
      [50, 25],
    ]);
  });

  test.each([
    ["Lower", "11 1 2 2 22 2 3 3 5 5 33 3"],
    ["Upper", "11 1 2 2 3 3 22 2 5 5 33 3"],
  ])("a %s triangle is mirrored without conjugating", (format, pairs) => {
    const { S } = read(
      `[Version] 2.1\n# RI\n[Number of Ports] 3\n[Number of Frequencies] 1\n[Matrix Format] ${format}\n[Network Data]\n1 ${pairs}`,
    );
    expect([S(1, 3), S(3, 1), S(2, 3), S(3, 2), S(2, 2)]).toEqual([
      [3, 3],
      [3, 3],
      [5, 5],
      [5, 5],
      [22, 2],
    ]);
  });

  test("Z and Y become S: normalized in version 1, in ohms and siemens in version 2", () => {
    const modern = (parameter, ports, data) =>
      read(`[Version] 2.0\n# ${parameter} RI R 50\n[Number of Ports] ${ports}\n[Network Data]\n1 ${data}`);
    expect([
      read("# Z RI R 75\n1 3 0").S(1, 1),
      read("# Y RI\n1 3 0").S(1, 1),
      modern("Z", 1, "150 0").S(1, 1),
    ]).toEqual([
      [0.5, 0],
      [-0.5, 0],
      [0.5, 0],
    ]);
    // 100 Ω in series between 50 Ω ports reflects a half and passes a half.
    const { S } = modern("Y", 2, ".01 0 -.01 0 -.01 0 .01 0");
    expect([S(1, 1), S(2, 1)]).toEqual([
      [0.5, 0],
      [0.5, 0],
    ]);
  });

  test.each([
    ["1 0.5 90", /no option line/],
    ["# GHz MA\n1,0 0,5 90", /decimal/],
    ["# GHz MA\n1 0.5 90\n1 0.5 90", /repeated/],
    ["# GHz MA\n2 0.1 0\n1 0.5 90", /rising order/],
    ["!Data is not renormalized\n#\n1 .5 90", /not renormalized/],
  ])("%j is read, with a warning", (text, warning) => {
    const { S, warnings } = read(text);
    expect(S(1, 1)).toEqual([0, 0.5]);
    expect(warnings).toMatch(warning);
  });

  test.each([
    ["a title above it", "Horn 3, 12 May\nOperator 2\n# MHz S MA R 50\n1000 0.5 90\n2000 0.25 0"],
    ["commas", "#,MHz,S,MA,R,50\n1000,0.5,90,,\n,,,\n2000, 0.25, 0"],
    ["semicolons and decimal commas", "#;MHz;S;MA;R;50,0\n1000,0;0,5;90;;\n2000;0,25;0"],
    ["quotes", '"! saved by a spreadsheet"\n"# MHz S MA R 50"\n"1000","0,5","90"\n"2000 0.25 0"'],
    ["tabs and lower case", "#\tmhz\ts\tma\n1000\t0.5\t90\t\t\n2000\t0.25\t0"],
  ])("a file with %s reads like a clean one", (_, text) => {
    const { S, frequencies, referenceOhms } = read(text);
    expect([[...frequencies], S(1, 1), S(1, 1, 1), referenceOhms]).toEqual([[1e9, 2e9], [0, 0.5], [0.25, 0], [50]]);
  });

  test.each([
    ["#\n1,0,0,5,90", /line 2: too many/],
    ["#\n1,,0.5,90\n2,0.5,,", /line 3: .*only 2 of its 3/],
    ["#\n1 0.5 90\n2 0.5", /line 3: .*only 2 of its 3/],
    ["#\n1 0.5\n2 0.5 90\n3 0.5 90 1", /line 2: .*only 2 of its 3/],
    ["#\n1 0.5 90 0.1 0", /line 2: too many/],
    ["#\n1 NaN 0", /line 2: "NaN" is not a number/],
    ["#\n1 0.2x 0", /line 2: "0.2x" is not a number/],
    ["#\n1 0 0\n3 0 0\n2 0 0", /line 4: .*out of order/],
    ["# GHz S XY", /line 1: "XY" is not an option/],
    ["# R -50", /line 1: .*positive/],
    ["# H\n1 0 0", /line 1: H-parameters/],
    ["[Version] 2.0\n#\n[Number of Ports] 1\n[Number of Frequencies] 2\n[Network Data]\n1 0 0", /line 4: .*says 2/],
    ["[Version] 2.0\n#\n[Number of Ports] 2\n[Mixed-Mode Order] D1,2 C1,2", /line 4: mixed-mode/],
    ["! only a comment", /no data/],
  ])("%j is refused", (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  test("a damaged file gives a clear error or finite values", () => {
    const damage = fc.array(
      fc.record({
        at: fc.nat(),
        cut: fc.nat(6),
        insert: fc.oneof(fc.constantFrom("\n", "!", "#", "[", "e999", "-", " ", "[End]", "Z"), fc.string()),
      }),
      { maxLength: 4 },
    );
    fc.assert(
      fc.property(networks, forms, damage, (network, form, edits) => {
        const text = edits.reduce(
          (now, { at, cut, insert }) => now.slice(0, at % now.length) + insert + now.slice((at % now.length) + cut),
          writeTouchstone(network, form),
        );
        let result;
        try {
          result = read(text, `file.s${network.ports}p`);
        } catch (error) {
          return error instanceof InputError;
        }
        expect(result.s).toHaveLength(2 * result.ports ** 2 * result.frequencies.length);
        expect([...result.s, ...result.frequencies].every(Number.isFinite)).toBe(true);
      }),
    );
  });
});
