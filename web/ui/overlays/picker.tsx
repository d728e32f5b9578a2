import { Check } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useRef, useState } from 'react';
import { Autocomplete, Input, Menu, MenuItem, TextField } from 'react-aria-components';
import { foldForSearch, searchWords } from '../../../src/core/text/folding.ts';
import { Dialog } from './dialog.tsx';
import { showModal } from './modals.tsx';
import '../forms/field.css';
import './menu.css';
import './picker.css';

export interface Option<Value> {
  readonly value: Value;
  readonly label: string;
  readonly icon?: ReactNode;
  readonly detail?: ReactNode;
  /** The label of the option that this one belongs to. It is indented under that one, and found by that label too. */
  readonly under?: string;
  readonly isCurrent?: boolean;
  /** Why the option cannot be picked. */
  readonly fault?: string | null;
}

interface PickerProps<Value> {
  readonly title: string;
  readonly options: readonly Option<Value>[];
  /** The label of a field that narrows the options. By default only many options get a field, and with null none do. */
  readonly searchLabel?: string | null;
  /** More options for the typed text, such as making a new tag. */
  readonly optionsFor?: (text: string) => readonly Option<Value>[];
}

const MOST_WITHOUT_SEARCH = 8;
const MOST_SHOWN = 100;

/** Lets the user pick an option, and resolves with null if the user cancels. Moving through the options changes nothing. */
export function pick<Value>(props: PickerProps<Value>): Promise<Option<Value> | null> {
  return showModal<Option<Value>>((close) => <Picker {...props} onClose={close} />);
}

function Picker<Value>({
  title,
  options,
  searchLabel,
  optionsFor,
  onClose,
}: PickerProps<Value> & { onClose(picked?: Option<Value>): void }): ReactNode {
  const [text, setText] = useState('');
  const words = searchWords(text);
  const matching = options.filter(({ label, under = '' }) =>
    words.every((word) => foldForSearch(`${under} ${label}`).includes(word)),
  );
  const offered = [...matching.slice(0, MOST_SHOWN), ...(optionsFor?.(text.trim()) ?? [])];
  const shown = offered.filter((option) => !option.fault);
  const fault = offered.find((option) => option.fault)?.fault;
  const label = searchLabel === undefined && options.length > MOST_WITHOUT_SEARCH ? 'Search' : searchLabel;
  const menuRef = useRef<HTMLDivElement>(null);
  // React Aria leaves no option active after a deletion or a paste, and Enter would then do nothing.
  const pickFirstOnEnter = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' || event.nativeEvent.isComposing || !text.trim() || !shown[0]) return;
    if (menuRef.current?.querySelector('[data-focused]')) return;
    event.preventDefault();
    onClose(shown[0]);
  };
  const menu = (
    <Menu
      ref={menuRef}
      className="picker-options"
      aria-label={title}
      autoFocus={label ? undefined : 'first'}
      escapeKeyBehavior="none"
    >
      {shown.map((option, index) => (
        <MenuItem
          // biome-ignore lint/suspicious/noArrayIndexKey: labels may repeat, and the focus should stay on the first match.
          key={index}
          id={index}
          className="option"
          data-nested={option.under !== undefined && !text}
          textValue={option.label}
          onAction={() => onClose(option)}
        >
          {option.icon}
          <span className="truncated">{option.label}</span>
          <span className="option-end">
            {option.detail}
            {option.under && <span className={text ? 'truncated' : 'visually-hidden'}>in {option.under}</span>}
            {option.isCurrent && <Check role="img" aria-label="chosen" />}
          </span>
        </MenuItem>
      ))}
    </Menu>
  );
  return (
    <Dialog title={title} placement={label ? 'top' : 'bottom'} onClose={() => onClose()}>
      {label ? (
        <Autocomplete inputValue={text} onInputChange={setText}>
          <TextField aria-label={label} autoFocus>
            <Input
              className="input"
              role="combobox"
              aria-expanded={shown.length > 0}
              placeholder={label}
              onKeyDownCapture={pickFirstOnEnter}
            />
          </TextField>
          {shown.length > 0 ? (
            menu
          ) : (
            <p className={fault ? 'fault' : 'muted'} role="status">
              {fault ?? (text ? 'Nothing matches.' : 'Start typing.')}
            </p>
          )}
        </Autocomplete>
      ) : (
        menu
      )}
    </Dialog>
  );
}
