import { Migration } from '@mikro-orm/migrations';

export class Migration20261230062000_channels extends Migration {
  override name = 'Migration20261230062000_channels';

  override up(): void {}

  override down(): void {}
}
