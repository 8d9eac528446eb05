import type { ReactElement } from "react";
import { SCREEN_NAMES } from "../../core/menus.ts";
import { shortcutOf } from "../hosts/host.ts";
import { useStation } from "../link/connection.ts";
import { SCREENS } from "../screens.ts";
import { Menu, MenuItem } from "../ui/Menu.tsx";
import { showScreen, useScreen } from "./navigation.ts";

/** An optional screen is under More until it is open, or the project uses it. */
export function Screens(): ReactElement {
  const open = useScreen();
  const unused = useStation((state) =>
    SCREEN_NAMES.filter((name) => SCREENS[name].optional?.used(state) === false).join(),
  ).split(",");
  const more = SCREEN_NAMES.filter((name) => name !== open && unused.includes(name));
  return (
    <nav aria-label="Screens">
      {SCREEN_NAMES.filter((name) => !more.includes(name)).map((name) => (
        <button
          key={name}
          type="button"
          className="tab"
          title={shortcutOf(`screen.${name}`)}
          aria-current={name === open ? "page" : undefined}
          onClick={() => showScreen(name)}
        >
          {name}
        </button>
      ))}
      {more.length > 0 && (
        <Menu kind="quiet" className="more" label="More" aria-label="More screens">
          {more.map((name) => (
            <MenuItem key={name} detail={SCREENS[name].optional?.purpose} onSelect={() => showScreen(name)}>
              {name}
            </MenuItem>
          ))}
        </Menu>
      )}
    </nav>
  );
}
