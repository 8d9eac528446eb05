import { Tabs as Primitive } from "radix-ui";
import type { ReactElement, ReactNode } from "react";

interface TabsProps {
  /** Names the set for screen readers. */
  label: string;
  tabs: readonly { name: string; content: ReactNode }[];
  className?: string;
}

/** Only the open tab's content is mounted. */
export function Tabs({ label, tabs, className = "" }: TabsProps): ReactElement {
  return (
    <Primitive.Root className={`tabs stack ${className}`} defaultValue={tabs[0].name.replaceAll(" ", "-")}>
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
