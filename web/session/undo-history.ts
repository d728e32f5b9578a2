import type { Edit } from '../plan/edit.ts';
import { inverseOf } from '../plan/inverse.ts';
import { mapWithPlans } from '../plan/overlay.ts';
import type { Plan } from '../plan/plan.ts';
import { Observable } from '../state/observable.ts';
import { describe, subjectOf } from '../sync/delivery.ts';
import type { Store } from '../sync/store.ts';

export interface UndoStep {
  /** What was done, such as: delete “Milk”. */
  readonly label: string;
  /** The edits that undo it. */
  readonly edits: readonly Edit[];
  readonly original: readonly Edit[];
}

const MAX_STEPS = 100;

/** Makes edits, and remembers how to undo them. An undo is an ordinary edit, so it works offline too. */
export class UndoHistory {
  readonly steps = new Observable<readonly UndoStep[]>([]);
  readonly #store: Store;
  /** For each undo since the user's last change, the edits that take it back. */
  #redos: (readonly Edit[])[] = [];

  constructor(store: Store) {
    this.#store = store;
  }

  /** Makes the edits as one step. Returns that step, or null if there is nothing to undo. */
  perform(edits: readonly Edit[]): UndoStep | null {
    if (edits.length > 0) this.#redos = [];
    return this.#record(edits);
  }

  /** The edits that `redo` would make. */
  get nextRedo(): readonly Edit[] {
    return this.#redos.at(-1) ?? [];
  }

  /** Takes back the latest undo. Returns the step that it makes, or null if there is nothing to redo. */
  redo(): UndoStep | null {
    return this.#record(this.#redos.pop() ?? []);
  }

  /** Undoes a step, by default the latest. Returns it, or undefined if it has been undone already. */
  undo(step = this.steps.get().at(-1)): UndoStep | undefined {
    const steps = this.steps.get();
    if (!step || !steps.includes(step)) return undefined;
    this.steps.set(steps.filter((each) => each !== step));
    const inverse = inverseOfAll(step.edits, this.#store.plan.get());
    // Removing a comment or a file has no inverse, so a redo adds it again.
    this.#redos.push(inverse.length > 0 ? inverse : step.original);
    void this.#store.add(step.edits);
    return step;
  }

  /** Drops the steps that would restore something, for when the trash has been emptied. */
  forgetRestores(): void {
    const restores = ({ kind }: Edit): boolean => kind === 'restore' || kind === 'restoreList';
    this.steps.set(this.steps.get().filter(({ edits }) => !edits.some(restores)));
    this.#redos = [];
  }

  #record(edits: readonly Edit[]): UndoStep | null {
    const [first] = edits;
    if (!first) return null;
    const plan = this.#store.plan.get();
    const named =
      'ids' in first
        ? { ...first, ids: [...new Set(edits.flatMap((edit) => ('ids' in edit ? edit.ids : [])))] }
        : first;
    const label = describe(first, subjectOf(named, plan));
    const inverse = inverseOfAll(edits, plan);
    void this.#store.add(edits);
    if (inverse.length === 0) return null;
    const step = { label, edits: inverse, original: edits };
    this.steps.set([...this.steps.get(), step].slice(-MAX_STEPS));
    return step;
  }
}

function inverseOfAll(edits: readonly Edit[], plan: Plan): Edit[] {
  return mapWithPlans(plan, edits, inverseOf).reverse().flat();
}
