// The multiplier or mixer between an instrument and the bench, and the limits from their data sheets.
import type { ReactElement } from "react";
import { describeTuning, mappedParts, type TunedPart } from "../../core/network/frequency-map.ts";
import type { ProjectSettings } from "../../station/api.ts";
import { call, useStation } from "../link/connection.ts";
import { Checkbox, FrequencyField, NumberField, OptionalFrequencyField, OptionalNumberField } from "../ui/fields.tsx";
import { Callout } from "../ui/status.tsx";

type Maps = ProjectSettings["bench"]["maps"];

const DIRECT = { factor: 1, offsetHz: 0 };
/** A starting value, to be replaced from the mixer's data sheet. */
const USUAL_MIXER = { factor: 1, offsetHz: 100e6 };

export function Frequencies({ part }: { part: TunedPart }): ReactElement {
  const { bench, sweep, instruments } = useStation(({ project }) => project.settings);
  const [{ maps }, ratings = {}] = [bench, instruments.ratings[part]];
  const map: NonNullable<Maps["oscillator"]> = maps[part] ?? DIRECT;
  const setMaps = (change: Maps): Promise<void> => call("instruments.setMaps", { ...maps, ...change });
  const setMap = (change: Partial<typeof map>): Promise<void> => {
    const changed = { ...map, ...change };
    const isDirect = part !== "oscillator" && changed.factor === 1 && changed.offsetHz === 0;
    return setMaps({ [part]: isDirect ? undefined : changed });
  };
  const rating = (name: keyof typeof ratings) => ({
    value: ratings[name] ?? null,
    onCommit: (value: number | null) =>
      call("instruments.setRatings", { part, ratings: { ...ratings, [name]: value ?? undefined } }),
  });
  const isMapped = mappedParts(maps).includes(part);
  const driven = part === "oscillator" ? "mixer" : part === "source" && map.factor > 1 ? "multiplier" : undefined;

  return (
    <details open={isMapped || undefined}>
      <summary>
        Frequencies:{" "}
        {isMapped
          ? `${describeTuning(maps, part, sweep)} at the instrument`
          : `${part === "source" ? "multiplier, " : ""}mixer and limits`}
      </summary>
      <div className="stack">
        <div className="form">
          {part !== "detector" && (
            <NumberField
              whole
              label={part === "source" ? "Multiplier" : "Mixer's harmonic"}
              hint={part === "source" ? "The factor of a multiplier behind the source; 1 for none" : undefined}
              value={map.factor}
              onCommit={(factor) => setMap({ factor })}
            />
          )}
          {part === "oscillator" ? (
            <>
              <FrequencyField
                label="IF"
                hint="The detector is tuned to this"
                value={Math.abs(map.offsetHz)}
                onCommit={(hertz) => setMap({ offsetHz: hertz * Math.sign(map.offsetHz) })}
              />
              <OptionalNumberField
                label="Drive (dBm)"
                placeholder="See data sheet"
                value={map.driveDbm ?? null}
                onCommit={(dbm) => setMap({ driveDbm: dbm ?? undefined })}
              />
            </>
          ) : (
            !(part === "detector" && maps.oscillator) && (
              <OptionalFrequencyField
                label="Mixer's fixed LO"
                hint={`For a mixer between the ${part} and the bench. The ${part} is tuned to the difference between this and the measuring frequency`}
                placeholder="None"
                value={map.offsetHz || null}
                onCommit={(hertz) => setMap({ offsetHz: hertz ?? 0 })}
              />
            )
          )}
          {part !== "detector" && (
            <OptionalNumberField
              label="Highest drive (dBm)"
              hint="Nothing above this is ever sent, by any step or command"
              placeholder={driven ? "See data sheet" : "None"}
              {...rating("ceilingDbm")}
            />
          )}
          <OptionalFrequencyField
            label="Lowest frequency"
            hint="The instrument is never set beyond this"
            placeholder="No extra limit"
            {...rating("lowestHz")}
          />
          <OptionalFrequencyField
            label="Highest frequency"
            hint="The instrument is never set beyond this"
            placeholder="No extra limit"
            {...rating("highestHz")}
          />
        </div>
        {part === "oscillator" && (
          <Checkbox
            label="Its harmonic lies above the signal"
            value={map.offsetHz < 0}
            onCommit={() => setMap({ offsetHz: -map.offsetHz })}
          />
        )}
        {part === "detector" && (
          <Checkbox
            label="Behind a mixer whose local oscillator follows the sweep"
            value={maps.oscillator !== undefined}
            onCommit={(on) => setMaps({ oscillator: on ? USUAL_MIXER : undefined })}
          />
        )}
        {driven && ratings.ceilingDbm === undefined && (
          <Callout tone="warning">
            RF stays off until you type in the highest drive from the {driven}&apos;s data sheet.
          </Callout>
        )}
      </div>
    </details>
  );
}
