// Fields that choose one of this computer's kits, and a standard in it.
import type { ReactElement } from "react";
import { labelOf } from "../../core/formats/revision.ts";
import { parseKitLoad } from "../../core/standards/kit-load.ts";
import type { Params } from "../../station/api.ts";
import { useAnswer } from "../link/answer.ts";
import { call } from "../link/connection.ts";
import { FileButton } from "../ui/Button.tsx";
import { type SelectOption, SelectField } from "../ui/fields.tsx";
import type { useWork } from "../ui/work.tsx";

interface KitChoiceProps {
  load: string;
  onChange: (load: string) => void;
  start: ReturnType<typeof useWork>["start"];
}

const choicesOf = (names: readonly string[]): SelectOption<string>[] => names.map((value) => ({ value, label: value }));

export function KitChoice({ load, onChange, start }: KitChoiceProps): ReactElement {
  const { value: list, refresh } = useAnswer(() => call("kits.list"), []);
  const [own, kits] = [parseKitLoad(load), list?.kits ?? []];
  const kitCalled = (label?: string) => kits.find((each) => labelOf(each) === label);
  const kit = kitCalled(own?.label);
  const choose = async ({ name, revision }: Params<"kits.open">, wanted = own?.name): Promise<void> => {
    const standards = await call("kits.open", { name, revision });
    onChange((standards.find((standard) => standard.name === wanted) ?? standards[0]).load);
  };
  const absent = own?.label ?? (kits.length > 0 ? "Choose one" : "None on this computer");
  return (
    <>
      <SelectField
        label="Kit"
        value={kit ? labelOf(kit) : ""}
        choices={[...(kit ? [] : [{ value: "", label: absent, disabled: true }]), ...choicesOf(kits.map(labelOf))]}
        onCommit={(label) => start(() => choose(kitCalled(label)!))}
      />
      <SelectField
        label="Standard"
        value={own?.name ?? ""}
        disabled={!kit}
        choices={choicesOf(kit?.standards ?? [own?.name ?? ""])}
        onCommit={(name) => start(() => choose(kit!, name))}
      />
      <div className="row last">
        <FileButton
          onFiles={async ([file]) => start(async () => choose(await call("kits.import", file).finally(refresh)))}
        >
          Import a kit…
        </FileButton>
      </div>
    </>
  );
}
