import type { MigrationObject } from '@mikro-orm/core';
import { Migration20261221035853_accounts_and_todos } from './Migration20261221035853_accounts_and_todos.ts';
import { Migration20261221045255_attachments_and_mail } from './Migration20261221045255_attachments_and_mail.ts';
import { Migration20261221052540_filter_index } from './Migration20261221052540_filter_index.ts';
import { Migration20261221095342_epochs_and_folding } from './Migration20261221095342_epochs_and_folding.ts';
import { Migration20261221102540_lists_and_repeats } from './Migration20261221102540_lists_and_repeats.ts';
import { Migration20261221120725_sharing_and_comments } from './Migration20261221120725_sharing_and_comments.ts';
import { Migration20261221125026_import_keys } from './Migration20261221125026_import_keys.ts';
import { Migration20261221150230_caldav } from './Migration20261221150230_caldav.ts';
import { Migration20261224204321_tree_check_plans } from './Migration20261224204321_tree_check_plans.ts';
import { Migration20261225175800_tree_checks_by_key } from './Migration20261225175800_tree_checks_by_key.ts';
import { Migration20261225182936_text_quota_and_reminder_setters } from './Migration20261225182936_text_quota_and_reminder_setters.ts';
import { Migration20261230021000_links_and_address_changes } from './Migration20261230021000_links_and_address_changes.ts';
import { Migration20261230022000_deleted_lists_and_relative_reminders } from './Migration20261230022000_deleted_lists_and_relative_reminders.ts';
import { Migration20261230060000_events } from './Migration20261230060000_events.ts';
import { Migration20261230061000_notifications } from './Migration20261230061000_notifications.ts';
import { Migration20261230062000_channels } from './Migration20261230062000_channels.ts';
import { Migration20261230063000_push_key } from './Migration20261230063000_push_key.ts';
import { Migration20261230090000_sections_and_start_dates } from './Migration20261230090000_sections_and_start_dates.ts';
import { Migration20261230091000_list_order_and_archive } from './Migration20261230091000_list_order_and_archive.ts';
import { Migration20261230092000_caldav_starts_and_orders } from './Migration20261230092000_caldav_starts_and_orders.ts';
import { Migration20261230093000_folded_titles_and_open_counts } from './Migration20261230093000_folded_titles_and_open_counts.ts';
import { Migration20270101065906_saved_filters } from './Migration20270101065906_saved_filters.ts';
import { Migration20270101074347_single_sign_on } from './Migration20270101074347_single_sign_on.ts';
import { Migration20270101075903_automation } from './Migration20270101075903_automation.ts';
import { Migration20270101082708_backups } from './Migration20270101082708_backups.ts';

/** Oldest first. They are listed, not found by a glob, so that the compiled package needs no search path. */
export const MIGRATIONS: MigrationObject[] = [
  Migration20261221035853_accounts_and_todos,
  Migration20261221045255_attachments_and_mail,
  Migration20261221052540_filter_index,
  Migration20261221095342_epochs_and_folding,
  Migration20261221102540_lists_and_repeats,
  Migration20261221120725_sharing_and_comments,
  Migration20261221125026_import_keys,
  Migration20261221150230_caldav,
  Migration20261224204321_tree_check_plans,
  Migration20261225175800_tree_checks_by_key,
  Migration20261225182936_text_quota_and_reminder_setters,
  Migration20261230021000_links_and_address_changes,
  Migration20261230022000_deleted_lists_and_relative_reminders,
  Migration20261230060000_events,
  Migration20261230061000_notifications,
  Migration20261230062000_channels,
  Migration20261230063000_push_key,
  Migration20261230090000_sections_and_start_dates,
  Migration20261230091000_list_order_and_archive,
  Migration20261230092000_caldav_starts_and_orders,
  Migration20261230093000_folded_titles_and_open_counts,
  Migration20270101065906_saved_filters,
  Migration20270101074347_single_sign_on,
  Migration20270101075903_automation,
  Migration20270101082708_backups,
].map((migration) => ({
  name: migration.name,
  class: migration,
}));
