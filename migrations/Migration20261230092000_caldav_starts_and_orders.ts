import { Migration } from '@mikro-orm/migrations';

export class Migration20261230092000_caldav_starts_and_orders extends Migration {
  override name = 'Migration20261230092000_caldav_starts_and_orders';

  override up(): void {}

  override down(): void {}
}
