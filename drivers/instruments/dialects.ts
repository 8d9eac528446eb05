// How makers' instruments differ from plain SCPI. In a command, {n} is an output's number and {value} a value. An empty
// command is not sent.

export const PLAIN_SCPI = {
  /** In seconds: waited after a command, and between a query and its reply. */
  pauses: undefined as { command: number; query: number } | undefined,
  /** If empty, the reply to the error query shows that a command has finished. */
  completion: "*OPC?",
  /** If empty, the error queue is cleared by reading it out. */
  clear: "*CLS",
  /** If empty, only reading a setting back shows that it was accepted. */
  errors: "SYST:ERR?",
  reset: "*RST",
  /** The bit of STAT:OPER:COND? that is set during an overlapped measurement, which continues after INIT returns. */
  busyBit: undefined as number | undefined,
  /** Sent after a reset. */
  setUp: [] as string[],

  continuousWave: "FREQ:MODE CW",
  level: "POW",
  pulse: ["PULM:SOUR EXT", "PULM:STAT ON"],

  chooseOutput: "INST:NSEL {n}",
  volts: "VOLT {value}",
  amps: "CURR {value}",
  outputOn: "OUTP ON",
  measureVolts: "MEAS:VOLT?",
  /** The outputs' names, where one switch serves them all. */
  switchedTogether: [] as string[],

  /** The meter's integration times, in power-line cycles. If empty, the meter rounds a request up by itself. */
  cycles: [] as number[],
  watts: "UNIT:POW W",

  referenceLevel: "DISP:WIND:TRAC:Y:RLEV",
  bandwidth: "BAND:RES",
  peakSearch: "CALC:MARK:MAX",
  trace: "TRAC:DATA? TRACE1",
  /** The number of points in a trace, for an analyzer that cannot be asked. */
  points: undefined as number | undefined,
};

export type Dialect = typeof PLAIN_SCPI;

/** The pauses that a slow supply needs. Every supply is identified at this pace, since its model is not yet known. */
export const SLOW_PAUSES = { command: 0.02, query: 0.1 };

/** Each row whose pattern fits the answer to *IDN? applies, in order. Their sources are in docs/instruments.md. */
const DIALECTS: [RegExp, Partial<Dialect>][] = [
  [
    /,\s*DSG8/i,
    {
      completion: "",
      clear: "",
      errors: "",
      reset: "SYST:PRES",
      continuousWave: "SWE:STAT OFF",
      level: "LEV",
      pulse: [...PLAIN_SCPI.pulse, "MOD:STAT ON"],
    },
  ],
  [/,\s*E3631A/i, { switchedTogether: ["P6V", "P25V", "N25V"] }],
  [
    /,\s*SPD\d/i,
    {
      pauses: SLOW_PAUSES,
      completion: "",
      clear: "",
      chooseOutput: "",
      volts: "CH{n}:VOLT {value}",
      amps: "CH{n}:CURR {value}",
      outputOn: "OUTP CH{n},ON",
      measureVolts: "MEAS:VOLT? CH{n}",
    },
  ],
  [/,\s*DM30[56]8/i, { setUp: ["CMDSET AGILENT"] }],
  [/,\s*DM858/i, { cycles: [0.4, 5, 20] }],
  [/,\s*SDM30[45]5/i, { cycles: [0.3, 1, 10] }],
  [/,\s*SDM3065/i, { cycles: [0.005, 0.05, 0.5, 1, 10, 100] }],
  // A moving average would mix the previous state into this reading.
  [/,\s*NR[PX]/i, { setUp: ['SENS:FUNC "POW:AVG"', "SENS:AVER:TCON REP"] }],
  [/,\s*NRP-Z/i, { completion: "", busyBit: 4, watts: "" }],
  [/,\s*DSA[78]/i, { busyBit: 3, referenceLevel: "DISP:WIN:TRAC:Y:SCAL:RLEV", peakSearch: "CALC:MARK1:MAX:MAX" }],
  [/,\s*DSA7/i, { points: 601 }],
  [/,\s*(SSA3|SVA1)/i, { bandwidth: "BWID", trace: "TRAC? 1", points: 751 }],
];

export function dialectOf(identity: string): Dialect {
  return DIALECTS.reduce(
    (dialect, [pattern, differences]) => (pattern.test(identity) ? { ...dialect, ...differences } : dialect),
    PLAIN_SCPI,
  );
}
