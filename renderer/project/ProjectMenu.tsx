import type { ReactElement } from "react";
import { useStation } from "../link/connection.ts";

export function ProjectMenu(): ReactElement {
  return <span className="ellipsis">{useStation(({ project }) => project.settings.name)}</span>;
}
