// Whether the last whole sweep fitted the characterization: as a light in the bar, and in full on the Diagnose screen.
import "./diagnose.css";
import { type ReactElement, useEffect, useRef } from "react";
import { create } from "zustand";
import { useStation } from "../link/connection.ts";
import { showScreen } from "../shell/navigation.ts";
import { Callout, Chip, FINDING_TONES } from "../ui/status.tsx";
import { sentence } from "../ui/text.ts";

/** How often the health indicator has been clicked, and whether it showed a problem at the last click. */
export const useAskedHealth = create(() => ({ count: 0, unwell: false }));

const useHealth = () => useStation(({ measure }) => measure.last?.health);

export function HealthLight(): ReactElement | undefined {
  const health = useHealth();
  const ask = (): void => {
    useAskedHealth.setState(({ count }) => ({ count: count + 1, unwell: health!.level !== "pass" }));
    showScreen("Diagnose");
  };
  return (
    health && (
      <button
        type="button"
        className="health-light"
        title={`${sentence(health.message)} Click to diagnose.`}
        onClick={ask}
      >
        <Chip tone={FINDING_TONES[health.level]}>{health.title}</Chip>
      </button>
    )
  );
}

export function LastSweep(): ReactElement | undefined {
  const health = useHealth();
  const asked = useAskedHealth(({ count }) => count);
  const place = useRef<HTMLDivElement>(null);
  useEffect(() => void (asked > 0 && place.current?.focus()), [asked]);
  return (
    health && (
      <div ref={place} role="status" aria-label="Last sweep" tabIndex={-1}>
        <Callout tone={FINDING_TONES[health.level]}>
          <p>
            <strong>Last sweep: {health.title.replace(/\??$/, (mark) => mark || ".")}</strong>{" "}
            {sentence(health.message)}
          </p>
        </Callout>
      </div>
    )
  );
}
