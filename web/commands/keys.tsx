import type { ReactNode } from 'react';

const NAMES: Readonly<Record<string, string>> = {
  $mod: /Mac|iP/.test(navigator.platform) ? '⌘' : 'Ctrl',
  ArrowUp: '↑',
  ArrowDown: '↓',
  ArrowLeft: '←',
  ArrowRight: '→',
  PageUp: 'Page Up',
  PageDown: 'Page Down',
  Escape: 'Esc',
};

/** Draws a shortcut that is written in the notation of tinykeys. */
export function Keys({ binding }: { binding: string }): ReactNode {
  const presses = binding.replaceAll('[Shift]+', '').split(' ');
  return presses.map((press) => (
    <kbd key={press}>
      {press
        .split('+')
        .map((key) => NAMES[key] ?? (key.length === 1 ? key.toUpperCase() : key))
        .join(' ')}
    </kbd>
  ));
}
