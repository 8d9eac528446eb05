export interface NoticeEvent {
  type: "notice";
  level: "info" | "warning" | "error";
  message: string;
}

export type Event<State, Other> = { type: "state"; patch: Partial<State> } | NoticeEvent | Other;

/** Replaces one slice of the state. */
export type Publish<Slice> = (slice: Slice) => void;

/** Keeps the state, and tells every window of each change. */
export class Events<State, Other = never> {
  readonly state = {} as State;
  private readonly listeners = new Set<(event: Event<State, Other>) => void>();

  subscribe(listener: (event: Event<State, Other>) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  readonly emit = (event: Event<State, Other>): void => {
    for (const listener of this.listeners) listener(event);
  };

  readonly warn = (message: string): void => this.emit({ type: "notice", level: "warning", message });

  publisher<Key extends keyof State>(key: Key): Publish<State[Key]> {
    return (slice) => {
      this.state[key] = slice;
      this.emit({ type: "state", patch: { [key]: slice } as unknown as Partial<State> });
    };
  }
}
