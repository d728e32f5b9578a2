import { builder } from '../../../platform/graphql/builder.ts';
import { ServerInfoRef } from '../../accounts/server-info.schema.ts';

builder.objectField(ServerInfoRef, 'pushPublicKey', (t) =>
  t.string({
    description:
      "The VAPID key in base64url, for a browser's `applicationServerKey`. The same on every server, and after a restore.",
    resolve: (_info, _args, { services }) => services.senders.push.publicKey(),
  }),
);
