import { Eye, EyeOff } from 'lucide-react';
import { type ComponentProps, type ReactNode, useState } from 'react';
import { IconButton } from '../ui/button.tsx';
import { TextField } from '../ui/forms/field.tsx';
import './account-fields.css';

type Props = Partial<ComponentProps<typeof TextField>>;

const VERBATIM = { autoCapitalize: 'none', autoCorrect: 'off', spellCheck: false, required: true } as const;

export function NameField(props: Props): ReactNode {
  return <TextField label="Name" name="name" autoComplete="name" required {...props} />;
}

/** It avoids `type="email"`, which refuses or rewrites addresses that are not ASCII. */
export function EmailField(props: Props): ReactNode {
  return (
    <TextField label="E-mail address" name="email" inputMode="email" autoComplete="username" {...VERBATIM} {...props} />
  );
}

/** Tells a password manager whose password a form is about. */
export function HiddenUserName({ email }: { email: string }): ReactNode {
  return <input hidden readOnly autoComplete="username" value={email} />;
}

export function CodeField(props: Props): ReactNode {
  return <TextField label="Code" name="code" autoComplete="one-time-code" {...VERBATIM} {...props} />;
}

export function PasswordField(props: Props): ReactNode {
  const [isShown, setIsShown] = useState(false);
  const { label = 'Password' } = props;
  return (
    <div className="password-field">
      <TextField
        name="password"
        type={isShown ? 'text' : 'password'}
        autoComplete="current-password"
        {...VERBATIM}
        {...props}
        label={label}
      />
      <IconButton
        icon={isShown ? EyeOff : Eye}
        label={`${isShown ? 'Hide' : 'Show'} ${label.toLowerCase()}`}
        onPress={() => setIsShown(!isShown)}
      />
    </div>
  );
}

export function NewPasswordField(props: Props): ReactNode {
  return (
    <PasswordField
      label="New password"
      name="newPassword"
      autoComplete="new-password"
      minLength={8}
      hint="At least 8 characters."
      {...props}
    />
  );
}
