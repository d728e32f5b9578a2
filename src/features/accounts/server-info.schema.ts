import { builder, PUBLIC } from '../../platform/graphql/builder.ts';
import type { ServerInfo } from './server-info.ts';

export const ServerInfoRef = builder.objectRef<ServerInfo>('ServerInfo').implement({
  description: 'What the operator has turned on.',
  fields: (t) => ({
    registrationOpen: t.exposeBoolean('registrationOpen', { description: 'Whether anyone may `register`.' }),
    mail: t.exposeBoolean('mail', {
      description: 'Whether mail is sent. The mail channel, password resets and `requestEmailChange` need it.',
    }),
    caldav: t.exposeBoolean('caldav', { description: 'Whether CalDAV apps can connect, at `/dav/`.' }),
    mcp: t.exposeBoolean('mcp', { description: 'Whether assistants can connect, at `/mcp`.' }),
    ssoName: t.exposeString('ssoName', {
      nullable: true,
      description:
        'The identity provider’s name, for a button that calls `beginSso`. Null while single sign-on is off.',
    }),
  }),
});

builder.queryField('serverInfo', (t) =>
  t.field({
    ...PUBLIC,
    type: ServerInfoRef,
    description: 'What this server offers, so that a client can leave out the rest. Needs no credentials.',
    resolve: (_root, _args, { services }) => services.serverInfo,
  }),
);
