import { builder } from '../../../platform/graphql/builder.ts';
import { connectionOf } from '../../../platform/graphql/connection.ts';
import { NodeRef } from '../../../platform/graphql/node.ts';
import { invitedUserInput, ownPatchInput, registrationInput, userDraftInput, userPatchInput } from './user.input.ts';
import type { User, UserPatch } from './user.ts';

const RoleRef = builder.enumType('Role', {
  description: 'What a user may do.',
  values: {
    USER: { description: 'Keeps todos.' },
    ADMIN: { description: 'Also manages users, but cannot see their todos.' },
  },
});

export const UserRef = builder.objectRef<User>('User').implement({
  description: 'An account.',
  interfaces: [NodeRef],
  fields: (t) => ({
    email: t.exposeString('email', { description: 'The address to log in with, in lower case.' }),
    emailConfirmed: t.exposeBoolean('emailConfirmed', {
      description:
        'False after `register`, or if the identity provider has not verified the address, until `confirmEmail` or a password reset. Until then, reminders have a daily limit.',
    }),
    name: t.exposeString('name', { description: 'What to call the user.' }),
    role: t.expose('role', { type: RoleRef, description: 'What the user may do.' }),
    timeZone: t.exposeString('timeZone', {
      description: 'An IANA name; `UTC` by default. It decides which day is today for repeats and imports.',
    }),
    disabled: t.exposeBoolean('disabled', { description: 'A disabled user keeps all todos, but has no access.' }),
    hasPassword: t.exposeBoolean('hasPassword', {
      description: 'False after `inviteUser`, or if single sign-on made the account, until a password is set.',
    }),
    ssoLinked: t.exposeBoolean('ssoLinked', { description: 'Whether an identity provider’s login opens the account.' }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When the account was made.' }),
  }),
});

export const UserConnectionRef = connectionOf(UserRef, 'users');

const EMAIL = 'Trimmed and lower-cased.';
const NAME = 'Trimmed; 1 to 100 characters.';
const TIME_ZONE = 'An IANA name, such as `Europe/Berlin`.';
export const PASSWORD = '8 to 128 characters; never trimmed.';

export const RegisterInputRef = builder.inputType('RegisterInput', {
  description: 'Your new account.',
  validate: { schema: registrationInput },
  fields: (t) => ({
    email: t.string({ required: true, description: EMAIL }),
    name: t.string({ required: true, description: NAME }),
    password: t.string({ required: true, description: PASSWORD }),
    timeZone: t.string({ description: `${TIME_ZONE} \`UTC\` by default.` }),
  }),
});

export const UpdateMeInputRef = builder
  .inputRef<Pick<UserPatch, 'name' | 'timeZone'>, false>('UpdateMeInput')
  .implement({
    description: 'Changes to your account. A field that is left out is kept; none may be null.',
    validate: { schema: ownPatchInput },
    fields: (t) => ({
      name: t.string({ description: NAME }),
      timeZone: t.string({ description: TIME_ZONE }),
    }),
  });

export const CreateUserInputRef = builder.inputType('CreateUserInput', {
  description: 'A new account for someone else.',
  validate: { schema: userDraftInput },
  fields: (t) => ({
    email: t.string({ required: true, description: EMAIL }),
    name: t.string({ required: true, description: NAME }),
    password: t.string({ required: true, description: PASSWORD }),
    role: t.field({ type: RoleRef, description: '`USER` by default.' }),
    timeZone: t.string({ description: `${TIME_ZONE} \`UTC\` by default.` }),
  }),
});

export const InviteUserInputRef = builder.inputType('InviteUserInput', {
  description: 'A new account for someone who will choose its password.',
  validate: { schema: invitedUserInput },
  fields: (t) => ({
    email: t.string({ required: true, description: EMAIL }),
    name: t.string({ required: true, description: NAME }),
    role: t.field({ type: RoleRef, description: '`USER` by default.' }),
    timeZone: t.string({ description: `${TIME_ZONE} Your own by default.` }),
  }),
});

export const { handOverLists } = builder.args((t) => ({
  handOverLists: t.boolean({
    description:
      'True gives each shared list to its longest-standing active editor, or else viewer, but never to a bot, and does not erase it. If a quota refuses that, nothing is erased.',
  }),
}));

export const UpdateUserInputRef = builder.inputRef<UserPatch, false>('UpdateUserInput').implement({
  description: 'Changes to an account. A field that is left out is kept; none may be null.',
  validate: { schema: userPatchInput },
  fields: (t) => ({
    email: t.string({ description: EMAIL }),
    name: t.string({ description: NAME }),
    password: t.string({ description: `${PASSWORD} Ends all the user’s logins, and unlinks single sign-on.` }),
    role: t.field({ type: RoleRef, description: 'What the user may do from now on.' }),
    disabled: t.boolean({ description: 'True ends all the user’s logins, and suspends the API tokens.' }),
  }),
});
