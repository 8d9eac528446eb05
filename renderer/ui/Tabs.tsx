import { Tabs as Primitive } from "radix-ui";
import { type ReactElement, type ReactNode, useState } from "react";
import { afterEdits } from "../link/edit-queue.ts";

interface TabsProps {
  /** Names the set for screen readers. */
  label: string;
  tabs: readonly { name: string; content: ReactNode }[];
  /** The tab that is open initially. The default is the first. */
  first?: string;
  /** Called with the name of the tab that the user opens. */
  onChoose?: (name: string) => void;
  className?: string;
}

/** Only the open tab's content is mounted. */
export function Tabs({ label, tabs, first = tabs[0].name, onChoose, className = "" }: TabsProps): ReactElement {
  const [open, setOpen] = useState(first.replaceAll(" ", "-"));
  const choose = (tab: string): void => {
    const show = (): void => {
      setOpen(tab);
      onChoose?.(tabs.find(({ name }) => name.replaceAll(" ", "-") === tab)!.name);
    };
    afterEdits(show, show);
  };
  return (
    <Primitive.Root className={`tabs stack ${className}`} value={open} onValueChange={choose}>
      <Primitive.List aria-label={label}>
        {tabs.map(({ name }) => (
          <Primitive.Trigger key={name} className="tab" value={name.replaceAll(" ", "-")}>
            {name}
          </Primitive.Trigger>
        ))}
      </Primitive.List>
      {tabs.map(({ name, content }) => (
        <Primitive.Content key={name} className="stack" value={name.replaceAll(" ", "-")}>
          {content}
        </Primitive.Content>
      ))}
    </Primitive.Root>
  );
}
