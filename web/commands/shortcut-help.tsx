import { Dialog } from '../ui/overlays/dialog.tsx';
import { showModal } from '../ui/overlays/modals.tsx';
import { APP_COMMANDS } from './app-commands.ts';
import { CALENDAR_KEYS } from './calendar-keys.ts';
import { Keys } from './keys.tsx';
import { TODO_COMMANDS } from './todo-commands.ts';
import './shortcut-help.css';

const GROUPS = {
  Anywhere: [{ label: 'All commands', keys: ['$mod+k'] }, ...APP_COMMANDS],
  'In a list': [
    { label: 'Next todo', keys: ['ArrowDown', 'j'] },
    { label: 'Previous todo', keys: ['ArrowUp', 'k'] },
    { label: 'Open', keys: ['Enter'] },
    { label: 'Select', keys: ['x'] },
    { label: 'Select more', keys: ['Shift+ArrowDown', 'Shift+ArrowUp'] },
    { label: 'Close, or stop selecting', keys: ['Escape'] },
  ],
  'With a todo or a selection': TODO_COMMANDS.filter(({ keys }) => keys.length > 0),
  'On a board': [
    { label: 'Card in the column beside', keys: ['ArrowLeft', 'ArrowRight'] },
    { label: 'Move a card or a column sideways', keys: ['Alt+ArrowLeft', 'Alt+ArrowRight'] },
  ],
  'In the calendar': [
    ...Object.values(CALENDAR_KEYS),
    { label: 'Go from day to day', keys: ['ArrowLeft', 'ArrowRight'] },
    { label: 'Move a todo by a day', keys: ['Alt+ArrowLeft', 'Alt+ArrowRight'] },
    { label: 'Move a todo by a week', keys: ['Alt+ArrowUp', 'Alt+ArrowDown'] },
  ],
};

export function openShortcutHelp(): void {
  void showModal((close) => (
    <Dialog title="Keyboard shortcuts" onClose={() => close()}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll this text. */}
      <div className="shortcuts stack" tabIndex={0}>
        {Object.entries(GROUPS).map(([title, commands]) => (
          <div key={title}>
            <h3>{title}</h3>
            <dl>
              {commands.map(({ label, keys }) => (
                <div key={label}>
                  <dt>{label}</dt>
                  <dd>
                    {keys.map((binding) => (
                      <span key={binding}>
                        <Keys binding={binding} />
                      </span>
                    ))}
                  </dd>
                </div>
              ))}
            </dl>
          </div>
        ))}
      </div>
    </Dialog>
  ));
}
