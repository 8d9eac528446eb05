// One set of values, as each maker's program and each kind of script would save it.

const lines = (rows) => `${rows.flat().join("\n")}\n`;
const magnitude = ({ re, im }) => Math.hypot(re, im);
const db = (value) => 20 * Math.log10(magnitude(value));
const degrees = ({ re, im }) => (Math.atan2(im, re) * 180) / Math.PI;

/** Each takes points as `{ hertz, re, im }`. */
export const TRACE_FORMS = {
  "CITIfile with a list": (points) =>
    lines([
      ["CITIFILE A.01.01", "NAME CH1_DATA", `VAR Freq MAG ${points.length}`, "DATA S[1,1] MAGANGLE", "VAR_LIST_BEGIN"],
      points.map(({ hertz }) => hertz),
      ["VAR_LIST_END", "BEGIN"],
      points.map((point) => `${magnitude(point)},${degrees(point)}`),
      "END",
    ]),
  "MDIF with options": (points) =>
    lines([
      ["VAR temperature = 23", "BEGIN ACDATA", "# MHz S DB R 50", "% F N11X N11Y"],
      points.map((point) => `${point.hertz / 1e6} ${db(point)} ${degrees(point)}`),
      "END",
    ]),
  "MDIF with types": (points) =>
    lines([
      ["BEGIN Sweep1", "% freq(real) S[1,1](complex) PortZ[1](complex)"],
      points.map(({ hertz, re, im }) => `${hertz} ${re} ${im} 50 0`),
      "END",
    ]),
  Keysight: (points) =>
    lines([
      ["!CSV A.01.01", "!Source: Standard", "", "BEGIN CH1_DATA", "Freq(Hz),S11(REAL),S11(IMAG)"],
      points.map(({ hertz, re, im }) => `${hertz},${re},${im}`),
      "END",
    ]),
  "Rohde & Schwarz": (points) =>
    lines([
      ["# Version 1.00", "#", "freq[Hz];db:Trc1_S11;ang:Trc1_S11;"],
      points.map((point) => `${point.hertz};${db(point)};${degrees(point)};`),
    ]),
  Anritsu: (points) =>
    lines([
      ["!MS46122B", "!PARAMETER:,S11", "PNT,FREQ1.GHZ,LOGMAG1,PHASE1.DEG"],
      points.map((point, i) => `${i + 1},${point.hertz / 1e9},${db(point)},${degrees(point)}`),
    ]),
  Ansys: (points) =>
    lines([
      '"Freq [GHz]","mag(S(1,1)) []","ang_rad(S(1,1)) [rad]"',
      points.map((point) => `${point.hertz / 1e9},${magnitude(point)},${Math.atan2(point.im, point.re)}`),
    ]),
  LibreVNA: (points) =>
    lines(["Frequency,S11_Real,S11_Imaginary", points.map(({ hertz, re, im }) => `${hertz},${re},${im}`)]),
  METAS: (points) =>
    lines([
      "%Frequency (Hz)\tS1,1 Mag \tS1,1 u(Mag) \tS1,1 Phase (°)\tS1,1 u(Phase) (°)",
      points.map((point) => [point.hertz, magnitude(point), 0.002, degrees(point), 0.5].join("\t")),
    ]),
  sdatcv: (points) =>
    lines([
      [
        "SDATCV",
        "Ports",
        "1\t",
        "Zr[1]re\tZr[1]im",
        "50.0\t0.0",
        "Freq\tS[1,1]re\tS[1,1]im\tCV[1,1]\tCV[2,1]\tCV[2,2]",
      ],
      points.map(({ hertz, re, im }) => [hertz, re, im, 4e-6, 1e-6, 4e-6].join("\t")),
    ]),
  "FieldFox in two blocks": (points) =>
    lines([
      ["! FILETYPE CSV", "! VERSION 1.0,1", "! DATA Freq,S11", "! FREQ UNIT Hz", "! DATA UNIT dB", "BEGIN"],
      points.map((point) => `${point.hertz},${db(point)}`),
      ["END", "! DATA Freq,S11", "! FREQ UNIT Hz", "! DATA UNIT Degrees", "BEGIN"],
      points.map((point) => `${point.hertz},${degrees(point)}`),
      "END",
    ]),
  "FieldFox on a Smith chart": (points) =>
    lines([
      ["! FILETYPE CSV", "! IF_BW, 10000", "! DATA Freq,S11", "! FREQ UNIT Hz"],
      ["! XDATA UNIT Real", "! YDATA UNIT Imaginary", "BEGIN"],
      points.map(({ hertz, re, im }) => `${hertz},${re},${im}`),
      "END",
    ]),
  "Keysight in two blocks": (points) =>
    lines([
      ["BEGIN CH1_DATA", "Freq(Hz),S11(DEG)"],
      points.map((point) => `${point.hertz},${degrees(point)}`),
      ["END", "", "BEGIN CH2_DATA", "Freq(Hz),S11(DB)"],
      points.map((point) => `${point.hertz},${db(point)}`),
      "END",
    ]),
  "a phase with no name": (points) =>
    lines(["Freq (Hz),S11 (dB),Phase (deg)", points.map((point) => `${point.hertz},${db(point)},${degrees(point)}`)]),
  "Touchstone between BEGIN and END": (points) =>
    lines([
      ["BEGIN", "#41234!An analyzer", "# Hz S RI R 50"],
      points.map(({ hertz, re, im }) => `${hertz}\t${re}\t${im}`),
      ["", "END"],
    ]),
  "a two-port with S11 alone": (points) =>
    lines(["# Hz S RI R 50", points.map(({ hertz, re, im }) => `${hertz} ${re} ${im} 0 0 0 0 0 0`)]),
  "Touchstone with a complex R": (points) =>
    lines(["# Hz S RI R (50+0j)", points.map(({ hertz, re, im }) => `${hertz} ${re} ${im}`)]),
};

