import {
  type ComponentProps,
  type KeyboardEvent,
  type ReactNode,
  type RefObject,
  useId,
  useLayoutEffect,
  useRef,
  useState,
} from 'react';
import { flushSync } from 'react-dom';
import type { Span } from '../../src/core/quick-add/quick-add.ts';
import { usePlan } from '../session/use-session.ts';
import { suggestionsFor } from './suggestions.ts';
import './line-input.css';

interface Props extends Omit<ComponentProps<'input'>, 'value' | 'onChange' | 'ref'> {
  readonly ref: RefObject<HTMLInputElement | null>;
  readonly value: string;
  readonly spans: readonly Span[];
  /** The list whose members are suggested. */
  readonly listId: string | null;
  onChange(text: string): void;
}

/** A text field that marks the spans in its text, and suggests lists, tags and members at the caret. */
export function LineInput({ ref, value, spans, listId, onChange, ...input }: Props): ReactNode {
  const plan = usePlan();
  const id = useId();
  const marks = useRef<HTMLDivElement>(null);
  /** Null while no suggestions are wanted. */
  const [caret, setCaret] = useState<number | null>(null);
  const [chosen, setChosen] = useState<number | null>(null);
  const suggestions = caret === null ? null : suggestionsFor(value.slice(0, caret), plan, listId);
  const { start = 0, markers = [] } = suggestions ?? {};
  // Enter adds the todo if the marker means something as it stands, as any tag does, and otherwise completes the marker.
  const isUnderstood = spans.some((span) => span.start === start);
  const active = chosen ?? (isUnderstood || caret === start + 1 ? null : 0);
  const activeMarker = markers[active ?? -1];

  const followScroll = (): void => {
    if (marks.current) marks.current.scrollLeft = ref.current?.scrollLeft ?? 0;
  };
  useLayoutEffect(followScroll);

  const accept = (marker: string): void => {
    const before = `${value.slice(0, start)}${marker} `;
    flushSync(() => onChange(before + value.slice(caret ?? 0).replace(/^\S* ?/, '')));
    ref.current?.setSelectionRange(before.length, before.length);
    setCaret(null);
  };
  const onKeyDown = (event: KeyboardEvent<HTMLInputElement>): void => {
    const { key, shiftKey, nativeEvent, currentTarget } = event;
    if (nativeEvent.isComposing) return;
    if (markers.length === 0) {
      if (key === 'Escape') currentTarget.blur();
      return;
    }
    const step = key === 'ArrowDown' ? 1 : key === 'ArrowUp' ? -1 : 0;
    const accepted = key === 'Enter' ? activeMarker : key === 'Tab' && !shiftKey && (activeMarker ?? markers[0]);
    if (step) setChosen(((active ?? Math.min(0, -step)) + step + markers.length) % markers.length);
    else if (accepted) accept(accepted);
    else if (key === 'Escape') setCaret(null);
    else return;
    event.preventDefault();
    event.stopPropagation();
  };

  return (
    <div className="line-input">
      <div ref={marks} className="line-marks" dir="auto" aria-hidden>
        {spans.length > 0 && marked(value, spans)}
      </div>
      <input
        {...input}
        ref={ref}
        dir="auto"
        autoComplete="off"
        aria-autocomplete="list"
        aria-controls={suggestions ? id : undefined}
        aria-activedescendant={activeMarker ? `${id}-${active}` : undefined}
        value={value}
        onChange={({ target }) => {
          onChange(target.value);
          setCaret(target.selectionStart);
          setChosen(null);
        }}
        onSelect={({ currentTarget }) => currentTarget.selectionStart === caret || setCaret(null)}
        onBlur={() => setCaret(null)}
        onScroll={followScroll}
        onKeyDown={onKeyDown}
      />
      {suggestions && (
        <div id={id} className="line-suggestions popover menu" role="listbox" aria-label="Suggestions">
          {markers.map((marker, index) => (
            // biome-ignore lint/a11y/useKeyWithClickEvents: the field has the focus, and handles the keys.
            <div
              key={marker}
              id={`${id}-${index}`}
              className="option"
              role="option"
              tabIndex={-1}
              aria-selected={index === active}
              onMouseDown={(event) => event.preventDefault()}
              onClick={() => accept(marker)}
            >
              <span className="truncated">{marker}</span>
            </div>
          ))}
        </div>
      )}
    </div>
  );
}

function marked(text: string, spans: readonly Span[]): ReactNode[] {
  const ends = [0, ...spans.map((span) => span.start + span.text.length)];
  return [
    ...spans.flatMap((span, index) => [text.slice(ends[index], span.start), <mark key={span.start}>{span.text}</mark>]),
    text.slice(ends.at(-1)),
  ];
}
