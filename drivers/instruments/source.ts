import type { Source } from "../roles.ts";
import type { MessageSession } from "./message-session.ts";
import type { MessageLink } from "./driver.ts";

/** Each method resolves once the instrument has confirmed the change. */
export interface SourceCommands {
  /** Leaves the source in CW mode. */
  setUp(io: MessageSession): Promise<void>;
  frequency(io: MessageSession, hertz: number): Promise<void>;
  power(io: MessageSession, dbm: number): Promise<void>;
  on(io: MessageSession): Promise<void>;
  /** Must work from any state. */
  off(io: MessageSession): Promise<void>;
  isOn?(io: MessageSession): Promise<boolean>;
  /** The instrument cannot be asked whether RF really is off. */
  unconfirmed?: boolean;
}

/** A source that remembers its frequency, power and RF state, and restores them after a fault. */
export function sourceOn(link: MessageLink, settleSeconds: number, commands: SourceCommands): Source {
  const wanted: { hertz?: number; dbm?: number; on: boolean } = { on: false };
  const settle = (): Promise<void> => link.clock.sleep(settleSeconds);

  link.onSetUp(async (io) => {
    await commands.off(io);
    await commands.setUp(io);
    // A preset may switch RF on.
    await commands.off(io);
    if (wanted.dbm !== undefined) await commands.power(io, wanted.dbm);
    if (wanted.hertz !== undefined) await commands.frequency(io, wanted.hertz);
    if (!wanted.on) return;
    await commands.on(io);
    await settle();
  });

  const { isOn } = commands;
  return {
    unconfirmed: commands.unconfirmed,
    isOn: isOn && (() => link.safetyExchange(isOn)),
    async setFrequency(hertz) {
      await link.exchange((io) => commands.frequency(io, hertz));
      wanted.hertz = hertz;
      await settle();
    },
    async setPower(dbm) {
      await link.exchange((io) => commands.power(io, dbm));
      wanted.dbm = dbm;
      await settle();
    },
    async setOutput(on) {
      wanted.on = false;
      await (on ? link.exchange(commands.on) : link.safetyExchange(commands.off));
      wanted.on = on;
      await settle();
    },
  };
}