/**
 * A Rigol file gives only a start and a stop, so the points must be evenly spaced. It lists them in alphabetical order.
 */
export const rigolTrace = (points, mode = "S11") =>
  lines([
    ["[General]", `MeasMode=${mode}`, "", "[MemoryTrace]", "1\\ampy=1", "1\\ampz=1", "size=1", "", "[Trace]"],
    points.flatMap(({ re, im }, i) => [`${i + 1}\\ampy=${re}`, `${i + 1}\\ampz=${im}`]).sort(),
    [`size=${points.length}`, "", "[VNAGloble]", `m_f64StartFreq=${points[0].hertz}`],
    `m_f64StopFreq=${points.at(-1).hertz}`,
  ]);

/** Each takes the frequencies in GHz, and millivolts by `[point][state]`. */
export const READINGS_FORMS = {
  "one reading a row": (gigahertz, rows) =>
    lines([
      "Time (s),Frequency (GHz),State,Reading (mV)",
      rows.flatMap((row, i) => row.map((mv, state) => `${i}.5,${gigahertz[i]},${state + 1},${mv}`)),
    ]),
  "one reading a row, by bias": (gigahertz, rows) =>
    lines([
      "Bias (V),Freq (GHz),Detector (mV)",
      rows[0].flatMap((_, state) => rows.map((row, i) => `${state * 0.5 - 1},${gigahertz[i]},${row[state]}`)),
    ]),
  transposed: (gigahertz, rows) =>
    lines([
      ["State", ...gigahertz.map((each) => `${each} GHz`)].join(),
      rows[0].map((_, state) => [`State ${state + 1} (mV)`, ...rows.map((row) => row[state])].join()),
    ]),
  "headed by bias": (gigahertz, rows) =>
    lines([
      ["Frequency (GHz)", ...rows[0].map((_, state) => `${state - 2} V [mV]`)].join(),
      rows.map((row, i) => [gigahertz[i], ...row].join()),
    ]),
  "apart by spaces": (gigahertz, rows) =>
    lines([
      ["# freq_GHz", ...rows[0].map((_, state) => `state${state + 1}_mV`)].join("  "),
      rows.map((row, i) => `  ${[gigahertz[i], ...row].join("   ")}`),
    ]),
  "with units in the cells": (gigahertz, rows) =>
    lines([
      ["Frequency", ...rows[0].map((_, state) => `State ${state + 1}`)].join(),
      rows.map((row, i) => [`${gigahertz[i]} GHz`, ...row.map((mv) => `${mv} mV`)].join()),
    ]),
  "resumed, with a footer": (gigahertz, rows) => {
    const heading = ["RBW (kHz)", "Frequency (GHz)", ...rows[0].map((_, state) => `State ${state + 1} (mV)`)].join();
    const [first, ...others] = rows.map((row, i) => [30, gigahertz[i], ...row].join());
    return lines([heading, first, heading, others, "Run complete"]);
  },
  LabVIEW: (gigahertz, rows) => {
    const each = (cell) => rows[0].map((_, state) => cell(state)).join("\t");
    return lines([
      ["LabVIEW Measurement\t", "Writer_Version\t2", "Separator\tTab", "X_Columns\tNo", "***End_of_Header***\t", "\t"],
      [`Channels\t${rows[0].length + 1}`, `Y_Unit_Label\tGHz\t${each(() => "mV")}`, "***End_of_Header***"],
      `X_Value\tFrequency\t${each((state) => `State ${state + 1}`)}\tComment`,
      rows.map((row, i) => ["", gigahertz[i], ...row].join("\t")),
    ]);
  },
  "LabVIEW against frequency": (gigahertz, rows) => {
    const each = (cell) => rows[0].map((_, state) => cell(state)).join("\t");
    return lines([
      ["LabVIEW Measurement\t", "X_Columns\tOne", "***End_of_Header***\t", "\t", `Y_Unit_Label\t${each(() => "mV")}`],
      [`X_Dimension\t${each(() => "Frequency")}`, `X_Unit_Label\t${each(() => "GHz")}`, "***End_of_Header***"],
      `X_Value\t${each((state) => `State ${state + 1}`)}\tComment`,
      rows.map((row, i) => [gigahertz[i], ...row].join("\t")),
    ]);
  },
};

/** The ways in which Windows programs and spreadsheets turn a text into bytes. */
export const SAVES = {
  plain: (text) => Buffer.from(text),
  "CR LF with a mark": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "UTF-16": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "no last line end": (text) => Buffer.from(text.trimEnd()),
  "empty lines below": (text) => Buffer.from(`${text}\n\n`),
};
