import type { Message } from '../../../platform/mail/message.ts';
import { oneLine } from '../../../platform/mail/message.ts';
import type { User } from '../users/user.ts';
import { EMAIL_CHANGE_MINUTES, LINK_DAYS, RESET_MINUTES } from './account-code.ts';

/** For mail that a person is waiting for. The attempts span about half an hour, as nobody waits longer than that. */
export const AWAITED = { urgent: true, maxAttempts: 8 };

export function welcomeMessage({ name, email }: User, code: string): Message {
  return {
    subject: 'Welcome to TodoQL',
    paragraphs: [
      `Hello ${oneLine(name)},`,
      `Your TodoQL account is ready. You log in as ${email}.`,
      'Please confirm this address, so that all your reminders go out.',
      { label: 'To confirm it, open this link:', page: { name: 'confirm', value: code } },
      'Your confirmation code is:',
      code,
      'If you did not make this account, do not confirm it, and give the code to nobody.',
    ],
  };
}

export function invitedMessage({ name, email }: User, code: string): Message {
  return {
    subject: 'You are invited to TodoQL',
    paragraphs: [
      `Hello ${oneLine(name)},`,
      `An admin has made a TodoQL account for you. Once you have chosen a password, you log in as ${email}.`,
      { label: 'To choose it, open this link:', page: { name: 'welcome', value: code } },
      'Your code for setting a password is:',
      code,
      `It works once, for ${LINK_DAYS} days.`,
    ],
  };
}

export function resetMessage(code: string): Message {
  return {
    subject: 'Your TodoQL password reset code',
    paragraphs: [
      { label: 'To set a new password, open this link:', page: { name: 'reset', value: code } },
      'Your code for setting a new password is:',
      code,
      `It works once, for ${RESET_MINUTES} minutes.\nIf you did not ask for it, you need do nothing.`,
    ],
  };
}

/** The new address may be a stranger's, so this mail holds nothing that the user typed. */
export function newEmailMessage(code: string): Message {
  return {
    subject: 'Confirm your new address for TodoQL',
    paragraphs: [
      'Someone asked to use this address for their TodoQL account.',
      { label: 'If that was you, open this link to confirm it:', page: { name: 'confirm', value: code } },
      'Your confirmation code is:',
      code,
      `It works once, for ${EMAIL_CHANGE_MINUTES} minutes.\nIf you did not ask for it, do not confirm it, and give the code to nobody.`,
    ],
  };
}

export function emailChangeNotice({ name }: User, newEmail: string): Message {
  return {
    subject: 'A new address was requested for your TodoQL account',
    paragraphs: [
      `Hello ${oneLine(name)},`,
      `Someone who can log in as you asked to change the address of your TodoQL account to ${newEmail}. It changes when the code that was sent there is used.`,
      'If that was not you, change your password now, which ends the request. If you can no longer log in, tell an admin.',
    ],
  };
}
