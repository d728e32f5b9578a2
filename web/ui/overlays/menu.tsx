import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Menu as AriaMenu, MenuItem as AriaMenuItem, MenuTrigger, Popover } from 'react-aria-components';
import './menu.css';

/** `trigger` is a `Button` or an `IconButton`, which also names the menu. */
export function Menu({ trigger, children }: { trigger: ReactNode; children: ReactNode }): ReactNode {
  return (
    <MenuTrigger>
      {trigger}
      <Popover className="popover" placement="bottom end">
        <AriaMenu className="menu">{children}</AriaMenu>
      </Popover>
    </MenuTrigger>
  );
}

interface ItemProps {
  readonly icon?: LucideIcon;
  readonly isDangerous?: boolean;
  readonly onAction: () => void;
  readonly children: string;
}

export function MenuItem({ icon: Icon, isDangerous, onAction, children }: ItemProps): ReactNode {
  return (
    <AriaMenuItem className={`option ${isDangerous ? 'option-danger' : ''}`} textValue={children} onAction={onAction}>
      {Icon && <Icon />}
      {children}
    </AriaMenuItem>
  );
}
