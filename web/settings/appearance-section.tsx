import { type ReactNode, useState } from 'react';
import { applyTheme, currentTheme, type Theme } from '../shell/theme.ts';
import { CheckField } from '../ui/forms/field.tsx';

export const THEME_NAMES: Readonly<Record<Theme, string>> = {
  system: 'Same as the device',
  light: 'Light',
  dark: 'Dark',
};

export function AppearanceSection(): ReactNode {
  const [theme, setTheme] = useState(currentTheme);
  const choose = (chosen: Theme): void => {
    applyTheme(chosen);
    setTheme(chosen);
  };
  return (
    <fieldset className="settings-choices">
      <legend className="muted">How TodoQL looks on this device</legend>
      {(['system', 'light', 'dark'] as const).map((each) => (
        <CheckField
          key={each}
          type="radio"
          name="theme"
          label={THEME_NAMES[each]}
          checked={each === theme}
          onChange={() => choose(each)}
        />
      ))}
    </fieldset>
  );
}
