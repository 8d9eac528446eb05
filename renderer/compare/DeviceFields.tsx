// One device: its measurement, its reference, and that VNA's uncertainty.
import { type ReactElement, useState } from "react";
import { checkTypedUncertainty, type TypedUncertainty } from "../../core/comparison/reference.ts";
import type { DeviceView } from "../../station/api.ts";
import { call, send } from "../link/connection.ts";
import { Button, FileButton } from "../ui/Button.tsx";
import { OptionalNumberField, SelectField, TextField } from "../ui/fields.tsx";
import { Panel } from "../ui/Panel.tsx";
import { moment } from "../ui/text.ts";

const FORMS = [
  { value: "none", label: "Not known" },
  { value: "residuals", label: "From its data sheet" },
  { value: "size", label: "One radius in Γ" },
] as const;

type Form = (typeof FORMS)[number]["value"];

/** Each form's fields, as a label and an example value. */
const FIELDS: Record<Form, [string, number][]> = {
  none: [],
  residuals: [
    ["Directivity (dB)", 40],
    ["Tracking (dB)", 0.05],
    ["Match (dB)", 35],
  ],
  size: [["95 % radius in Γ", 0.01]],
};

export function DeviceFields({ device, several }: { device: DeviceView; several: boolean }): ReactElement {
  const { id, name, source, reference, statesCovariance } = device;
  const measured = source?.kind === "sweep" ? `Sweep of ${moment(source.takenAt)}` : (source?.name ?? "Not measured");
  return (
    <Panel title="Device" tools={<Button onClick={() => send("compare.remove", id)}>Remove</Button>}>
      <TextField inline label="Name" value={name} onCommit={(name) => call("compare.rename", { id, name })} />
      <div className="row">
        <span className="grow ellipsis" title={measured}>
          {measured}
        </span>
        <Button title="The active trace becomes this device's measurement" onClick={() => send("compare.replace", id)}>
          {source ? "Replace" : "Use the active trace"}
        </Button>
      </div>
      <div className="row">
        <span className="grow ellipsis" title={reference?.name}>
          {reference ? `Against ${reference.name}` : "No reference"}
        </span>
        <FileButton
          title="A VNA's file of the same device"
          onFiles={([file]) => call("compare.setReference", { id, file })}
        >
          Reference…
        </FileButton>
      </div>
      {statesCovariance ? (
        <p className="muted">The reference&apos;s file states its uncertainty.</p>
      ) : (
        !reference?.exact && <Uncertainty device={device} several={several} />
      )}
    </Panel>
  );
}

/** No value is filled in for the user, and the uncertainty applies only once every field of its form has a value. */
function Uncertainty({ device: { id, uncertainty }, several }: { device: DeviceView; several: boolean }): ReactElement {
  const [draft, setDraft] = useState<{ form: Form; values: (number | null)[] }>();
  const { form, values } =
    uncertainty === undefined
      ? (draft ?? { form: "none" as const, values: [] })
      : "size" in uncertainty
        ? { form: "size" as const, values: [uncertainty.size] }
        : { form: "residuals" as const, values: uncertainty.residuals };
  const set = async (form: Form, values: (number | null)[]): Promise<void> => {
    const [first, tracking, match] = values as number[];
    const isWhole = values.length > 0 && !values.includes(null);
    const typed: TypedUncertainty = form === "size" ? { size: first } : { residuals: [first, tracking, match] };
    await call("compare.setUncertainty", { id, uncertainty: isWhole ? checkTypedUncertainty(typed) : undefined });
    setDraft({ form, values });
  };
  return (
    <>
      <SelectField
        inline
        label="VNA's uncertainty"
        value={form}
        choices={FORMS}
        onCommit={(form) =>
          set(
            form,
            FIELDS[form].map(() => null),
          )
        }
      />
      {form !== "none" && (
        <div className={form}>
          {FIELDS[form].map(([label, example], i) => (
            <OptionalNumberField
              key={label}
              inline={form === "size"}
              label={label}
              hint={form === "size" ? undefined : "The residual error term after the VNA's calibration"}
              placeholder={`such as ${example}`}
              value={values[i]}
              onCommit={(value) => set(form, values.with(i, value))}
            />
          ))}
        </div>
      )}
      {uncertainty && several && (
        <Button onClick={() => send("compare.setUncertainty", { uncertainty })}>Use for every device</Button>
      )}
    </>
  );
}
