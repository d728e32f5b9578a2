import { Migration } from '@mikro-orm/migrations';

export class Migration20261230091000_list_order_and_archive extends Migration {
  override name = 'Migration20261230091000_list_order_and_archive';

  override up(): void {}

  override down(): void {}
}
