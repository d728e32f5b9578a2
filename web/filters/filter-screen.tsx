import { type ReactNode, type SubmitEvent, useDeferredValue, useMemo, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { saveFilter } from '../actions/filter-actions.ts';
import { runFilter } from '../languages/languages.ts';
import { LIMITS, lengthFault, storable } from '../plan/limits.ts';
import type { SavedFilter } from '../plan/plan.ts';
import { useDraft } from '../session/use-draft.ts';
import { useNow } from '../session/use-now.ts';
import { useMe, usePlan, useSession } from '../session/use-session.ts';
import { hrefOf, navigate } from '../shell/route.ts';
import { Screen, ScreenBody } from '../shell/screen.tsx';
import { Button } from '../ui/button.tsx';
import { TextField } from '../ui/forms/field.tsx';
import { MissingPage } from '../views/view-screen.tsx';
import { extended, termGroups } from './building.ts';
import { FilterPreview } from './filter-preview.tsx';
import './filter-screen.css';

const OPERATORS = { '&': 'and', '|': 'or', '!': 'not', '(': '', ')': '' };

/** Edits the filter with this id or, with none, builds a new one. */
export function FilterScreen({ id }: { id: string }): ReactNode {
  const stored = usePlan().filters.get(id);
  return id && !stored ? <MissingPage page="filter" /> : <FilterForm stored={stored} />;
}

function FilterForm({ stored }: { stored: SavedFilter | undefined }): ReactNode {
  const [session, plan, me, today] = [useSession(), usePlan(), useMe(), useNow().day];
  const [draft, setDraft] = useDraft(`filter ${stored?.id ?? ''}`);
  const typed: Partial<SavedFilter> = JSON.parse(draft || '{}');
  const { name = '', query = '' } = { ...stored, ...typed };
  const change = (fields: Partial<SavedFilter>): void => setDraft(JSON.stringify({ ...typed, ...fields }));
  const field = useRef<HTMLInputElement>(null);
  const [wasRefused, setWasRefused] = useState(false);
  const previewed = useDeferredValue(storable(query));
  const result = useMemo(() => runFilter(previewed, plan, me, today), [previewed, plan, me, today]);
  const groups = useMemo(() => termGroups(plan, me.id), [plan, me.id]);
  const isFull = !stored && plan.filters.size >= LIMITS.filters;
  const nameFault = isFull
    ? `You can have ${LIMITS.filters} filters at most. Delete one first.`
    : lengthFault(name, LIMITS.filterName);

  const leave = (id: string | undefined): void => {
    setDraft('');
    navigate(id ? hrefOf({ page: 'filter', argument: id }) : '#/browse', { replace: true });
  };
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    const text = storable(query);
    if (runFilter(text, plan, me, today).fault !== null) {
      setWasRefused(true);
      field.current?.focus();
    } else if (!nameFault) {
      leave(
        saveFilter(session, stored, {
          query: text,
          name: storable(name) || [...text].slice(0, LIMITS.filterName).join(''),
        }),
      );
    }
  };
  const append = (part: string): void => {
    flushSync(() => change({ query: extended(query, part) }));
    // On a phone the keyboard would hide the other terms, so the field takes the focus only if something must be typed.
    if (part.endsWith(' ')) field.current?.focus();
    field.current?.setSelectionRange(field.current.value.length, field.current.value.length);
    field.current?.scrollTo({ left: field.current.scrollWidth });
  };

  return (
    <Screen
      title={stored ? 'Edit filter' : 'New filter'}
      backTo={stored ? hrefOf({ page: 'filter', argument: stored.id }) : '#/browse'}
    >
      <ScreenBody>
        <form className="stack filter-form" onSubmit={submit}>
          <TextField
            ref={field}
            label="Show todos that are"
            placeholder="(today | overdue) & !@waiting"
            autoComplete="off"
            autoCapitalize="none"
            spellCheck={false}
            dir="auto"
            value={query}
            fault={wasRefused ? result.fault : null}
            onChange={({ target }) => {
              change({ query: target.value });
              setWasRefused(false);
            }}
          />
          <FilterPreview result={previewed && !(wasRefused && result.fault) ? result : null} />
          <div className="filter-saving">
            <TextField
              label="Name"
              placeholder={query}
              autoComplete="off"
              dir="auto"
              value={name}
              fault={nameFault}
              onChange={({ target }) => change({ name: target.value })}
            />
            <Button onPress={() => leave(stored?.id)}>Cancel</Button>
            <Button type="submit" variant="primary">
              Save
            </Button>
          </div>
          <section className="filter-terms" aria-label="Terms to add">
            <fieldset>
              <legend>Combine</legend>
              {Object.entries(OPERATORS).map(([sign, word]) => (
                <Button key={sign} variant="chip" onPress={() => append(sign)}>
                  <code>{sign}</code> {word}
                </Button>
              ))}
            </fieldset>
            {groups.map(({ title, terms }) => (
              <fieldset key={title}>
                <legend>{title}</legend>
                {terms.map((term) => (
                  <Button key={term} variant="chip" onPress={() => append(term)}>
                    <span className="truncated">{term.endsWith(' ') ? `${term}…` : term}</span>
                  </Button>
                ))}
              </fieldset>
            ))}
            <p className="muted small">
              A day can be “friday”, “5 March” or “in 2 weeks”. p1 is the highest priority, and “started” leaves out
              what starts later. Put a name in quotes if it has one of the signs above in it.
            </p>
          </section>
        </form>
      </ScreenBody>
    </Screen>
  );
}
