import {
  Ban,
  CircleCheck,
  Ellipsis,
  KeyRound,
  Pencil,
  Shield,
  ShieldOff,
  Trash2,
  Unlink,
  UserRoundPlus,
} from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { ServerInfoDocument, UsersDocument } from '../generated/graphql.ts';
import { QueryStatus, useOnlineQuery } from '../session/online.tsx';
import type { Session } from '../session/session.ts';
import { useMe, useSession } from '../session/use-session.ts';
import { useDebounced } from '../state/use-debounced.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { counted } from '../ui/counted.ts';
import { Item, Items } from '../ui/items.tsx';
import { Avatar } from '../ui/marks.tsx';
import { Menu, MenuItem } from '../ui/overlays/menu.tsx';
import {
  deleteUser,
  editUser,
  inviteUser,
  makePasswordLink,
  toggleAdmin,
  toggleDisabled,
  type User,
  unlinkSso,
} from './user-actions.tsx';
import './admin.css';

export function PeopleSection(): ReactNode {
  const session = useSession();
  const [typed, setTyped] = useState('');
  const search = useDebounced(typed.trim());
  // Holds the cursor of each page that was turned to, so that Previous can go back.
  const [paging, setPaging] = useState<{ search: string; cursors: readonly string[] }>({ search, cursors: [] });
  const cursors = paging.search === search ? paging.cursors : [];
  const variables = { search: search || null, after: cursors.at(-1) };
  const query = useOnlineQuery(() => session.api.request(UsersDocument, variables), JSON.stringify(variables));
  const info = useOnlineQuery(() => session.api.request(ServerInfoDocument)).data?.serverInfo;
  const users = query.data?.users;
  const next = users?.pageInfo.hasNextPage ? users.pageInfo.endCursor : null;
  const turnTo = (wanted: readonly string[]): unknown => query.isLoading || setPaging({ search, cursors: wanted });

  return (
    <>
      <div className="people-tools">
        <input
          className="input"
          type="search"
          aria-label="Search people"
          placeholder="Search people"
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
        <Button
          variant="primary"
          icon={UserRoundPlus}
          isDisabled={!info}
          onPress={() => inviteUser(session, !!info?.mail).then(query.reload)}
        >
          Invite
        </Button>
      </div>
      <QueryStatus query={query} />
      {users && (
        <div>
          <p className="muted small" role="status">
            {users.totalCount === 0 ? 'Nobody matches.' : counted(users.totalCount, 'person', 'people')}
          </p>
          <Items label="People">
            {users.nodes.map((user) => (
              <UserItem key={user.id} user={user} onChanged={query.reload} />
            ))}
          </Items>
        </div>
      )}
      {(next || cursors.length > 0) && (
        <div className="cluster">
          <Button isDisabled={cursors.length === 0} onPress={() => turnTo(cursors.slice(0, -1))}>
            Previous
          </Button>
          <Button isDisabled={!next} onPress={() => next && turnTo([...cursors, next])}>
            Next
          </Button>
          <span className="muted small">Page {cursors.length + 1}</span>
        </div>
      )}
      {info && (
        <p className="muted small">
          {info.registrationOpen
            ? 'Anyone who can reach this server can also create an account.'
            : 'Only people whom an admin invites get an account.'}
          {!info.mail &&
            ' Mail is off, so password resets are not sent, and reminders come only in the app, by push or by ntfy. It needs SMTP_URL and MAIL_FROM on the server, and OUTBOUND left on.'}
        </p>
      )}
    </>
  );
}

function UserItem({ user, onChanged }: { user: User; onChanged: () => void }): ReactNode {
  const session = useSession();
  // An admin changes their own password and leaves in their own settings, which ask for the password.
  const isMe = useMe().id === user.id;
  const isAdmin = user.role === 'ADMIN';
  const act = (action: (session: Session, user: User) => Promise<void>) => () => action(session, user).then(onChanged);
  return (
    <Item
      mark={<Avatar name={user.name} isDecoration />}
      title={isMe ? `${user.name} (you)` : user.name}
      facts={[user.email, user.ssoLinked && 'Single sign-on']}
    >
      <span className="people-states">
        {isAdmin && <span>Admin</span>}
        {user.disabled ? (
          <span className="people-disabled">Disabled</span>
        ) : (
          !user.hasPassword && !user.ssoLinked && <span>Invited</span>
        )}
      </span>
      <Menu trigger={<IconButton icon={Ellipsis} label={`Manage ${user.name}`} />}>
        <MenuItem icon={Pencil} onAction={act(editUser)}>
          Edit name or address
        </MenuItem>
        {!isMe && !user.disabled && (
          <MenuItem icon={KeyRound} onAction={act(makePasswordLink)}>
            New password link
          </MenuItem>
        )}
        {!isMe && user.ssoLinked && (
          <MenuItem icon={Unlink} onAction={act(unlinkSso)}>
            Unlink single sign-on
          </MenuItem>
        )}
        <MenuItem icon={isAdmin ? ShieldOff : Shield} onAction={act(toggleAdmin)}>
          {isAdmin ? 'Remove as admin' : 'Make admin'}
        </MenuItem>
        {!isMe && (
          <MenuItem icon={user.disabled ? CircleCheck : Ban} onAction={act(toggleDisabled)}>
            {user.disabled ? 'Enable' : 'Disable'}
          </MenuItem>
        )}
        {!isMe && (
          <MenuItem icon={Trash2} isDangerous onAction={act(deleteUser)}>
            Delete
          </MenuItem>
        )}
      </Menu>
    </Item>
  );
}
