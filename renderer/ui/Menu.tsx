import { DropdownMenu } from "radix-ui";
import type { ComponentProps, ReactElement, ReactNode } from "react";
import { attempt } from "../link/connection.ts";
import { Button } from "./Button.tsx";

type MenuProps = Omit<ComponentProps<typeof Button>, "children"> & { label: ReactNode; children: ReactNode };

export function Menu({ label, children, ...button }: MenuProps): ReactElement {
  // A modal menu would inject a style sheet, which the page's security policy forbids.
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>
        <Button {...button}>
          {label} <span aria-hidden>▾</span>
        </Button>
      </DropdownMenu.Trigger>
      <DropdownMenu.Content className="menu" align="start" sideOffset={4} collisionPadding={8}>
        {children}
      </DropdownMenu.Content>
    </DropdownMenu.Root>
  );
}

interface MenuItemProps {
  /** A throw or a rejection becomes a notice. */
  onSelect: () => unknown;
  /** Shown at the right, such as a shortcut. */
  detail?: string;
  disabled?: boolean;
  children: ReactNode;
}

export function MenuItem({ onSelect, detail, disabled, children }: MenuItemProps): ReactElement {
  return (
    <DropdownMenu.Item disabled={disabled} onSelect={() => attempt(async () => onSelect())}>
      <span className="ellipsis">{children}</span>
      {detail && <span className="muted ellipsis">{detail}</span>}
    </DropdownMenu.Item>
  );
}

export const MenuSeparator = DropdownMenu.Separator;
