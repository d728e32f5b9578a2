import { Migration } from '@mikro-orm/migrations';

export class Migration20270101074347_single_sign_on extends Migration {
  override name = 'Migration20270101074347_single_sign_on';

  override up(): void {
    this.addSql(`alter table "users" add "sso_issuer" text null, add "sso_subject" text null;`);
    this.addSql(`alter table "users" add constraint "users_by_identity" unique ("sso_issuer", "sso_subject");`);

    this.addSql(`alter table "logins" add "began_at" timestamptz(3) null;`);
  }

  override down(): void {
    this.addSql(`alter table "logins" drop column "began_at";`);

    this.addSql(`alter table "users" drop constraint "users_by_identity";`);
    this.addSql(`alter table "users" drop column "sso_issuer", drop column "sso_subject";`);
  }
}
