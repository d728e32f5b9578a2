import { ChevronDown, Crown, Eye, Pencil, UserRoundMinus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { List, Member } from '../plan/plan.ts';
import { useMe, useSession } from '../session/use-session.ts';
import { Button } from '../ui/button.tsx';
import { Fault } from '../ui/forms/form.tsx';
import { useAction } from '../ui/forms/use-action.ts';
import { Item, Items } from '../ui/items.tsx';
import { Avatar } from '../ui/marks.tsx';
import { Menu, MenuItem } from '../ui/overlays/menu.tsx';
import { handOver, removeMember, setRole } from './member-actions.tsx';
import { ROLE_NAMES } from './roles.ts';

export function Members({ list }: { list: List }): ReactNode {
  const session = useSession();
  const me = useMe();
  const { run, fault } = useAction();

  // This is a menu because a select would change the role with each arrow key.
  const menuOf = (member: Member): ReactNode => {
    const isEditor = member.role === 'EDITOR';
    const trigger = (
      <Button variant="chip" aria-label={`${member.name}: ${ROLE_NAMES[member.role]}`}>
        {ROLE_NAMES[member.role]} <ChevronDown />
      </Button>
    );
    return (
      <Menu trigger={trigger}>
        <MenuItem
          icon={isEditor ? Eye : Pencil}
          onAction={() => run(() => setRole(session, list, member, isEditor ? 'VIEWER' : 'EDITOR'))}
        >
          {isEditor ? 'Let them only view' : 'Let them edit'}
        </MenuItem>
        {!member.bot && (
          <MenuItem icon={Crown} onAction={() => handOver(session, list, member)}>
            Make them the owner
          </MenuItem>
        )}
        <MenuItem icon={UserRoundMinus} isDangerous onAction={() => removeMember(session, list, member)}>
          Remove from list
        </MenuItem>
      </Menu>
    );
  };

  return (
    <>
      <Items label="Members">
        {list.members.map((member) => (
          <Item
            key={member.userId}
            mark={<Avatar name={member.name} isDecoration />}
            title={member.userId === me.id ? `${member.name} (you)` : member.name}
            facts={[member.bot ? 'Bot' : member.email]}
          >
            {list.role === 'OWNER' && member.role !== 'OWNER' ? (
              menuOf(member)
            ) : (
              <span className="muted small">{ROLE_NAMES[member.role]}</span>
            )}
          </Item>
        ))}
      </Items>
      <Fault>{fault}</Fault>
    </>
  );
}
