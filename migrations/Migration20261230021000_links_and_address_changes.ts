import { Migration } from '@mikro-orm/migrations';

export class Migration20261230021000_links_and_address_changes extends Migration {
  override up(): void {}

  override down(): void {}
}
