import { type ReactElement, useEffect, useRef, useState } from "react";
import type { ProjectList } from "../../station/features/projects/requests.ts";
import { attempt, call, useStation } from "../link/connection.ts";
import { notify } from "../link/notices.ts";
import { runCommand } from "../shell/shortcuts.tsx";
import { Menu, MenuItem, MenuSeparator } from "../ui/Menu.tsx";
import "./project.css";
import { SweepsDialog } from "./SweepsDialog.tsx";

export function ProjectMenu(): ReactElement {
  const name = useStation(({ project }) => project.settings.name);
  const folder = useStation(({ project }) => project.folder);
  const problems = useStation(({ project }) => project.problems.join("\n"));
  const [list, setList] = useState<ProjectList>();
  const [dialog, setDialog] = useState<"sweeps">();
  const button = useRef<HTMLButtonElement>(null);
  const close = (): void => setDialog(undefined);
  const refresh = (): void => attempt(async () => setList(await call("project.list")));

  useEffect(refresh, [folder]);
  // The menu item that opened a dialog is gone by the time it closes, so the keyboard goes back to the menu's button.
  useEffect(() => {
    const opener = button.current;
    return dialog && (() => opener?.focus());
  }, [dialog]);
  useEffect(() => {
    for (const problem of problems.split("\n").filter(Boolean)) notify("warning", problem);
  }, [problems]);

  const recent = list?.recent.filter((entry) => entry.folder !== folder) ?? [];

  return (
    <>
      <Menu
        ref={button}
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
        <MenuItem onSelect={() => setDialog("sweeps")}>Sweeps…</MenuItem>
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
      {dialog === "sweeps" && <SweepsDialog key={folder} onClose={close} />}
    </>
  );
}

/** The end of a path, which tells two projects of one name apart. */
function lastParts(folder: string): string {
  return folder.replace(/^.+((?:[\\/][^\\/]+){2})$/, "…$1");
}
