import { DeviceStorage } from '../state/device-storage.ts';

export type Theme = 'system' | 'light' | 'dark';

export function currentTheme(): Theme {
  return new DeviceStorage('device').read<Theme>('theme') ?? 'system';
}

export function applyTheme(theme = currentTheme()): void {
  new DeviceStorage('device').write('theme', theme === 'system' ? null : theme);
  document.documentElement.dataset.theme = theme;
}
