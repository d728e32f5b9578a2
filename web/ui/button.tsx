import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button as AriaButton, type ButtonProps } from 'react-aria-components';
import './button.css';

interface Props extends Omit<ButtonProps, 'children' | 'className'> {
  readonly variant?: 'plain' | 'primary' | 'danger' | 'quiet' | 'chip';
  readonly icon?: LucideIcon;
  readonly className?: string;
  readonly children: ReactNode;
}

export function Button({ variant = 'plain', icon: Icon, className = '', children, ...props }: Props): ReactNode {
  return (
    <AriaButton {...props} className={`button button-${variant} ${className}`}>
      {Icon && <Icon />}
      {children}
    </AriaButton>
  );
}

interface IconProps extends Omit<ButtonProps, 'children' | 'className'> {
  readonly icon: LucideIcon;
  readonly label: string;
  readonly className?: string;
}

export function IconButton({ icon: Icon, label, className = '', ...props }: IconProps): ReactNode {
  return (
    <AriaButton {...props} aria-label={label} className={`button button-quiet button-icon ${className}`}>
      <span title={label}>
        <Icon />
      </span>
    </AriaButton>
  );
}
