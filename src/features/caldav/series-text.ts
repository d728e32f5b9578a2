import type { TodoReadingService } from '../todos/todo-reading.service.ts';
import type { TodoCompanion } from '../todos/todo-stores.ts';
import type { ResourceRepository } from './resource.repository.ts';

/** Hands a client's text on to the next occurrence, which would otherwise lose its location, its further alarms and the like. */
export function seriesText(resources: ResourceRepository, todoReading: TodoReadingService): TodoCompanion {
  return {
    concerns: (before, after) => after.nextOccurrenceId !== null && after.nextOccurrenceId !== before?.nextOccurrenceId,
    async write(tx, completed) {
      const namings = await resources.namings(
        tx,
        completed.map(({ id }) => id),
      );
      for (const { id, ownerId, nextOccurrenceId } of completed.filter((todo) => namings.get(todo.id)?.bytes)) {
        const [next] = await todoReading.findMany(tx, ownerId, [nextOccurrenceId ?? '']);
        if (next) await resources.passOn(tx, id, next);
      }
    },
  };
}
