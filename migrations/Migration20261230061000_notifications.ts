import { Migration } from '@mikro-orm/migrations';

export class Migration20261230061000_notifications extends Migration {
  override name = 'Migration20261230061000_notifications';

  override up(): void {}

  override down(): void {}
}
