import { Migration } from '@mikro-orm/migrations';

export class Migration20261230060000_events extends Migration {
  override name = 'Migration20261230060000_events';

  override up(): void {}

  override down(): void {}
}
