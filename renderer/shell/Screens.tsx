import type { ReactElement } from "react";
import type { CommandName } from "../../core/menus.ts";
import type { StationState } from "../../station/api.ts";
import { shortcutOf } from "../hosts/host.ts";
import { useStation } from "../link/connection.ts";
import { Menu, MenuItem } from "../ui/Menu.tsx";
import { SCREEN_NAMES, type ScreenName, showScreen, useScreen } from "./navigation.ts";

interface Entry {
  command: CommandName;
  /** A screen that only some jobs need: what it is for, and whether the project has anything on it. */
  optional?: { purpose: string; used: (state: StationState) => boolean };
}

const ENTRIES: Record<ScreenName, Entry> = {
  Measure: { command: "screen.measure" },
  Characterize: { command: "screen.characterize" },
  Instruments: { command: "screen.instruments" },
  Diagnose: { command: "screen.diagnose" },
  Studies: {
    command: "screen.studies",
    optional: {
      purpose: "Predict a bench's accuracy",
      used: ({ project, kept }) => Boolean(kept.study ?? project.settings.studies.prediction.sheet),
    },
  },
  Material: {
    command: "screen.material",
    optional: {
      purpose: "Find permittivity or thickness",
      used: ({ project }) => project.settings.material.layers.length > 0,
    },
  },
  "Slotted line": {
    command: "screen.slottedLine",
    optional: {
      purpose: "Find Γ from probe readings",
      used: ({ project: { settings } }) => Boolean(settings.slottedLine.load || settings.slottedLine.short),
    },
  },
  Compare: {
    command: "screen.compare",
    optional: {
      purpose: "Check against another VNA",
      used: ({ kept }) => Boolean(kept.comparison?.value.devices.length ?? kept.reference),
    },
  },
  Scan: {
    command: "screen.scan",
    optional: { purpose: "Image a sample on a stage", used: ({ scans }) => scans.list.length > 0 },
  },
};

/** An optional screen is under More until it is open, or the project uses it. */
export function Screens(): ReactElement {
  const open = useScreen();
  const unused = useStation((state) =>
    SCREEN_NAMES.filter((name) => ENTRIES[name].optional?.used(state) === false).join(),
  ).split(",");
  const more = SCREEN_NAMES.filter((name) => name !== open && unused.includes(name));
  return (
    <nav aria-label="Screens">
      {SCREEN_NAMES.filter((name) => !more.includes(name)).map((name) => (
        <button
          key={name}
          type="button"
          className="tab"
          title={shortcutOf(ENTRIES[name].command)}
          aria-current={name === open ? "page" : undefined}
          onClick={() => showScreen(name)}
        >
          {name}
        </button>
      ))}
      {more.length > 0 && (
        <Menu kind="quiet" className="more" label="More" aria-label="More screens">
          {more.map((name) => (
            <MenuItem key={name} detail={ENTRIES[name].optional?.purpose} onSelect={() => showScreen(name)}>
              {name}
            </MenuItem>
          ))}
        </Menu>
      )}
    </nav>
  );
}
