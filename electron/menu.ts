import { type BrowserWindow, Menu, type MenuItemConstructorOptions as Item } from "electron";
import { commandsOf, MENUS } from "../station/api.ts";
import { CHANNELS } from "./channels.ts";

const SEPARATOR: Item = { type: "separator" };

/** Replaces Electron's own menu, whose Reload and developer tools have no place on an instrument. */
export function installMenu(window: BrowserWindow): void {
  const [file, edit, sweep, view, help] = MENUS.map((menu) =>
    commandsOf(menu).flatMap(({ name, label, keys, apart }): Item[] => {
      // On macOS the menu outlives the window.
      const click = (): void => void (window.isDestroyed() || window.webContents.send(CHANNELS.command, name));
      return [...(apart ? [SEPARATOR] : []), { id: name, label, accelerator: keys, click }];
    }),
  );
  const mac = process.platform === "darwin";
  const zoom: Item[] = [{ role: "zoomIn" }, { role: "zoomOut" }, { role: "resetZoom" }, { role: "togglefullscreen" }];
  const template: (Item | false)[] = [
    mac && { role: "appMenu" },
    { label: "&File", submenu: [...file, SEPARATOR, { role: mac ? "close" : "quit" }] },
    // Without these roles, macOS has no copy and paste in a text field.
    {
      label: "&Edit",
      submenu: [...edit, SEPARATOR, { role: "cut" }, { role: "copy" }, { role: "paste" }, { role: "selectAll" }],
    },
    { label: "&Sweep", submenu: sweep },
    { label: "&View", submenu: [...view, SEPARATOR, ...zoom] },
    mac && { role: "windowMenu" },
    { role: "help", label: "&Help", submenu: mac ? help : [...help, { role: "about" }] },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template.filter((item) => item !== false)));
}
