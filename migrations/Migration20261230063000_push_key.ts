import { Migration } from '@mikro-orm/migrations';

export class Migration20261230063000_push_key extends Migration {
  override name = 'Migration20261230063000_push_key';

  override up(): void {}

  override down(): void {}
}
