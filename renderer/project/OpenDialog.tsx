import type { ReactElement } from "react";
import type { ProjectList } from "../../station/features/projects/requests.ts";
import { call, useStation } from "../link/connection.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { Empty } from "../ui/Panel.tsx";
import { useWork } from "../ui/work.tsx";

/** For a browser, which has no folder dialog. */
export function OpenDialog({ list, onClose }: { list: ProjectList; onClose: () => void }): ReactElement {
  const present = useStation(({ project }) => project.folder);
  const { busy, complaint, start } = useWork();
  return (
    <Dialog title="Open a project" onClose={onClose}>
      <div className="stack project-dialog">
        <div className="stack project-choices">
          {list.inProjectsFolder.map(({ name, folder }) => (
            <Button key={folder} onClick={() => busy || start(() => call("project.open", folder).then(onClose))}>
              <span className="ellipsis">{name}</span>
              {folder === present && <span className="muted">open now</span>}
            </Button>
          ))}
          {list.inProjectsFolder.length === 0 && <Empty title="No projects here yet" />}
        </div>
        {complaint}
        <p className="muted">These are in {list.projectsFolder}</p>
        <p className="muted">
          For one elsewhere, start <code>standwave serve --project DIR</code>
        </p>
      </div>
    </Dialog>
  );
}
