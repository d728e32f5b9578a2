import { Migration } from '@mikro-orm/migrations';

// Earlier releases need a hash for every user. This one is well formed, but its digest is all zeros, so no password
// matches it.
const NO_PASSWORD = `$argon2id$v=19$m=19456,t=2,p=1$${'A'.repeat(22)}$${'A'.repeat(43)}`;

export class Migration20261230021000_links_and_address_changes extends Migration {
  override name = 'Migration20261230021000_links_and_address_changes';

  override up(): void {
    this.addSql(`alter table "users" add "former_emails" text[] null, alter column "password_hash" drop not null;`);
    this.addSql(`update "users" set "password_hash" = null where "password_hash" = '${NO_PASSWORD}';`);

    this.addSql(
      `create table "password_links" ("code_hash" text not null, "user_id" uuid not null, "fingerprint" text not null, "expires_at" timestamptz(3) not null, primary key ("code_hash"));`,
    );
    this.addSql(`alter table "password_links" add constraint "password_links_user_id_unique" unique ("user_id");`);
    this.addSql(
      `alter table "password_links" add constraint "password_links_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete cascade;`,
    );

    this.addSql(
      `create table "email_changes" ("code_hash" text not null, "user_id" uuid not null, "email" text not null, "fingerprint" text not null, "expires_at" timestamptz(3) not null, primary key ("code_hash"));`,
    );
    this.addSql(`alter table "email_changes" add constraint "email_changes_user_id_unique" unique ("user_id");`);
    this.addSql(
      `alter table "email_changes" add constraint "email_changes_user_id_foreign" foreign key ("user_id") references "users" ("id") on delete cascade;`,
    );

    this.addSql(`alter table "invitations" add "uses_left" int not null default 1;`);
    this.addSql(`alter table "invitations" drop constraint "invitations_code_hash_unique";`);
    this.addSql(
      `alter table "invitations" add constraint "invitations_code_hash_used_by_unique" unique ("code_hash", "used_by");`,
    );
  }

  override down(): void {
    // Earlier releases allow one row for each code. A code that has been used ends, and keeps one member's row.
    this.addSql(
      `delete from "invitations" where "id" not in (select distinct on ("code_hash") "id" from "invitations" order by "code_hash", "used_by" nulls last);`,
    );
    this.addSql(`alter table "invitations" drop constraint "invitations_code_hash_used_by_unique";`);
    this.addSql(`alter table "invitations" add constraint "invitations_code_hash_unique" unique ("code_hash");`);
    this.addSql(`alter table "invitations" drop column "uses_left";`);

    this.addSql(`drop table if exists "email_changes" cascade;`);
    this.addSql(`drop table if exists "password_links" cascade;`);

    this.addSql(`update "users" set "password_hash" = '${NO_PASSWORD}' where "password_hash" is null;`);
    this.addSql(`alter table "users" drop column "former_emails", alter column "password_hash" set not null;`);
  }
}
