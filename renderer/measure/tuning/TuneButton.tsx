import { memo, type ReactElement } from "react";
import { formatFrequency } from "../../../core/units.ts";
import { call } from "../../link/connection.ts";
import { EditButton } from "../../ui/Button.tsx";

/** Switches to this single frequency, and starts Run. */
export const TuneButton = memo(function TuneButton({ hertz }: { hertz: number }): ReactElement {
  const tune = async (): Promise<void> => {
    await call("display.singleFrequency", hertz);
    await call("measure.run");
  };
  return (
    <EditButton className="tune" title={`Stay at ${formatFrequency(hertz, 7)}, with a large read-out`} onEdit={tune}>
      Tune
    </EditButton>
  );
});
