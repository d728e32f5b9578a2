import { showModal } from '../../ui/overlays/modals.tsx';
import { type Option, pick } from '../../ui/overlays/picker.tsx';
import { RepeatEditor } from './repeat-editor.tsx';
import { isSameRepeat } from './repeat-form.ts';
import { presetsFor } from './repeat-presets.ts';
import type { Recurrence } from './rule.ts';

/** Resolves with null for no repeat, and with undefined if the user cancels or keeps the repeat as it is. */
export async function pickRepeat(
  current: Recurrence | null,
  day: string,
  today: string,
): Promise<Recurrence | null | undefined> {
  const presets = presetsFor(day).map(({ label, recurrence }) => ({
    value: recurrence,
    label,
    isCurrent: isSameRepeat(recurrence, current, day),
  }));
  const options: Option<Recurrence | 'custom' | null>[] = [
    ...presets,
    { value: 'custom', label: 'Custom…', isCurrent: current !== null && !presets.some(({ isCurrent }) => isCurrent) },
    ...(current ? [{ value: null, label: 'Do not repeat' }] : []),
  ];
  const editCustom = async (): Promise<Recurrence | undefined> =>
    (await showModal<Recurrence>((close) => <RepeatEditor {...{ current, day, today }} onClose={close} />)) ??
    undefined;
  const picked = (await pick({ title: 'Repeat', options }))?.value;
  const chosen = picked === 'custom' ? await editCustom() : picked;
  return chosen === undefined || isSameRepeat(chosen, current, day) ? undefined : chosen;
}
