import type { ReactNode } from 'react';
import type { Api } from '../../api/api.ts';
import { ServerInfoDocument } from '../../generated/graphql.ts';
import { Form } from '../../ui/forms/form.tsx';
import { useQuery } from '../../ui/forms/use-query.ts';
import { explainSsoFault, goToProvider, type Purpose } from './visit.ts';

/** The identity provider's name. It is null if the server has none, and undefined until the server has answered. */
export function useSsoName(api: Api): string | null | undefined {
  return useQuery(() => api.request(ServerInfoDocument)).data?.serverInfo.ssoName;
}

export function SsoButton({ api, label, ...purpose }: { api: Api; label: string } & Purpose): ReactNode {
  return <Form action={label} wording={explainSsoFault} onSubmit={() => goToProvider(api, purpose)} />;
}

/** The button above a form that asks for a password. */
export function SsoChoice({ name, ...props }: { api: Api; name: string | null | undefined } & Purpose): ReactNode {
  return (
    name && (
      <>
        <SsoButton {...props} label={`Continue with ${name}`} />
        <p className="account-or muted small">or with a password</p>
      </>
    )
  );
}
