import { Migration } from '@mikro-orm/migrations';

export class Migration20261230022000_deleted_lists_and_relative_reminders extends Migration {
  override up(): void {}

  override down(): void {}
}
