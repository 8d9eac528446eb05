// A tone to tune by ear: its pitch rises with the return loss, and a fifth above joins it while the reading is on target.
import { useEffect, useRef } from "react";

/** 220 Hz at 0 dB, and an octave higher for every 12 dB, up to 48 dB. */
const PITCH = { hertz: 220, dbPerOctave: 12, mostDb: 48 };
const VOLUME = 0.08;
/** The time constant of every change, which keeps it from clicking. */
const GLIDE_SECONDS = 0.008;

interface Sound {
  returnLossDb: number;
  onTarget: boolean;
}

class Tone {
  private readonly context = new AudioContext({ latencyHint: "interactive" });
  private readonly voices = [1, 1.5].map((ratio) => {
    const [oscillator, { context }] = [new OscillatorNode(this.context), this];
    const volume = new GainNode(context, { gain: 0 });
    oscillator.connect(volume).connect(context.destination);
    oscillator.start();
    return { ratio, pitch: oscillator.frequency, gain: volume.gain };
  });

  play(sound: Sound | undefined): void {
    const glide = (parameter: AudioParam, to: number): AudioParam =>
      parameter.setTargetAtTime(to, this.context.currentTime, GLIDE_SECONDS);
    this.voices.forEach(({ ratio, pitch, gain }, voice) => {
      glide(gain, sound && (voice === 0 || sound.onTarget) ? VOLUME : 0);
      if (!sound) return;
      const db = Math.max(0, Math.min(PITCH.mostDb, sound.returnLossDb));
      glide(pitch, ratio * PITCH.hertz * 2 ** (db / PITCH.dbPerOctave));
    });
  }

  close(): void {
    void this.context.close();
  }
}

/** Silent when `sound` is undefined, and while the window is hidden. */
export function useTone(on: boolean, sound: Sound | undefined): void {
  const tone = useRef<Tone>(undefined);
  useEffect(() => {
    if (!on) return;
    const own = (tone.current = new Tone());
    const hush = (): void => own.play(undefined);
    document.addEventListener("visibilitychange", hush);
    return () => {
      document.removeEventListener("visibilitychange", hush);
      tone.current = undefined;
      own.close();
    };
  }, [on]);
  useEffect(() => tone.current?.play(document.hidden ? undefined : sound));
}
