import type { ReactElement } from "react";
import { useAnswer } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { runCommand } from "../shell/shortcuts.tsx";
import { Menu, MenuItem, MenuSeparator } from "../ui/Menu.tsx";
import "./project.css";

export function ProjectMenu(): ReactElement {
  const name = useStation(({ project }) => project.settings.name);
  const folder = useStation(({ project }) => project.folder);
  const { value: list, refresh } = useAnswer(() => call("project.list"), [folder]);
  const recent = list?.recent.filter((entry) => entry.folder !== folder) ?? [];

  return (
    <Menu
      kind="quiet"
      className="project-button"
      aria-label={`Project: ${name}`}
      title={folder ? `${name}\nSaved as you work, in ${folder}` : "This project is not saved; use Save As"}
      label={<span className="ellipsis">{name}</span>}
      onFocus={refresh}
      onPointerEnter={refresh}
    >
      <MenuItem onSelect={() => runCommand("project.new")}>New…</MenuItem>
      <MenuItem onSelect={() => runCommand("project.open")}>Open…</MenuItem>
      <MenuItem onSelect={() => runCommand("project.saveAs")}>Save As…</MenuItem>
      <MenuSeparator />
      <MenuItem onSelect={() => runCommand("project.sweeps")}>Sweeps…</MenuItem>
      <MenuItem onSelect={() => runCommand("files.open")}>Data files…</MenuItem>
      {recent.length > 0 && (
        <>
          <MenuSeparator />
          <div role="group" aria-label="Recent" className="recent-projects">
            <div className="muted" aria-hidden>
              Recent
            </div>
            {recent.map((entry) => (
              <MenuItem
                key={entry.folder}
                detail={lastParts(entry.folder)}
                onSelect={() => call("project.open", entry.folder)}
              >
                {entry.name}
              </MenuItem>
            ))}
          </div>
        </>
      )}
    </Menu>
  );
}

/** The end of a path, to distinguish two projects of the same name. */
function lastParts(folder: string): string {
  return folder.replace(/^.+((?:[\\/][^\\/]+){2})$/, "…$1");
}
