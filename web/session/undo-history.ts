import type { Edit } from '../plan/edit.ts';
import { inverseOf } from '../plan/inverse.ts';
import { mapWithPlans } from '../plan/overlay.ts';
import { Observable } from '../state/observable.ts';
import { describe, subjectOf } from '../sync/delivery.ts';
import type { Store } from '../sync/store.ts';

export interface UndoStep {
  /** What was done, such as: delete “Milk”. */
  readonly label: string;
  readonly edits: readonly Edit[];
}

const MAX_STEPS = 100;

/** Makes edits, and remembers how to undo them. An undo is an ordinary edit, so it works offline too. */
export class UndoHistory {
  readonly steps = new Observable<readonly UndoStep[]>([]);
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  /** Makes the edits as one step. Returns that step, or null if there is nothing to undo. */
  perform(edits: readonly Edit[]): UndoStep | null {
    const [first] = edits;
    if (!first) return null;
    const plan = this.#store.plan.get();
    const named =
      'ids' in first
        ? { ...first, ids: [...new Set(edits.flatMap((edit) => ('ids' in edit ? edit.ids : [])))] }
        : first;
    const label = describe(first, subjectOf(named, plan));
    const inverse = mapWithPlans(plan, edits, inverseOf).reverse().flat();
    void this.#store.add(edits);
    if (inverse.length === 0) return null;
    const step = { label, edits: inverse };
    this.steps.set([...this.steps.get(), step].slice(-MAX_STEPS));
    return step;
  }

  /** Undoes a step, by default the latest. Returns it, or undefined if it has been undone already. */
  undo(step = this.steps.get().at(-1)): UndoStep | undefined {
    const steps = this.steps.get();
    if (!step || !steps.includes(step)) return undefined;
    this.steps.set(steps.filter((each) => each !== step));
    void this.#store.add(step.edits);
    return step;
  }

  /** Drops the steps that would restore something, for when the trash has been emptied. */
  forgetRestores(): void {
    const restores = ({ kind }: Edit): boolean => kind === 'restore' || kind === 'restoreList';
    this.steps.set(this.steps.get().filter(({ edits }) => !edits.some(restores)));
  }
}
